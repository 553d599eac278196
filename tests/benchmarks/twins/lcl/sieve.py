SMALLEST, LARGEST = -(2**63), 2**63 - 1


def wrap(number):
    return number if SMALLEST <= number <= LARGEST else (number - SMALLEST) % 2**64 + SMALLEST


def main():
    cells = [0] * 262144
    n = 2
    while n < 100000:
        if cells[n] == 0:
            cells[0] = wrap(cells[0] + 1)
            cells[1] = wrap(cells[1] + n)
            multiple = wrap(n + n)
            while multiple < 100000:
                cells[multiple] = 1
                multiple = wrap(multiple + n)
        n = wrap(n + 1)
    print(cells[0])
    print(cells[1])


if __name__ == "__main__":
    main()
