"""Random LDPL programs. Loops count in variables that nothing else changes, and calls never recurse."""

import random

_DATA = {
    "NUMBER": ["a", "b", "c", "in", "i0", "i1", "i2"],
    "TEXT": ["s", "t", "word"],
    "LIST OF NUMBER": ["xs", "ys"],
    "LIST OF TEXT": ["words"],
    "MAP OF NUMBER": ["m"],
    "MAP OF LIST OF NUMBER": ["groups"],
}
_RELATIONS = ["IS EQUAL TO", "IS NOT EQUAL TO", "<", ">", "<=", "IS GREATER THAN OR EQUAL TO"]
_SIMPLE = """\
STORE {v} IN {N}
STORE {n} IN {T}
ADD {n} AND {n} IN {N}
IN {N} SUBTRACT {n} FROM {n}
MULTIPLY {n} BY {n} IN {N}
DIVIDE {n} BY {d} IN {N}
MODULO {n} BY {d} IN {N}
IN {N} SOLVE {e}
IN {N} SOLVE {e}
FLOOR {N}
CEIL {n} IN {N}
ABS {N}
INCREMENT {N}
RAISE {n} TO 2 IN {N}
SIN {n} IN {N}
JOIN s AND {n} IN s
IN {T} JOIN {n} "-" {n}
GET LENGTH OF {v} IN {N}
GET CHARACTER AT 0 FROM {t} IN {T}
GET CHARACTER CODE OF {t} IN {N}
SUBSTRING {v} FROM 1 LENGTH 3 IN {T}
COUNT "1" FROM {v} IN {N}
REPLACE "1" FROM {v} WITH "é" IN {T}
CONVERT {t} TO UPPERCASE IN {T}
SPLIT {v} BY "." IN words
PUSH {n} TO xs
PUSH {n} TO groups:{v}
REMOVE ELEMENT AT {n} FROM ys
COPY xs TO groups:"copy"
GET KEYS OF m IN words
GET KEY COUNT OF groups IN {N}
PRINT {v} " " {v}
PRINT {v} " " {v}
PRINT a " " b " " c " " s
DISPLAY {v} LF""".splitlines()


class _Writer:
    def __init__(self, chance):
        self.chance = chance
        self.subs = []
        self.numbers = ["a", "b", "c", "in"]
        self.counters = ["i0", "i1", "i2"]
        self.labels = 0

    def __getitem__(self, kind):
        choose = self.chance.choice
        match kind:
            case "N":
                index = choose(["0", "1", "2.5"] * 20 + self.numbers)
                return choose([*self.numbers, f"xs:{index}", f"m:{self['v']}" if index == "0" else "m:1"])
            case "T":
                return choose(["s", "t"])
            case "n":
                return choose(
                    [choose(["0", "1", "2", "-3", "0.1", "7.5", "1e3"]), choose(self.numbers), "xs:1"]
                )
            case "d":
                return choose(["2", "-3", "7.5"] * 12 + [self["n"]])
            case "t":
                return choose(['"añb"', '"12.5"', '""', '"a\\tb"', "s", "t"])
            case "v":
                return self[choose("nt")]
            case "e":
                rest = choose([f"/ {self['d']}", f"% {self['d']}", f"* - {self['n']}", f"+ {self['v']}"])
                return f"({self['n']} {choose('+-*')} {self['N']}) {rest}"
        raise KeyError(kind)

    def condition(self, depth=0):
        choose = self.chance.choice
        if depth < 2 and self.chance.random() < 0.3:
            return f"( {self.condition(depth + 1)} {choose(['AND', 'OR'])} {self.condition(depth + 1)} )"
        shape = choose(["{n} R {N}", "{n} R {n}", "{t} R {t}", "{v} IN m", "{v} NOT IN xs", "xs = ys"])
        return shape.replace("R", choose(_RELATIONS)).format_map(self)

    def block(self, depth, leaving=()):
        return [line for _ in range(self.chance.randint(2, 5)) for line in self.statement(depth, leaving)]

    def statement(self, depth, leaving):
        choose, kind = self.chance.choice, self.chance.randrange(16 if depth < 3 else 10)
        if kind == 9 and self.subs:
            name = choose(self.subs)
            return [
                choose([f"CALL {name} WITH {{N}} {{n}} ys", f"{name} {{n}} TO {{N}} AND ys"]).format_map(self)
            ]
        if kind == 8 and leaving:
            return [f"IF {self.condition()} THEN", choose(leaving), "END IF"]
        if kind < 10:
            return [choose(_SIMPLE).format_map(self)]
        if kind == 10:
            self.labels += 1
            label = f"past-{self.labels}"
            return [
                f"IF {self.condition()} THEN",
                f"GOTO {label}",
                "END IF",
                *self.block(3),
                f"LABEL {label}",
            ]
        if kind < 13:
            arms = [f"IF {self.condition()} THEN", f"ELSE IF {self.condition()} THEN", "ELSE"]
            parts = [[arm, *self.block(depth + 1, leaving)] for arm in arms[: self.chance.randint(1, 3)]]
            return [*(line for part in parts for line in part), "END IF"]
        i = self.counters[depth]
        opening = choose(
            [
                [f"FOR {i} FROM 0 TO 3 STEP 1 DO"],
                [f"STORE 2 IN {i}", f"FOR {i} FROM {i} TO -1 DO"],
                [f"FOR {i} FROM 4 TO 0 INCLUSIVE STEP -2 DO"],
                [f"FOR EACH {i} IN ys DO"],
                [f"STORE 0 IN {i}", f"WHILE {i} < 3 DO", f"INCREMENT {i}"],
                [f"STORE 0 IN {i}", "FOREVER DO", f"INCREMENT {i}", f"IF {i} > 2 THEN", "BREAK", "END IF"],
            ]
        )
        return [*opening, *self.block(depth + 1, (*leaving, "BREAK", "CONTINUE")), f"PRINT {i}", "REPEAT"]

    def sub(self, name):
        outer = self.numbers, self.counters
        self.numbers, self.counters = ["p", "q", "own", "a"], ["j", "j", "k"]
        head = ["PARAMETERS:", "p IS NUMBER", "q IS NUMBER", "list IS NUMBER LIST", "LOCAL DATA:"]
        head += ["own IS NUMBER", "j IS NUMBER", "k IS NUMBER", "PROCEDURE:", "DELETE LAST ELEMENT OF list"]
        body = self.block(1, ("RETURN",))
        self.numbers, self.counters = outer
        self.subs.append(name)
        return [
            f"SUB {name}",
            *head,
            *body,
            "END SUB",
            f'CREATE STATEMENT "{name} $ TO $ AND $" EXECUTING {name}',
        ]


def program(chance: random.Random) -> str:
    writer = _Writer(chance)
    lines = ["DATA:", *(f"{name} IS {kind}" for kind, names in _DATA.items() for name in names), "PROCEDURE:"]
    lines += [f"PUSH {chance.randint(-5, 20)} TO {name}" for name in ("xs", "ys") for _ in range(4)]
    for name in ("mix", "stir", "fold")[: chance.randint(1, 3)]:
        lines += writer.sub(name)
    for _ in range(3):
        lines += [*writer.block(0), 'PRINT a " " b " " c " " s " " t']
    lines += ["FOR EACH word IN m DO", 'PRINT word "=" m:word', "REPEAT"]
    return "\n".join(lines) + "\n"
