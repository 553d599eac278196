"""Counts the values on the stack, and finds the mistakes that counting shows.

Each sequence of words is counted from its own start. The count of a chunk is remembered together with all
that it takes from the text before it, its `_ChunkContext`, so the result is as if the file had not been cut.
"""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ellkit_grammar.kit.checks import endless_loop_code
from ellkit_grammar.kit.findings import Finding
from ellkit_grammar.languages.lcl import codes
from ellkit_grammar.languages.lcl.binder import chunk_bindings
from ellkit_grammar.languages.lcl.diagnostics.value_checks import (
    KnownValues,
    TopValues,
    never_changes,
    values_read,
)
from ellkit_grammar.languages.lcl.effects import (
    BUILT_IN,
    PUSH,
    REGISTER_BITS,
    TEST,
    UNKNOWN,
    StackEffect,
    bounded,
)
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.syntax.lexer import BUILTIN, NUMBER, LclWord
from ellkit_grammar.languages.lcl.syntax.parser import (
    Branch,
    Chunk,
    Definition,
    LclNode,
    Loop,
    PlacedChunk,
    last_word,
    without_chunks,
)
from ellkit_grammar.problems import Code, counted, quoted
from ellkit_grammar.text import Span

_REMEMBERED_RESULTS = 4
_NO_VALUES = TopValues()


class DepthDemand(NamedTuple):
    """The word takes `takes` values, so the sequence must start with `depth`; `surely` if it always runs."""

    word: LclWord
    takes: float
    depth: float
    surely: bool


class Depth(NamedTuple):
    """The depth of the stack after the word that ends at `offset`. In an inline it is `relative`."""

    offset: int
    least: float
    most: float
    relative: bool = False


class StackTally:
    """The count over one sequence so far. Its numbers mean what those of a `StackEffect` do."""

    __slots__ = ("demands", "depths", "least", "most", "prints", "surely_takes", "takes")

    def __init__(self) -> None:
        self.takes: float = 0
        self.surely_takes: float = 0
        self.least: float = 0
        self.most: float = 0
        self.prints = False
        self.demands: list[DepthDemand] = []
        self.depths: list[Depth] = []

    def apply(self, word: LclWord, effect: StackEffect) -> None:
        takes, surely_takes, least, most, _, prints, _ = effect
        if takes > self.most:
            needed = surely_takes - self.most
            if needed > self.surely_takes:
                self.surely_takes = needed
                self.demands.append(DepthDemand(word, surely_takes, needed, True))
            self.takes = max(self.takes, takes - self.most)
        self.least += least
        self.most += most
        self.prints = self.prints or prints

    def include(self, inner: "StackTally", *, surely: bool, base: int = 0) -> None:
        """Take over the demands and depths of a sequence that starts here, but not its change of depth."""
        self.prints = self.prints or inner.prints
        self.takes = max(self.takes, inner.takes - self.most)
        for word, takes, depth, always in inner.demands:
            if depth - self.most > self.surely_takes:
                self.demands.append(
                    DepthDemand(word.shifted(base), takes, depth - self.most, surely and always)
                )
        if surely:
            self.surely_takes = max(self.surely_takes, inner.surely_takes - self.most)
        self.depths += [
            Depth(offset + base, least + self.least, most + self.most)
            for offset, least, most, _ in inner.depths
        ]

    def follow_with(self, inner: "StackTally", base: int = 0) -> None:
        self.include(inner, surely=True, base=base)
        self.least += inner.least
        self.most += inner.most


class _ChunkContext(NamedTuple):
    """What a chunk finds at its start: the effects of its free names, its spoilt registers and its values."""

    meanings: tuple[StackEffect, ...]
    spoilt: int
    top: TopValues


class _ChunkCounts(dict[_ChunkContext, "tuple[StackCounter, StackTally]"]):
    """The counts of one chunk in its latest contexts, and what it needs to know of a context."""

    def __init__(self, chunk: Chunk) -> None:
        bindings = chunk_bindings(chunk)
        self.free_names = list(bindings.free)
        self.defined_names = [definition.name.text for _, definition in bindings.definitions]
        self.registers = sum({REGISTER_BITS.get(word.plain, 0) for word in chunk.words})
        self.values_read = values_read(chunk)
        self.length = chunk.words[-1].end


class StackCounter:
    """Walks a file or a chunk. With `traced`, it also records the depth after each word in that span.

    `effects` has one for each definition. A register is spoilt if the original compiler's code would have
    overwritten it since the program stored in it. Sets of registers are made of `REGISTER_BITS`.
    """

    def __init__(
        self, names: dict[str, StackEffect], traced: Span | None = None, top: TopValues = _NO_VALUES
    ) -> None:
        self.findings: list[Finding] = []
        self.effects: list[StackEffect] = []
        self.depths: list[Depth] = []
        self.written = 0
        self.first_reads: dict[int, LclWord] = {}
        self.spoilt_reads: dict[int, LclWord] = {}
        self._names = names
        self._parameters: set[str] = set()
        self._traced = traced
        self._spoilt = 0
        self._values = KnownValues(self.findings, top)

    def count_file(self, nodes: list[LclNode]) -> None:
        tally = self._sequence(nodes)
        self._settle(tally, None)
        if (idle_load := self._values.idle_load()) and tally.least > 0:
            message = "this loads, and the number before the address is never used"
            self._report(codes.FORTH_ORDER, idle_load, message, "to store, write `mem 5 @`")
        if tally.least > 0 and not tally.demands and tally.least == tally.most and (last := last_word(nodes)):
            message = f"the program ends with {_values(tally.least)} on the stack"
            self._report(codes.LEFTOVER_VALUES, last, message, "print a value with `.`, or `drop` it")

    def _report(self, code: Code, word: LclWord, message: str, help: str) -> None:
        self.findings.append(Finding(word.span, code, message, help))

    def _sequence(self, nodes: list[LclNode]) -> StackTally:
        self._values.forget()
        return self._count(nodes)

    def _count(self, nodes: list[LclNode]) -> StackTally:
        tally = StackTally()
        values = self._values
        for node in nodes:
            if isinstance(node, LclWord):
                effect = self._effect(node)
                values.run(node, effect)
                tally.apply(node, effect)
                self._spoilt |= effect.spoils
                if node.plain in REGISTER_BITS:
                    self._register(node)
                if self._traced:
                    self._trace(tally, node)
                continue
            if isinstance(node, PlacedChunk):
                self._chunk(tally, node)
                continue
            if isinstance(node, Branch):
                self._branch(tally, node)
            elif isinstance(node, Definition):
                self._definition(node)
            else:
                self._loop(tally, node)
            values.forget()
        return tally

    def _effect(self, word: LclWord) -> StackEffect:
        if word.kind == BUILTIN:
            return BUILT_IN[word.plain]
        if word.kind == NUMBER or word.text in self._parameters:
            return PUSH
        return self._names.get(word.text, UNKNOWN)

    def _trace(self, tally: StackTally, word: LclWord) -> None:
        if self._traced:
            tally.depths.append(Depth(word.end, tally.least, tally.most))

    def _register(self, word: LclWord) -> None:
        bit = REGISTER_BITS[word.plain]
        if word.plain[0] == "@":
            self.written |= bit
            self._spoilt &= ~bit
        else:
            self.first_reads.setdefault(bit, word)
            if self._spoilt & bit:
                self.spoilt_reads.setdefault(bit, word)

    def _chunk(self, tally: StackTally, placed: PlacedChunk) -> None:
        chunk, base = placed.chunk, placed.start
        if (counts := _BY_CHUNK.get(chunk)) is None:
            counts = _BY_CHUNK[chunk] = _ChunkCounts(chunk)
        inner, inner_tally = self._count_chunk(placed, counts)
        tally.follow_with(inner_tally, base)
        if inner.findings or inner.depths:
            self.findings += [found.shifted(base) for found in inner.findings]
            self.depths += [depth._replace(offset=depth.offset + base) for depth in inner.depths]
        self.effects += inner.effects
        self._names.update(zip(counts.defined_names, inner.effects, strict=True))
        self._values.take_back(inner._values, base)
        self._spoilt = self._spoilt & ~counts.registers | inner._spoilt
        self.written |= inner.written
        if counts.registers:
            for ours, theirs in (
                (self.first_reads, inner.first_reads),
                (self.spoilt_reads, inner.spoilt_reads),
            ):
                for bit in theirs.keys() - ours.keys():
                    ours[bit] = theirs[bit].shifted(base)

    def _count_chunk(self, placed: PlacedChunk, counts: _ChunkCounts) -> "tuple[StackCounter, StackTally]":
        chunk, base = placed.chunk, placed.start
        parameters, names = self._parameters, self._names
        context = _ChunkContext(
            tuple([PUSH if name in parameters else names.get(name, UNKNOWN) for name in counts.free_names]),
            self._spoilt & counts.registers,
            self._values.hand_over(counts.values_read).shifted(-base),
        )
        traced = self._traced and base <= self._traced.end and self._traced.start <= base + counts.length
        if not traced and (known := counts.get(context)):
            return known
        meanings = dict(zip(counts.free_names, context.meanings, strict=True))
        inner = StackCounter(meanings, self._traced if traced else None, context.top)
        inner._spoilt = context.spoilt
        result = inner, inner._count(chunk.nodes)
        if not traced:
            if len(counts) >= _REMEMBERED_RESULTS:
                counts.clear()
            counts[context] = result
        return result

    def _test(self, tally: StackTally, word: LclWord) -> None:
        tally.apply(word, TEST)
        self._spoilt |= TEST.spoils
        self._trace(tally, word)

    def _branch(self, tally: StackTally, branch: Branch) -> None:
        self._test(tally, branch.opener)
        spoilt = self._spoilt
        first = self._sequence(branch.first)
        has_else = branch.middle.kind == "else"
        if has_else:
            self._trace(tally, branch.middle)
        spoilt, self._spoilt = self._spoilt, spoilt
        second = self._sequence(branch.second)
        self._spoilt |= spoilt
        tally.include(first, surely=False)
        tally.include(second, surely=False)
        tally.surely_takes = max(
            tally.surely_takes, min(first.surely_takes, second.surely_takes) - tally.most
        )
        tally.least += min(first.least, second.least)
        tally.most += max(first.most, second.most)
        self._trace(tally, branch.closer)
        if first.least == first.most and second.least == second.most and first.least != second.least:
            other = (
                f"the `else` branch {_change(second.least)}" if has_else else "there is no `else` to match"
            )
            message = f"this `if` {_change(first.least)}, but {other}"
            help = "the words after `end` cannot know how many values they find"
            self._report(codes.UNBALANCED_BRANCHES, branch.opener, message, help)

    def _loop(self, tally: StackTally, loop: Loop) -> None:
        condition = self._sequence(loop.condition)
        always = self._values.top_is_true()
        self._test(condition, loop.middle)
        spoilt = self._spoilt
        body = self._sequence(loop.body)
        self._spoilt |= spoilt
        self._values.check_loop_step(loop)
        least, most = condition.least + body.least, condition.most + body.most
        if most > 0:
            # A word that the first round may skip can find what later rounds have piled up.
            for inner in condition, body:
                inner.demands = [demand for demand in inner.demands if demand.surely]
        one_round = StackTally()
        self._trace(one_round, loop.opener)
        one_round.follow_with(condition)
        one_round.include(body, surely=False)
        if most < 0:
            again = (demand._replace(depth=demand.depth - most, surely=False) for demand in condition.demands)
            one_round.demands += again
        fewer, more = -inf if least < 0 else 0, inf if most > 0 else 0
        one_round.depths = [Depth(at, low + fewer, high + more) for at, low, high, _ in one_round.depths]
        one_round.least += fewer
        one_round.most += more
        self._trace(one_round, loop.closer)
        tally.follow_with(one_round)
        if least == most:
            self._check_rounds(loop, least, always, one_round.prints)

    def _check_rounds(self, loop: Loop, change: float, always: bool, prints: bool) -> None:
        """Each round changes the depth by `change`. `always` says that the condition is a true constant."""
        if change:
            message = f"each round of this loop {_change(change)}"
            help = "`do` and comparisons use up their values; copy one with `dup` to keep it"
            self._report(codes.UNBALANCED_LOOP, loop.opener, message, help if change < 0 else "")
        elif always:
            code = endless_loop_code(prints)
            self._report(code, loop.opener, "this loop never ends", "its condition is always true")
            # What follows may lie in other chunks, so `checks` moves this from the `end` to those words.
            message, help = "this is never reached", "the loop before it never ends"
            self._report(codes.UNREACHABLE_CODE, loop.closer, message, help)
        elif never_changes(loop):
            message = "this loop never ends once it is entered"
            self._report(
                codes.ENDLESS_LOOP, loop.opener, message, "nothing in it changes what the condition tests"
            )

    def _definition(self, definition: Definition) -> None:
        self._parameters = {word.text for word in definition.parameters}
        outside, self._spoilt = self._spoilt, 0
        body = self._sequence(definition.body)
        last = last_word(definition.body)
        returns = last is not None and last.kind != "end" and self._effect(last).returns
        if definition.inline:
            effect = StackEffect(body.takes, body.surely_takes, body.least, body.most, returns, body.prints)
            self.depths += [depth._replace(relative=True) for depth in body.depths]
        else:
            takes = len(definition.parameters)
            effect = StackEffect(takes, takes, returns - takes, returns - takes, returns, body.prints)
            if last and self._is_unknown(last):
                effect = effect._replace(least=-takes)
            self._settle(body, definition)
            if last and not body.demands:
                self._check_result(definition, last, body, returns)
        self.effects.append(bounded(effect._replace(spoils=self._spoilt)))
        self._names[definition.name.text] = self.effects[-1]
        self._parameters = set()
        self._spoilt = outside

    def _is_unknown(self, word: LclWord) -> bool:
        return word.kind != "end" and self._effect(word) == UNKNOWN

    def _check_result(self, definition: Definition, last: LclWord, body: StackTally, returns: bool) -> None:
        name = quoted(definition.name.text)
        if returns and body.most < 1:
            message = f"{name} has no value left to return"
            self._report(
                codes.STACK_UNDERFLOW, last, message, f"{quoted(last.text)} makes it a returning function"
            )
        elif body.least > returns:
            if last.kind == "end" and isinstance([*without_chunks(definition.body[-1:])][-1], Branch):
                message = f"{name} returns nothing, because its last word is `end`"
                help = "to return the top value, finish with `0 +`"
                self.findings.append(Finding(last.span, codes.LOST_RESULT, message, help, "end 0 +"))
            elif returns:
                message = f"{name} leaves {_values(body.least)}, but only the top one is returned"
                self._report(codes.LEFTOVER_VALUES, last, message, "an inline can leave several values")
            else:
                message = (
                    f"{name} leaves {_values(body.least)}, but returns nothing after {quoted(last.text)}"
                )
                help = "to return the top value, finish with `0 +`"
                self.findings.append(
                    Finding(last.span, codes.LEFTOVER_VALUES, message, help, f"{last.text} 0 +")
                )

    def _settle(self, tally: StackTally, function: Definition | None) -> None:
        """Report on a stack that starts empty. KnownValues found missing count as there from then on."""
        supplied: float = 0
        supplies: list[tuple[int, float]] = []
        for word, takes, depth, _ in tally.demands:
            if depth > supplied:
                self._underflow(word, takes, takes - depth + supplied, function)
                supplied = depth
                supplies.append((word.start, supplied))
        self.depths += _with_supplies(sorted(tally.depths), sorted(supplies, reverse=True))

    def _underflow(self, word: LclWord, takes: float, found: float, function: Definition | None) -> None:
        holds = f"holds only {found:.0f}" if found > 0 else "is empty"
        stack = "the function's own stack" if function else "the stack"
        if word.plain == "@":
            help = "`@` stores, as in `mem 5 @`; to load, write `mem !`"
        elif function:
            help = "a function starts with an empty stack; name a parameter to push it, or use an inline"
        else:
            help = "`.`, `if`, `do` and comparisons use up their values; copy one with `dup` to keep it"
        message = f"{quoted(word.text)} needs {_values(takes)}, but {stack} {holds}"
        self._report(codes.STACK_UNDERFLOW, word, message, help)


_BY_FILE: WeakKeyDictionary[LclFile, StackCounter] = WeakKeyDictionary()
_BY_CHUNK: WeakKeyDictionary[Chunk, _ChunkCounts] = WeakKeyDictionary()


def stack_count(file: LclFile) -> StackCounter:
    """The counter that has walked the whole file."""
    if (counter := _BY_FILE.get(file)) is None:
        counter = StackCounter({})
        counter.count_file(file.nodes)
        _BY_FILE[file] = counter
    return counter


def _with_supplies(depths: list[Depth], supplies: list[tuple[int, float]]) -> Iterable[Depth]:
    supplied: float = 0
    for offset, least, most, _ in depths:
        while supplies and supplies[-1][0] < offset:
            supplied = max(supplied, supplies.pop()[1])
        yield Depth(offset, least + supplied, most + supplied)


def _values(number: float) -> str:
    return counted(int(number), "value")


def _change(by: float) -> str:
    return f"{'adds' if by > 0 else 'removes'} {_values(abs(by))}" if by else "keeps the depth"
