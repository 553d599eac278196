"""Numbers are floats, equal within 1e-8; indexes are floored; map keys are text."""

from collections import defaultdict
from math import floor


def to_text(number):
    return f"{number:.10f}".rstrip("0").rstrip(".")


def main():
    limit = 400000.0
    flags = []
    buckets = defaultdict(float)
    primes = checksum = 0.0
    i = 0.0
    while i < limit:
        flags.append(1.0)
        i += 1.0
    i = 2.0
    while i < limit:
        if abs(flags[floor(i)] - 1.0) < 1e-8:
            primes += 1.0
            j = i + i
            while j < limit:
                flags[floor(j)] = 0.0
                j += i
        i += 1.0
    i = 2.0
    while i < limit:
        key = floor(i) % 1000.0
        buckets[to_text(key)] += flags[floor(i)]
        i += 1.0
    key = 0.0
    while key < 1000.0:
        checksum = floor(checksum * 31.0 + buckets[to_text(key)]) % 1000003.0
        key += 1.0
    print(f"{primes:.15g} {checksum:.15g}")


if __name__ == "__main__":
    main()
