def main():
    calls = 0

    def fib(n):
        nonlocal calls
        calls += 1
        if n < 2:
            return n
        return fib(n - 1) + fib(n - 2)

    print(fib(26))
    print(calls)


if __name__ == "__main__":
    main()
