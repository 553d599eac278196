"""Random LCL programs. The depth of the stack is tracked, so most of them run to their end."""

from typing import NamedTuple

from ellkit_grammar.languages.lcl.primitives import ARITIES, LARGEST, SMALLEST

_NUMBERS = [0, 1, -1, 2, 7, 8, 255, 258, 2**30 - 1, 2**30, -(2**31), 2**32, 2**62, LARGEST, SMALLEST]
_NAMES = ["f", "print", "class", "my-fn", "ok?", "größe", "_start", 'q"\\', "rax", "v0", "a;b#"]
_PLAIN = [word for word in ARITIES if word not in ("!", "@")] + ["+", "-", "dup", "."] * 2


class _Defined(NamedTuple):
    takes: int
    leaves: int
    returns: bool


def program(chance):
    writer = _Writer(chance)
    lines = []
    depth = 0
    for _ in range(chance.randint(4, 9)):
        if chance.random() < 0.6:
            lines.append(writer.definition())
        words, depth = writer.sequence(depth, 2)
        lines.append(" ".join(words))
    return "\n".join([*lines, ". " * depth, "!r1 . !r2 . !r3 . !r4 . mem ! . mem 8 + ! .\n"])


class _Writer:
    def __init__(self, chance):
        self.chance = chance
        self.defined = {}
        self.parameters = []
        self.loops = 0
        self.calls_left = 30

    def definition(self):
        chance = self.chance
        name, takes = chance.choice(_NAMES), chance.randint(0, 3)
        inline = chance.random() < 0.4
        self.parameters = [] if inline else chance.choices(["a", "b", "n", "x-1"], k=takes)
        header = chance.choice(["inline", "inline fn"]) if inline else "fn"
        header = " ".join([header, name, *self.parameters, "do"])
        words, depth = self.sequence(takes if inline else 0, 1)
        returns = self.returns(words[-1])
        if returns and not depth:
            words, depth = [*words, "5"], 1
        self.parameters = []
        self.defined[name] = _Defined(takes, depth if inline else int(returns), returns)
        return f"{header}\n  {' '.join(words)}\nend"

    def returns(self, last):
        if last in self.defined:
            return self.defined[last].returns
        return ARITIES[last][1] > 0 if last in ARITIES else last != "end"

    def sequence(self, depth, nesting):
        words = []
        for _ in range(self.chance.randint(2, 9)):
            phrase, takes, leaves = self.phrase(depth, nesting)
            while depth < takes and self.chance.random() > 0.001:
                words.append(self.value())
                depth += 1
            words += phrase
            depth = max(depth - takes, 0) + leaves
        return words, depth

    def balanced(self, depth, nesting, wanted):
        words, depth = self.sequence(depth, nesting)
        return words + ["."] * (depth - wanted) + [self.value() for _ in range(wanted - depth)]

    def value(self):
        number = self.chance.choice([*_NUMBERS, self.chance.randint(-99, 99)])
        return self.chance.choice([str(number), str(number), f"!{number}", *self.parameters])

    def address(self):
        chance = self.chance
        offset = chance.choice([0, 8, 16, 1, 13, 2097144] * 12 + [-8, 2097145])
        return chance.choice(
            [
                f"mem {offset} +",
                f"{offset} @r4 mem !r4 +",
                "!r1 !r2 < dup + dup + dup + mem +",
                f"{SMALLEST} @r3 !r3 dup + mem +",
            ]
        ).split()

    def phrase(self, depth, nesting):
        """Some words, and how many values they take and leave."""
        chance = self.chance
        roll = chance.random()
        if roll < 0.15:
            return [self.value()], 0, 1
        if roll < 0.23:
            return [*self.address(), "!"], 0, 1
        if roll < 0.31:
            return [*self.address(), "swap", "@"], 1, 0
        if roll < 0.45 and self.defined and self.calls_left and self.loops < 2:
            self.calls_left -= 1 if self.loops == 0 else min(self.calls_left, 4)
            name = chance.choice(sorted(self.defined))
            return [name], self.defined[name].takes, self.defined[name].leaves
        if 0.45 <= roll < 0.53 and nesting:
            below = min(depth, 2)
            words = ["if", *self.balanced(below, nesting - 1, below)]
            if chance.random() < 0.5:
                words += ["else", *self.balanced(below, nesting - 1, below)]
            return [*words, "end"], below + 1, below
        if 0.53 <= roll < 0.58 and nesting:
            self.loops += 1
            body = self.balanced(0, nesting - 1, 0)
            self.loops -= 1
            return [*f"{chance.randint(0, 3)} while dup 0 > do".split(), *body, "1", "-", "end"], 0, 1
        if 0.58 <= roll < 0.6:
            return ["25", "while", "dup", "do", "dup", "1", "-", "end"] + ["+"] * 25, 0, 1
        word = chance.choice(_PLAIN)
        return [word], *ARITIES[word]
