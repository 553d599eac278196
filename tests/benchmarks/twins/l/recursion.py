from array import array

# Storing into an array of singles and loading again rounds to 32 bits.
single = array("f", [0])
weight = 3.0


def fib(n):
    if n < 2.0:
        return n
    single[0] = n - 1.0
    first = fib(single[0])
    single[0] = n - 2.0
    single[0] = first + fib(single[0])
    return single[0]


def paths(across, down):
    if across == 0.0 or down == 0.0:
        return weight
    single[0] = across - 1.0
    left = paths(single[0], down)
    single[0] = down - 1.0
    single[0] = left + paths(across, single[0])
    return single[0]


print(fib(28.0))
print(paths(10.0, 10.0))
