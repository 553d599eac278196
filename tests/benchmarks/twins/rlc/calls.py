def main():
    result = 0
    checksum = 7

    def stir():
        nonlocal checksum
        checksum = (checksum * 33 + result + 0x80000000 & 0xFFFFFFFF) - 0x80000000

    def fib(n):
        nonlocal result
        if n < 2:
            result = (result + n + 0x80000000 & 0xFFFFFFFF) - 0x80000000
            stir()
        else:
            fib(n - 1)
            fib(n - 2)

    fib(27)
    print(result)
    print(checksum)


if __name__ == "__main__":
    main()
