"""Splits an expression at its calls, so that the debugger can step into them and come back.

What lies between calls stays one Expression, up to a size that Python's compiler takes with ease. A call
cannot change its caller's variables, so only computed values need to wait in temporary slots.
"""

import re
from collections.abc import Sequence
from typing import NoReturn

from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.languages.l.syntax.incremental import ResultOf
from ellkit_grammar.languages.l.syntax.parser import Tree, first_word
from ellkit_grammar.languages.l.typing_rules import BOOLEAN
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Location
from ellkit_runtime.languages.l import numbers
from ellkit_runtime.languages.l.fragments import InstructionWriter
from ellkit_runtime.languages.l.linking import Linker
from ellkit_runtime.languages.l.operations import (
    LOGIC,
    NEGATE,
    Constant,
    Expression,
    Stored,
    may_be_boolean,
    operation,
    size_of,
    type_of,
)
from ellkit_runtime.program import Fault, Jump, Label

_LARGEST = 24
_LINE_BREAK = re.compile(r"[\r\n]")


class ExpressionLowering:
    """Lowers the expressions of one body. `temporaries` is how many slots they needed at once."""

    def __init__(self, linker: Linker, body: int) -> None:
        self.temporaries = 0
        self._linker = linker
        self._parsed = linker.parsed
        self._builder = linker.builder
        self._body = body

    def begin(self, first: int, place: int) -> None:
        """Start the statement that reaches from the phrase `first` to the one whose expression follows."""
        source = self._parsed.source
        span = self._parsed.span(first, None if first == place else place)
        self._place = place
        self._phrase = self._parsed.phrases[place]
        self._stop: Location | None = Location(source, span)
        self._in_use = 0
        self._largest = _LARGEST
        if _LINE_BREAK.search(source.text, *span):
            # An error must name the line of its operator, so each gets an instruction of its own.
            self._largest = 0
            self.emit(self.fragment(), 0)

    def fragment(self) -> InstructionWriter:
        return InstructionWriter(self._builder, self._linker.rounding_cell)

    def emit(self, fragment: InstructionWriter, word: int, jump: Jump | None = None) -> None:
        """The statement's first instruction is its stop; the others point at a word of the phrase."""
        code, explain = "\n".join(fragment.lines), fragment.explanation()
        if self._stop:
            self._builder.statement(self._stop, code, jump, explain)
            self._stop = None
        else:
            span = self._parsed.word_span(self._place, word, None if word else -1)
            self._builder.follow(Location(self._parsed.source, span), code, jump, explain)

    def lower(self, tree: Tree) -> Expression:
        if isinstance(tree, int):
            return self._leaf(tree)
        if tree.rule == "group":
            return self.lower(tree.children[1])
        if tree.rule == "call":
            return self._call(first_word(tree), tree.children[1:])
        if tree.rule == "negation":
            return self._negation(tree.children)
        base = self._in_use
        left = self.lower(tree.children[0])
        for sign_tree, operand in zip(tree.children[1::2], tree.children[2::2], strict=True):
            word = first_word(sign_tree)
            sign = self._phrase.words[word]
            if not self._is_plain(operand):
                if sign in LOGIC:
                    left = self._short_circuit(word, left, operand, base)
                    continue
                left = self._settle(left, word, base)
            left = self._bounded(operation(sign, left, self.lower(operand)), word, base)
        return left

    def lower_assigned(self, target: Stored, tree: Tree) -> Expression:
        """In `text := text + f(1) + g(2)` the additions come last, so the text is never copied."""
        if not isinstance(tree, Node) or tree.rule != "sum" or not 3 < len(tree.children) <= self._largest:
            return self.lower(tree)
        first, operands = tree.children[0], tree.children[2::2]
        signs = [first_word(sign) for sign in tree.children[1::2]]
        adds_to_target = isinstance(first, int) and self._phrase.words[first] == target.name
        if (
            not adds_to_target
            or any(self._phrase.words[sign] != "+" for sign in signs)
            or self._is_plain(tree)
        ):
            return self.lower(tree)
        total = self._settle(target, 0, self._in_use)
        for sign, operand in zip(signs, operands, strict=True):
            base = self._in_use
            addition = self._settle(self.lower(operand), sign, base)
            fragment = self.fragment()
            fragment.require_addable(target, addition)
            self.emit(fragment, sign)
            total = operation("+", total, addition)
        return total

    def _leaf(self, word: int) -> Expression:
        text, kind = self._phrase.words[word], self._phrase.shape.word_kinds[word]
        if kind == "NAME":
            return self._linker.variable(text)
        if kind == "STRING":
            return Constant(text[1:-1].replace("\r\n", "\n").replace("\r", "\n"))
        return Constant(numbers.literal(text) if kind == "NUMBER" else text == "True")

    def _negation(self, children: Sequence[Tree]) -> Expression:
        base, last = self._in_use, children[-1]
        value, signs = self.lower(last), len(children) - 1
        if isinstance(last, int) and isinstance(value, Constant) and isinstance(value.value, float):
            whole_zero = not self._phrase.words[last].strip("0")
            value, signs = Constant(0.0 if whole_zero else -value.value), signs - 1
        # Past two, further pairs of signs change nothing.
        for _ in range(signs and 2 - signs % 2):
            value = self._bounded(operation(NEGATE, Constant(-1.0), value), first_word(children[0]), base)
        return value

    def _short_circuit(self, word: int, left: Expression, operand: Tree, base: int) -> Expression:
        sign, done = self._phrase.words[word], Label()
        result = self._store(
            left, word, base, Jump(done, f"{self._linker.temporary(base)} is {sign == '||'}")
        )
        right = self.lower(operand)
        fragment = self.fragment()
        code = fragment.held(right)
        if type_of(left) != BOOLEAN:
            fragment.require_boolean(sign, result, right)
        fragment.lines.append(f"{result.slot} = {code}")
        self.emit(fragment, word)
        self._builder.place(done)
        self._in_use = base + 1
        return Stored(result.slot, "", BOOLEAN if type_of(right) == BOOLEAN else "")

    def _call(self, word: int, trees: Sequence[Tree]) -> Expression:
        linker, name, base = self._linker, self._phrase.words[word], self._in_use
        targets, certain = linker.targets(self._body, name)
        if not certain:
            fragment = self.fragment()
            fail = f"{self._builder.helper(_no_function)}({self._builder.constant(name)})"
            fragment.lines += (
                [f"if {linker.function_slots[name]} is None:", f" {fail}"] if targets else [fail]
            )
            self.emit(fragment, word)
        waiting = max((index for index, tree in enumerate(trees) if not self._is_plain(tree)), default=0)
        if len(targets) > 1 or not self._largest:
            waiting = len(trees)
        arguments = []
        for index, tree in enumerate(trees):
            own_base = self._in_use
            argument = self.lower(tree)
            arguments.append(
                self._settle(argument, first_word(tree), own_base) if index < waiting else argument
            )
        done = Label()
        for target in targets:
            following = Label()
            if target != targets[-1]:
                self.emit(
                    self.fragment(), word, Jump(following, f"{linker.function_slots[name]} != {target}")
                )
            fragment = self.fragment()
            *early, last = arguments
            passed = [fragment.held(argument) for argument in early]
            surplus = len(arguments) > len(set(self._parsed.headings[target][1:]))
            passed.append(fragment.held(last) if surplus else fragment.value(last))
            self.emit(fragment, word)
            linker.call_from_last_instruction(target, passed)
            if target != targets[-1]:
                self.emit(self.fragment(), word, Jump(done))
            self._builder.place(following)
        self._builder.place(done)
        self._in_use = base
        return Stored(linker.result, "", "", ResultOf(name) in linker.booleans)

    def _is_plain(self, tree: Tree) -> bool:
        """Whether lowering it emits no instruction."""
        nodes, operations = [tree], 0
        for node in nodes:
            if isinstance(node, Node):
                operations += len(node.children) - 1 if node.rule == "negation" else len(node.children) // 2
                if node.rule == "call" or operations > self._largest:
                    return False
                nodes += node.children
        return True

    def _bounded(self, expression: Expression, word: int, base: int) -> Expression:
        return self._store(expression, word, base) if size_of(expression) > self._largest else expression

    def _settle(self, expression: Expression, word: int, base: int) -> Expression:
        """Other instructions come before its use, so evaluate it now as far as it can fail or be lost."""
        if isinstance(expression, Constant):
            return expression
        if not isinstance(expression, Stored) or expression.slot == self._linker.result:
            return self._store(expression, word, base)
        if expression.name:
            fragment = self.fragment()
            fragment.value(expression)
            self.emit(fragment, word)
        return expression

    def _store(self, expression: Expression, word: int, base: int, jump: Jump | None = None) -> Stored:
        slot = self._linker.temporary(base)
        self._in_use = base + 1
        self.temporaries = max(self.temporaries, self._in_use)
        fragment = self.fragment()
        fragment.lines.append(f"{slot} = {fragment.value(expression)}")
        self.emit(fragment, word, jump)
        return Stored(slot, "", type_of(expression), may_be_boolean(expression))


def _no_function(name: str) -> NoReturn:
    raise Fault(f"no function {quoted(name)} is declared here or in any caller")
