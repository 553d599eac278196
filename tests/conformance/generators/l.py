"""Random L programs. A function calls only later ones, or itself with a shrinking count, so all end."""

NAMES = {"number": ["a", "b", "n", "total"], "string": ["s", "text"], "boolean": ["p", "done"]}
LITERALS = {
    "number": ["0", "1", "2", "3", "7", "10", "0.1", "1.18", "2.5", "16777216", "100000000000000000000"],
    "string": ['""', '"x"', '"L "', '"é\\n"', '"two\nlines"'],
    "boolean": ["True", "False"],
}
TYPES = ["number", "number", "number", "string", "boolean"]


def program(chance):
    return _Writer(chance).program()


class _Writer:
    def __init__(self, chance):
        self.chance = chance
        self.slip = chance.choice([0, 0, 0.004, 0.02])
        self.functions = []
        self.loops = 0

    def program(self):
        chance, lines = self.chance, []
        for number in range(chance.randint(1, 4)):
            types = [chance.choice(TYPES) for _ in range(chance.randint(1, 3))]
            function = f"f{number}", types, chance.choice(TYPES)
            lines += self.declaration(function, nesting=1)
            self.functions.append(function)
        lines.append("down count <- { if count <= 0 then { total } else { count + down(count - 1) } }")
        lines.append('outputFile := "str.out"')
        lines += [f"{name} := {chance.choice(LITERALS[kind])}" for kind in NAMES for name in NAMES[kind]]
        for _ in range(chance.randint(4, 9)):
            lines += self.statement(2)
        lines += [
            f"write down {chance.randint(0, 30)}",
            *(f"write {n}" for names in NAMES.values() for n in names),
        ]
        return "\n".join(lines) + "\n"

    def declaration(self, function, nesting):
        name, types, result = function
        lines = []
        if nesting and self.functions and self.chance.random() < 0.5:
            # An inner function hides an earlier one, also from the functions that this one calls.
            known, hidden = self.functions, self.chance.randrange(len(self.functions))
            self.functions = known[:hidden]
            lines += self.declaration(known[hidden], nesting - 1)
            self.functions = known
        for _ in range(self.chance.randint(0, 2)):
            lines += self.statement(1)
        last = self.expression(result, 2)
        if self.chance.random() < 0.3:
            last = (
                f"if {self.expression('boolean', 1)} then {{ {last} }} else {{ write {self.atom(result)} }}"
            )
        parameters = " ".join(self.chance.choice(NAMES[kind]) for kind in types)
        return [f"{name} {parameters} <- {{", *lines, last, "}"]

    def statement(self, depth):
        chance, kind = self.chance, self.chance.choice(TYPES)
        name = chance.choice(NAMES[kind])
        match chance.randrange(8 if depth else 6):
            case 0 | 1:
                return [f"write {self.expression(kind, 3)}"]
            case 2 | 3 if kind != "string":
                return [f"{name} := {self.expression(kind, 3)}"]
            case 2 | 3 | 4 if kind != "boolean":
                parts = [
                    self.call(kind, 0) if kind == "number" else chance.choice(LITERALS[kind]) for _ in "ab"
                ]
                return [f"{name} := {name} + {' + '.join(parts[: chance.randint(1, 2)])}"]
            case 6:
                condition = self.expression("boolean", 2)
                return [f"if {condition} then {{", *self.block(depth), "} else {", *self.block(depth), "}"]
            case 7:
                self.loops += 1
                counter = f"i{self.loops}"
                head = f"while {counter} < {chance.randint(0, 3)} do {{"
                return [f"{counter} := 0", head, *self.block(depth), f"{counter} := {counter} + 1", "}"]
        return [chance.choice(["skip", self.call(kind, 1)])]

    def block(self, depth):
        return [line for _ in range(self.chance.randint(1, 2)) for line in self.statement(depth - 1)]

    def expression(self, kind, depth):
        chance = self.chance
        if not depth or chance.random() < 0.2:
            return self.atom(kind)
        if chance.random() < 0.2:
            return self.call(kind, depth - 1)
        operands, signs = kind, {"number": "+ - * /", "string": "+", "boolean": "&& ||"}[kind]
        if kind == "boolean" and chance.random() < 0.6:
            operands = chance.choice(TYPES)
            signs = "== != < <= > >=" if operands == "number" else "== !="
        left, right = self.expression(operands, depth - 1), self.expression(operands, depth - 1)
        if operands == "string" and kind == "string":
            right = chance.choice(LITERALS[kind])
        minus = "-" * (kind == "number" and chance.random() < 0.1)
        return f"{minus}({left} {chance.choice(signs.split())} {right})"

    def call(self, kind, depth):
        fitting = [function for function in self.functions if function[2] == kind]
        if not fitting:
            return self.atom(kind)
        name, types, _ = self.chance.choice(fitting)
        count = max(1, len(types) + self.chance.choice([0, 0, 0, 0, -1, 1]))
        types = [*types, "number"][:count]
        if self.chance.random() < 0.3:
            return f"({name} {' '.join(self.atom(each) for each in types)})"
        return f"{name}({', '.join(self.expression(each, depth) for each in types)})"

    def atom(self, kind):
        if self.chance.random() < self.slip:
            return self.chance.choice(["unset", "True", '"s"', "1", "p"])
        return self.chance.choice(self.chance.choice([NAMES, NAMES, LITERALS])[kind])
