"""A long RLC program for the editing benchmark."""

ROUTINE = """
;; Folds round {n} into the checksum.
tag | round{n};
    set | step{n} | {start};
    tag | again{n};
        set | table.slot | step{n};
        multiply | table.slot | {factor};
        add | checksum | table.slot;
        mod | checksum | {modulus};
        greater | checksum | {limit} | large{n};
        add | checksum | step{n};
    tag | large{n};
        add | step{n} | 1;
        less | step{n} | {end} | again{n};
    printc | @Round\\_{n}:\\_;
    printnl | checksum;
    break;
"""


def document(lines: int) -> str:
    rounds = range(max(lines // (ROUTINE.count("\n") + 2), 1))
    parts = ["arr | table | 8;\nlet | slot | 3;\nlet | checksum | 0;\n"]
    parts += [f"let | step{n} | 0;\n" for n in rounds]
    parts += ["\n", *(f"goto | round{n}.push;\n" for n in rounds), "exit;\n"]
    parts += [
        ROUTINE.format(n=n, start=n, end=n + 5, factor=n + 3, modulus=10007 + n, limit=500 + n)
        for n in rounds
    ]
    return "".join(parts)
