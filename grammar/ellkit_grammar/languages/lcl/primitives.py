"""What LCL has built in: 64-bit integers, one block of memory, four registers, and the words for them.

The checks, the interpreter and the compiler all work from these numbers and tables.
"""

MEMORY_START = 4_202_496
MEMORY_SIZE = 2_097_152
CELL = 8
LAST_ADDRESS = MEMORY_START + MEMORY_SIZE - CELL
SMALLEST, LARGEST = -(2**63), 2**63 - 1
REGISTERS = ("r1", "r2", "r3", "r4")

COMPARISONS = ("<", ">", "=", "!=")

# How many values each word takes, and which of those it leaves, counted from the deepest.
SHUFFLES: dict[str, tuple[int, tuple[int, ...]]] = {
    "dup": (1, (0, 0)),
    "drop": (1, ()),
    "swap": (2, (1, 0)),
    "over": (2, (0, 1, 0)),
    "rot": (3, (1, 2, 0)),
}

# How many values each word takes, and how many it leaves.
ARITIES = {
    **dict.fromkeys(("+", "-", *COMPARISONS), (2, 1)),
    **{word: (takes, len(order)) for word, (takes, order) in SHUFFLES.items()},
    **{"@" + register: (1, 0) for register in REGISTERS},
    **{"!" + register: (0, 1) for register in REGISTERS},
    ".": (1, 0),
    "mem": (0, 1),
    "@": (2, 0),
    "!": (1, 1),
}


def wrapped(number: int) -> int:
    return (number - SMALLEST) % 2**64 + SMALLEST
