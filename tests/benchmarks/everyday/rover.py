from collections import defaultdict


def main():
    visits, position, seed, returns = defaultdict(float), [0, 0], 0, 0
    for _ in range(30_000):
        seed = (seed * 1103 + 12345) % 65521
        axis, direction = seed % 2, 1 if seed < 32760 else -1
        for _ in range(12):
            position[axis] += direction
            square = f"{position[0]}/{position[1]}"
            returns += visits[square] > 0
            visits[square] += 1
    print(returns, square)


main()
