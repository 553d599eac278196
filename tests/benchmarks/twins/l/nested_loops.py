from array import array


def main():
    # Storing into an array of singles and loading again rounds to 32 bits.
    single = array("f", [0])
    seed, total, wraps, row = 1.0, 0.0, 0.0, 0.0
    while row < 600.0:
        column = 0.0
        while column < 800.0:
            single[0] = seed * 3.0
            single[0] += column
            seed = single[0]
            while seed >= 10007.0:
                single[0] = seed - 10007.0
                seed = single[0]
            single[0] = total + (seed if seed > 5000.0 and column != row else row)
            total = single[0]
            if total >= 1000003.0:
                single[0] = total - 1000003.0
                total = single[0]
                single[0] = wraps + 1.0
                wraps = single[0]
            single[0] = column + 1.0
            column = single[0]
        single[0] = row + 1.0
        row = single[0]
    print(total)
    print(wraps)


main()
