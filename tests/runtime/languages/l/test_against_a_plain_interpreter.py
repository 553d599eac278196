"""The lowering saves slots, skips guards and reorders work. A tree walker with real frames must agree."""

import random

import pytest

from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    PhraseKind,
)
from ellkit_runtime.languages.l.numbers import literal
from ellkit_runtime.languages.l.operations import NEGATE, apply, show
from ellkit_runtime.program import Fault
from tests.conformance.generators.l import program
from tests.support.analysing import analyse
from tests.support.running import run_analysis


class Walker:
    def __init__(self, parsed):
        self.parsed = parsed
        self.frames = []
        self.output = ""

    def call(self, body, arguments):
        headings = self.parsed.headings
        frame = {headings[child.number][0] + "(": child for child in reversed(body.children)}
        for name, argument in zip(headings[body.number][1:], arguments, strict=False):
            frame.setdefault(name, argument)
        self.frames.append(frame)
        value = self.block(body.begin, body.end)
        self.frames.pop()
        return value

    def find(self, name):
        for frame in reversed(self.frames):
            if name in frame:
                return frame[name]
        raise Fault(name)

    def block(self, begin, end):
        parsed, place, value = self.parsed, begin + 1, None
        while place < end:
            if parsed.phrase_kinds[place] is PhraseKind.HEADING:
                place = parsed.structure.ends[place + 1] + 1
            else:
                value, place = self.statement(place), parsed.statement_end(place) + 1
        return value

    def statement(self, place):
        phrase, ends = self.parsed.phrases[place], self.parsed.structure.ends
        if phrase.kind is PhraseKind.IF:
            begin = place + 3 if self.holds(place + 1) else ends[place + 3] + 2
            return self.block(begin, ends[begin])
        if phrase.kind is PhraseKind.WHILE:
            while self.holds(place + 1):
                self.block(place + 3, ends[place + 3])
            return False
        return self.value(phrase, phrase.tree)

    def holds(self, place):
        value = self.statement(place)
        if not isinstance(value, bool):
            raise Fault("condition")
        return value

    def value(self, phrase, tree):
        if isinstance(tree, int):
            word, kind = phrase.words[tree], phrase.shape.word_kinds[tree]
            read = {"NAME": self.find, "NUMBER": literal, "STRING": lambda word: word[1:-1]}
            return read[kind](word) if kind in read else word != "False"
        first, *rest = tree.children
        if tree.rule == "call":
            return self.call(
                self.find(phrase.words[first] + "("), [self.value(phrase, each) for each in rest]
            )
        if tree.rule in ("assignment", "write", "group", "negation"):
            value = self.value(phrase, rest[0 if tree.rule == "group" else -1])
            if tree.rule == "assignment":
                self.frames[-1][phrase.target] = value
            elif tree.rule == "write":
                self.output += show(value) + "\n"
            return apply(NEGATE, -1.0, value) if tree.rule == "negation" else value
        value = self.value(phrase, first)
        for word, operand in zip(rest[::2], rest[1::2], strict=True):
            sign = phrase.words[word]
            if not (sign in ("&&", "||") and value is (sign == "||")):
                value = apply(sign, value, self.value(phrase, operand))
        return value


@pytest.mark.parametrize("seed", range(60))
def test_output_and_failure_agree(seed):
    analysis = analyse("l", program(random.Random(seed)))
    walker, failed = Walker(analysis.models[0].parsed), False
    try:
        walker.call(walker.parsed.bodies[0], [])
    except Fault:
        failed = True
    outcome = run_analysis(analysis)
    assert (outcome.stdout, bool(outcome.error)) == (walker.output, failed)
