"""One counting loop in each language, for the debugger's benchmarks."""

from typing import NamedTuple


class Loop(NamedTuple):
    """`text` takes the number of passes as `{n}`. The last line is a statement after the loop."""

    title: str
    file: str
    text: str
    body_line: int
    statements_per_pass: int
    counter: str = "i"

    def save(self, folder, passes):
        (folder / self.file).write_text(self.text.replace("{n}", str(passes)))
        return folder / self.file

    @property
    def last_line(self):
        return self.text.count("\n") + 1


def _xml(operation, name, operand):
    value = (
        f"<value><int>{operand}</int></value>" if operand not in ("i", "total") else f"<name>{operand}</name>"
    )
    return f"<{operation}><name>{name}</name>{value}</{operation}>"


PYTHON = Loop(
    "debugpy",
    "loop.py",
    "i = 0\ntotal = 0\nwhile i < {n}:\n    total = (total + i) % 1000\n    i += 1\nprint(total)",
    4,
    3,
)
LOOPS = [
    Loop(
        "RLC",
        "loop.rlc",
        "let|i|0; let|total|0;\ntag|again;\nadd|total|i;\nmod|total|1000;\nadd|i|1;\n"
        "less|i|{n}|again;\nprint|total;",
        3,
        4,
    ),
    Loop(
        "LDPL",
        "loop.ldpl",
        "DATA:\ni IS NUMBER\ntotal IS NUMBER\nPROCEDURE:\nWHILE i < {n} DO\nADD total AND i IN total\n"
        "MODULO total BY 1000 IN total\nINCREMENT i\nREPEAT\nPRINT total",
        6,
        4,
    ),
    Loop("LCL", "loop.lcl", "0 while dup {n} < do\ndup !r1 + @r1\n1 + end\n!r1 .", 2, 10, "top"),
    Loop(
        "L-XML",
        "xml-loop.l",
        f"<root>{_xml('var', 'i', 0)}{_xml('var', 'total', 0)}<loop>\n"
        f"<if>{_xml('ge', 'i', '{n}')}<body><exec>break</exec></body></if>\n{_xml('add', 'total', 'i')}\n"
        f"{_xml('mod', 'total', 1000)}\n{_xml('add', 'i', 1)}</loop>\n"
        f"{_xml('var', 's', 'total')}<exec>puts</exec></root>",
        3,
        5,
    ),
    Loop(
        "L",
        "loop.l",
        'outputFile := "str.out" i := 0 total := 0\nwhile i < {n} do {\ntotal := total + i\n'
        "total := total / 2\ni := i + 1 }\nwrite total",
        3,
        4,
    ),
    Loop(
        "RLC, 1M array",
        "array.rlc",
        "arr|a|1000000; let|i|0; let|k|0;\ntag|again;\nset|k|i;\nmod|k|1000000;\nadd|a.k|i;\n"
        "add|i|1;\nless|i|{n}|again;\nprint|a.7;",
        3,
        5,
    ),
    Loop(
        "LDPL, 1M list",
        "array.ldpl",
        "DATA:\ni IS NUMBER\nk IS NUMBER\na IS LIST OF NUMBER\nPROCEDURE:\n"
        "FOR k FROM 0 TO 1000000 STEP 1 DO\nPUSH 0 TO a\nREPEAT\n"
        "WHILE i < {n} DO\nMODULO i BY 1000000 IN k\nADD a:k AND i IN a:k\nINCREMENT i\nREPEAT\nPRINT a:7",
        10,
        4,
    ),
]
_COUNTING = "WHILE i < {n} DO\nADD total AND i IN total\nINCREMENT i\nREPEAT"
#: The counter is a local variable, or one that is passed by reference.
LESS_PLAIN = [
    Loop(
        "LDPL, local",
        "local.ldpl",
        "PROCEDURE:\nSUB f\nLOCAL DATA:\ni IS NUMBER\ntotal IS NUMBER\nPROCEDURE:\n"
        f"{_COUNTING}\nEND SUB\nCALL f",
        8,
        3,
    ),
    Loop(
        "LDPL, passed",
        "passed.ldpl",
        "DATA:\ni IS NUMBER\ntotal IS NUMBER\nPROCEDURE:\nSUB f\nPARAMETERS:\nx IS NUMBER\nPROCEDURE:\n"
        f"END SUB\nCALL f WITH i\n{_COUNTING}",
        12,
        3,
    ),
]
