def main():
    calls = 0.0

    def fib(n):
        nonlocal calls
        calls += 1.0
        if n < 2.0:
            return n
        part = fib(n - 1.0)
        return fib(n - 2.0) + part

    result = fib(28.0)
    print(f"{result:.15g} {calls:.15g}")


if __name__ == "__main__":
    main()
