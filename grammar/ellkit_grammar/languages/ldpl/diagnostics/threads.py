"""Finds the loops that would hang a program with CALL PARALLEL, whose calls run to their end at once.

A loop is **stuck** if nothing that it runs can change a condition on which leaving it depends. Once it has
gone round, only another thread could end it. So stopping there never stops a program that would have ended.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.binder import BoundFile, BoundProgram, FileLine
from ellkit_grammar.languages.ldpl.bodies import Body, SubProcedure
from ellkit_grammar.languages.ldpl.datatypes import SCALARS
from ellkit_grammar.languages.ldpl.diagnostics.line_checks import review_statements
from ellkit_grammar.languages.ldpl.syntax.blocks import BlockStructure
from ellkit_grammar.languages.ldpl.syntax.statements import Flow
from ellkit_grammar.problems import Problem, listed, quoted

_WAY_OUT = "ellkit has no threads, and runs such a call to its end at once; use the original compiler"
_JUMPS = (Flow.RETURN, Flow.EXIT, Flow.GOTO)


class StuckLoop(NamedTuple):
    """`lines` count within the body. `awaited` are the variables whose change could end it."""

    body: Body
    lines: range
    awaited: frozenset[str]

    def in_words(self) -> str:
        names = listed(quoted(name.lower()) for name in sorted(self.awaited)[:4]) if self.awaited else ""
        return f"waits for another thread to change {names}" if names else "never ends"


class Threads:
    def __init__(self, program: BoundProgram) -> None:
        self._program = program
        self._homes = {body: (bound, start) for bound in program.files for start, body in bound.bodies()}

    def refusals(self) -> dict[tuple[Body, int], str]:
        """The message for each line that would take a stuck loop round again."""
        started = [sub for body in self._homes for sub in self._called(body, body.parallel_calls)]
        threaded = self._reached(started)
        shared = {name for body in threaded for name in self._changed(body, range(len(body.lines)))}
        return {
            (body, index): f"this loop {loop.in_words()}, but ellkit runs CALL PARALLEL to its end at once"
            for body in self._homes
            for loop in self._stuck_loops(body)
            if body in threaded or loop.awaited & shared
            for index in self._ways_round(loop)
        }

    def problems(self, bound: BoundFile) -> Iterator[Problem]:
        """An error where the call is sure to be made and to hang, and otherwise a warning."""
        for start, body in bound.bodies():
            for index in body.parallel_calls:
                called = self._called(body, [index])
                loops = [loop for each in self._reached(called) for loop in self._stuck_loops(each)]
                if not loops:
                    continue
                loop = min(loops, key=lambda loop: not self._surely_hangs(loop, called[0]))
                is_sure = self._surely_hangs(loop, called[0]) and self._surely_runs(bound, body, index)
                home, first = self._homes[loop.body]
                yield Problem(
                    codes.ENDLESS_THREAD if is_sure else codes.STUCK_THREAD,
                    bound.extent(start + index),
                    f"CALL PARALLEL of {quoted(called[0].spelling)} would hang: a loop {loop.in_words()}",
                    _WAY_OUT,
                    related=FileLine(home, first + loop.lines[0]).note("the loop"),
                )

    def _surely_hangs(self, loop: StuckLoop, sub: Body) -> bool:
        is_forever = loop.body.structure.flows[loop.lines[0]] != Flow.WHILE
        return (
            is_forever and not loop.awaited and loop.body is sub and self._is_on_the_way(sub, loop.lines[0])
        )

    def _surely_runs(self, bound: BoundFile, body: Body, index: int) -> bool:
        earlier = [each.main for each in self._program.files[: self._program.files.index(bound)]]
        arrives = all(self._is_on_the_way(main, len(main.lines)) for main in earlier)
        return arrives and body is bound.main and self._is_on_the_way(body, index)

    def _is_on_the_way(self, body: Body, index: int) -> bool:
        """Whether a line lies in no block, and nothing above it can lead elsewhere."""
        nested = any(opener < index < closer for opener, closer in body.structure.ends.items())
        jumps = any(flow in _JUMPS for flow in body.structure.flows[:index])
        return not (nested or jumps or self._may_exit(body, range(index)))

    def _stuck_loops(self, body: Body) -> Iterator[StuckLoop]:
        structure = body.structure
        if not structure.sound or body.mistakes:
            return
        loops = [
            range(opener, closer + 1)
            for opener, closer in structure.ends.items()
            if structure.flows[opener] in (Flow.WHILE, Flow.FOREVER)
        ]
        loops += [
            range(structure.labels[name], at + 1)
            for at, name in structure.gotos
            if structure.labels.get(name, at) < at
        ]
        for lines in loops:
            awaited = self._deciding(body, lines)
            if awaited is not None and self._is_constant(body, lines, awaited):
                yield StuckLoop(body, lines, awaited)

    def _deciding(self, body: Body, lines: range) -> frozenset[str] | None:
        """The variables that decide whether a pass leaves the loop. None if more than variables do."""
        tests = _deciding_lines(body.structure, lines)
        if tests is None or self._may_exit(body, lines):
            return None
        if any(operand.type not in SCALARS for at in tests for operand in body.statements[at].operands):
            return None
        reviews = review_statements(body)
        names = frozenset(name for at in tests for name in reviews[at].uses if name)
        return names if names or len(tests) == 1 else None

    def _is_constant(self, body: Body, lines: range, names: frozenset[str]) -> bool:
        changed = self._changed(body, lines)
        for sub in self._reached(self._called(body, lines)):
            changed |= self._changed(sub, range(len(sub.lines))) - sub.sections.variables.keys()
        # A parameter may be another name for any variable.
        parameters = map(str.upper, body.parameter_names()) if isinstance(body, SubProcedure) else ()
        return names.isdisjoint(changed) and not (names and changed and (names | changed) & {*parameters})

    def _changed(self, body: Body, lines: range) -> set[str]:
        reviews = review_statements(body)
        passed = {
            each.name for at in lines if body.statements[at].name for each in body.statements[at].operands
        }
        return {operand.name for at in lines for operand in reviews[at].changes} | passed - {""}

    def _may_exit(self, body: Body, lines: range) -> bool:
        return any(Flow.EXIT in sub.structure.flows for sub in self._reached(self._called(body, lines)))

    def _called(self, body: Body, lines: Iterable[int]) -> list[SubProcedure]:
        calls = (body.statements[at] for at in lines if body.statements[at].action.startswith("call"))
        return [found[2] for found in map(self._program.callee, calls) if found]

    def _reached(self, subs: Iterable[SubProcedure]) -> list[SubProcedure]:
        reached = list(dict.fromkeys(subs))
        for sub in reached:
            reached += [each for each in {*self._called(sub, range(len(sub.lines)))} if each not in reached]
        return reached

    @staticmethod
    def _ways_round(loop: StuckLoop) -> list[int]:
        structure = loop.body.structure
        own = (at for at, opener in structure.loop_of.items() if opener == loop.lines[0])
        return [*(at for at in own if structure.flows[at] == Flow.CONTINUE), loop.lines[-1]]


def _deciding_lines(structure: BlockStructure, lines: range) -> list[int] | None:
    """The loop's first line, and those that test whether its ways out are taken.

    None if the loop can be entered in the middle, or has a way out that no test guards.
    """
    flows, first = structure.flows, lines[0]
    if not _has_one_entrance(structure, lines):
        return None
    jumps = [at for at in lines if flows[at] in _JUMPS or at in structure.loop_of]
    ways_out = [at for at in jumps if at != lines[-1] and not _stays_inside(structure, at, first)]

    def around(index: int) -> list[int]:
        return [opener for opener, end in structure.ends.items() if first < opener < index < end]

    if not all(map(around, ways_out)):
        return None
    blocks = {opener for at in (jumps if ways_out else lines[-1:]) for opener in around(at)}
    return [first, *(at for opener in blocks for at in (opener, *structure.arms.get(opener, ())))]


def _has_one_entrance(structure: BlockStructure, lines: range) -> bool:
    outer = (opener for opener in structure.ends if opener < lines[0])
    parts = (at for opener in outer for at in (*structure.arms.get(opener, ()), structure.ends[opener]))
    return Flow.LABEL not in structure.flows[lines[1] : lines.stop] and not any(at in lines for at in parts)


def _stays_inside(structure: BlockStructure, jump: int, first: int) -> bool:
    loop = structure.loop_of.get(jump, -1)
    return loop > first or (loop == first and structure.flows[jump] == Flow.CONTINUE)
