SMALLEST, LARGEST = -(2**63), 2**63 - 1


def wrap(number):
    return number if SMALLEST <= number <= LARGEST else (number - SMALLEST) % 2**64 + SMALLEST


def addmod(a, b):
    total = wrap(a + b)
    return wrap(total - 1000003) if total > 1000002 else total


def stir(k, x):
    return addmod(addmod(x, x), k)


def pair(k, x):
    return stir(wrap(k + 1), stir(k, x))


def quad(k, x):
    return pair(wrap(k + 2), pair(k, x))


def main():
    x, k = 1, 0
    while k < 30000:
        x = quad(k, x)
        k = wrap(k + 1)
    print(x)


if __name__ == "__main__":
    main()
