def main():
    left, right = [], []
    seed, total, size = 12345, 0, 1000
    for _ in range(size):
        seed = (seed * 1103 + 12347) % 65521
        left.append(seed)
    for round_number in range(220):
        for _ in range(size):
            value = left.pop()
            if value % 2 == 0 and value > 0:
                value //= 2
            else:
                value = value * 3 + round_number
            right.append(value % 65521)
        for _ in range(size):
            value = right.pop()
            total = (total * 31 + value) % 1000000007
            left.append(value)
    print(total)


if __name__ == "__main__":
    main()
