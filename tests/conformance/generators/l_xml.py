"""Random L-XML programs that end quickly."""

import random

_NUMBERS = ("a", "b", "x y", "class")
_TEXTS = ("t", "u")
_LITERALS = {
    "int": ("0", "1", "2", "-3", "7", "1_000", "18446744073709551617"),
    "float": ("0.5", "-2.0", "-0.0", "1e15", "3"),
    "char": ("A", " ", "&#10;"),
    "string": ("", "ab", "é&amp;", "line&#10;"),
}
_PATTERNS = ("%s", "[%5s]", "%-6.2f|", "%e", "%+g%%", "none")


def program(chance: random.Random) -> str:
    return _Writer(chance).program()


def _name(name):
    return f"<name>{name}</name>"


def _value(tag, text):
    return f"<value><{tag}>{text}</{tag}></value>"


def _pair(tag, name, operand):
    return f"<{tag}>{_name(name)}{operand}</{tag}>"


class _Writer:
    def __init__(self, chance):
        self.chance = chance
        self.loops = 0

    def program(self):
        lines = ["<stack>pile</stack>"]
        lines += [_pair("var", name, self.literal("int")) for name in _NUMBERS]
        lines += [_pair("var", name, self.literal("string")) for name in _TEXTS]
        lines += [_pair("push", "pile", self.literal("int")) for _ in range(4)]
        for number in range(3):
            lines += self.function(number, 2)
        lines += self.block(3, 3, self.chance.randint(10, 20), may_break=False)
        return "\n".join(["<root>", *lines, "</root>", ""])

    def literal(self, *tags):
        tag = self.chance.choice(tags)
        return _value(tag, self.chance.choice(_LITERALS[tag]))

    def number(self):
        if self.chance.random() < 0.005:
            return _name(self.chance.choice(["unset", *_TEXTS]))
        if self.chance.random() < 0.5:
            return _name(self.chance.choice(_NUMBERS))
        return self.literal("int", "int", "int", "float", "char")

    def function(self, number, depth):
        """A function calls only those with lower numbers, so nothing recurses."""
        body = self.block(depth, number, self.chance.randint(1, 4), may_break=number == 0)
        return [f"<func>{_name(f'f{number}')}<body>", *body, "</body></func>"]

    def block(self, depth, functions, length, may_break):
        return [line for _ in range(length) for line in self.statement(depth, functions, may_break)]

    def statement(self, depth, functions, may_break):
        chance = self.chance
        number, text = chance.choice(_NUMBERS), chance.choice(_TEXTS)
        match chance.randrange(14 if depth else 10):
            case 0:
                return [_pair("var", number, self.number())]
            case 1 | 2:
                return [_pair(chance.choice(["add", "sub"]), number, self.number())]
            case 3:
                factor = self.number() if chance.random() < 0.2 else _value("int", chance.choice([2, -3, 5]))
                tag = chance.choice(["mul", "div", "mod"])
                return [_pair(tag, number, factor), _pair("mod", number, _value("int", 10**20))][
                    : 1 + (tag == "mul")
                ]
            case 4:
                pattern = _value("string", chance.choice(_PATTERNS))
                return [_pair("var", "s", pattern), _pair("mod", "s", self.number()), "<exec>puts</exec>"]
            case 5:
                return [_pair("var", "s", _name(chance.choice([number, text]))), "<exec>puts</exec>"]
            case 6:
                repeat = [_pair("var", text, self.literal("string")), _pair("mul", text, _value("int", 2))]
                return chance.choice([repeat, [_pair("add", text, self.literal("string"))]])
            case 7:
                return [_pair("var", "c", self.literal("char", "string", "float")), "<exec>putc</exec>"]
            case 8:
                push, pop = _pair("push", "pile", self.number()), _pair("pop", "pile", _name(number))
                return chance.choice([[push], [push, pop], [pop, push]])
            case 9:
                first = 0 if may_break else 1
                return [f"<exec>f{chance.randrange(first, functions)}</exec>"] if first < functions else []
            case 10 | 11:
                lines = ["<if>", *self.condition(2)]
                for tag in chance.choice([["body"], ["else"], ["body", "else"], ["else", "body"]]):
                    lines += [f"<{tag}>", *self.block(depth - 1, functions, chance.randrange(4), may_break)]
                    lines += ["<exec>break</exec>"] * (may_break and chance.random() < 0.3) + [f"</{tag}>"]
                return [*lines, "</if>"]
            case 12 if functions == 3:
                return self.function(chance.randrange(3), 1)
        self.loops += 1
        counter = f"pass{self.loops}"
        return [
            _pair("var", counter, _value("int", chance.randint(1, 4))),
            "<loop>",
            f"<if><le>{_name(counter)}{_value('int', 0)}</le><body><exec>break</exec></body></if>",
            _pair("sub", counter, _value("int", 1)),
            *self.block(depth - 1, functions, chance.randint(1, 4), may_break=True),
            "</loop>",
        ]

    def condition(self, depth):
        lines = []
        for _ in range(self.chance.choice([1, 1, 2, 3])):
            tag = self.chance.choice(["eq", "ls", "gr", "le", "ge", *["not", "sub"] * bool(depth)])
            inner = self.condition(depth - 1) if tag in ("not", "sub") else [self.number() + self.number()]
            lines += [self.chance.choice(["<and/>", "<or/>"]), f"<{tag}>", *inner, f"</{tag}>"]
        return lines[1:]
