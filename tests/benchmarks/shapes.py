"""Generates programs of the shapes that an engine finds hard: many hot tags, and many lines that run once."""

import random

_STEP = "add|total|{n};mod|total|1009;"


def tags_in_a_ring(tags, jumps):
    """Each tag leads to another, by a jump that could fall through but never does."""
    order = random.Random(1).sample(range(tags), tags)
    following = dict(zip(order, order[1:] + order[:1], strict=True))
    return _tagged(tags, jumps, lambda n: f"less|i|{jumps}|t{following[n]};")


def tags_at_random(tags, jumps):
    """Each tag either jumps far or falls through, as the data has it."""
    far = random.Random(1).sample(range(tags), tags)
    return _tagged(
        tags,
        jumps,
        lambda n: f"add|total|i;mod|total|997;greater|i|{jumps}|done;less|total|500|t{far[n]};",
        f"less|i|{jumps}|t0;",
    )


def tags_as_routines(tags, jumps):
    """One loop calls every tag in turn."""
    calls = "".join(f"goto|t{n}.push;\n" for n in range(tags))
    return _tagged(
        tags, jumps, lambda n: "break;", start=f"tag|again;\n{calls}less|i|{jumps}|again;goto|done;"
    )


def _tagged(tags, jumps, ending, last="", start=""):
    blocks = "".join(f"tag|t{n};add|i|1;{_STEP.format(n=n)}{ending(n)}\n" for n in range(tags))
    return f"let|i|0;let|total|0;\n{start}{blocks}{last}tag|done;printnl|i;\n"


def _xml(operation, name, number):
    return f"<{operation}><name>{name}</name><value><int>{number}</int></value></{operation}>"


#: For each language: the file, its start, a few lines in which `{n}` differs each time, and its end.
_ONCE = {
    "RLC": (
        "once.rlc",
        "let|a|0;let|b|0;arr|c|4;",
        "add|a|{n};\nmultiply|b|3;\nless|a|{n}|t{n};\nadd|c.1|a;\ntag|t{n}; sub|b|{n};",
        "printnl|a;",
    ),
    "LDPL": (
        "once.ldpl",
        "DATA:\na IS NUMBER\nt IS TEXT\nl IS LIST OF NUMBER\nPROCEDURE:",
        'IN a SOLVE a / 2 + {n}\nIF a > 7 THEN\nPUSH {n} TO l\nEND IF\nIN t JOIN "line {n} " l:0',
        "DISPLAY a t",
    ),
    "LCL": ("once.lcl", "0", "{n} +\ndup {n} > if\n1 -\nend\ndup @r1", "."),
    "L-XML": (
        "xml-once.l",
        f"<root>{_xml('var', 's', 0)}",
        f"{_xml('add', 's', '{n}')}\n<if>{_xml('ge', 's', '{n}')}<body>\n"
        f"{_xml('mod', 's', 977)}\n</body></if>",
        "<exec>puts</exec></root>",
    ),
    "L": (
        "once.l",
        'outputFile := "str.out" a := 0 b := 0',
        "a := a / 2 + {n}\nif a > {n} then {\nb := b + 1\n} else { b := b - 1 }",
        "write a write b",
    ),
}
LANGUAGES_ONCE = tuple(_ONCE)


def save_lines_that_run_once(language, lines, folder):
    name, start, middle, end = _ONCE[language]
    parts = (middle.replace("{n}", str(n)) for n in range(10, 10 + lines // (middle.count("\n") + 1)))
    (folder / name).write_text("\n".join([start, *parts, end, ""]))
    return folder / name


_DATA = "DATA:\ni IS NUMBER\nx IS NUMBER\nm IS MAP OF NUMBER\nPROCEDURE:\n"
_PASSES = _DATA + "FOR i FROM 0 TO {} STEP 1 DO\n{}\nREPEAT"
#: LDPL loops that do little but what history must keep.
RECORDED = {
    "printing": _PASSES.format(100_000, 'DISPLAY i " "'),
    "random numbers": _PASSES.format(1_500_000, "GET RANDOM IN x\nIN x SOLVE x * x"),
    "a large map": _PASSES.format(600_000, "MODULO i BY 200003 IN x\nADD m:x AND i IN m:x"),
}


def many_lists(count):
    """Fills a list of lists, stops mattering to it on line 11, and then reads it again and again."""
    return f"""DATA:
grid IS LIST OF LIST OF NUMBER
other IS LIST OF NUMBER
i IS NUMBER
pass IS NUMBER
PROCEDURE:
FOR i FROM 0 TO {count} STEP 1 DO
PUSH LIST TO grid
PUSH i TO grid:i
REPEAT
PUSH 0 TO other
FOR pass FROM 0 TO 10 STEP 1 DO
FOR i FROM 0 TO {count} STEP 1 DO
ADD other:0 AND grid:i:0 IN other:0
REPEAT
REPEAT
PUSH 1 TO grid:0
DISPLAY other:0
"""
