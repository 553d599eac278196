"""The checks that follow the jumps of one file: dead code, endless loops, and routines that are misused.

A **routine** is a tag to which some jump leads that comes back.
"""

from collections.abc import Iterator
from functools import cached_property

from ellkit_grammar.kit.checks import endless_loop_code
from ellkit_grammar.kit.flow import endless_loops, reachable
from ellkit_grammar.languages.rlc import codes
from ellkit_grammar.languages.rlc.binder import BoundStatement
from ellkit_grammar.languages.rlc.diagnostics.fixes import removing, report
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.parser import DECLARATIONS
from ellkit_grammar.problems import Problem, quoted
from ellkit_grammar.text import Span

_BOUNDARIES = frozenset(("tag", "exit", "break"))
_OBSERVABLE = frozenset(("print", "printc", "printnl", "printcnl", "input", "wait"))


def _steers(bound: BoundStatement) -> bool:
    return bound.target is not None or bound.statement.operation in _BOUNDARIES


def _steering(bound: BoundStatement) -> tuple[object, ...]:
    """All that the jumps depend on in a statement."""
    operation = bound.statement.operation
    return ((operation, bound.words[0] if operation == "tag" else bound.target),) if _steers(bound) else ()


class _Jumps:
    """A node is the file's start or a tag, with what follows up to the next tag. The last is the file's end.

    A jump that comes back is no edge: it is listed in `calls`, or in `foreign` if it leads to another file.
    """

    def __init__(self, file: RlcFile) -> None:
        self.node_of = {"start": 0} | {file.bound[i].words[0]: n for n, i in enumerate(file.tag_indexes, 1)}
        self.successors: list[list[int]] = []
        self.calls: list[tuple[int, int]] = []
        self.foreign: list[int] = []
        self.exits: list[int] = []  # nodes that can end the program, or leave the file for good
        self.breaks: dict[int, int] = {}  # the statement, by node
        self.dead_ends: dict[int, int] = {}  # the statement that control does not pass, by node
        self._connect(file)

    def _connect(self, file: RlcFile) -> None:
        node_of, dead_ends = self.node_of, self.dead_ends
        returns = file.dialect.foreign_jumps_come_back
        node = 0
        following: list[int] = []
        for index in file.series.where(_steers):
            bound = file.bound[index]
            target, operation = bound.target, bound.statement.operation
            if operation == "tag":
                if node not in dead_ends:
                    following.append(node + 1)
                self.successors.append(following)
                node, following = node + 1, []
            elif node in dead_ends:
                continue
            elif target is None:
                dead_ends[node] = index
                if operation == "break":
                    self.breaks[node] = index
                else:
                    self.exits.append(node)
            elif target.alias and (target.push or returns):
                self.foreign.append(node)
            elif target.push:
                self.calls.append((node, node_of[target.name]))
            else:
                if target.alias:
                    self.exits.append(node)
                else:
                    following.append(node_of[target.name])
                if operation == "goto":
                    dead_ends[node] = index
        self.successors += [following if node in dead_ends else [*following, node + 1], []]


class _LatestJumps:
    """Most edits leave a file's tags and jumps as they were."""

    key: object = None
    jumps: _Jumps


class JumpGraph:
    def __init__(self, file: RlcFile) -> None:
        self._file = file
        self._firsts = [file.body_start, *file.tag_indexes, len(file.bound)]
        latest, indexes = file.loader.memo(file.source, _LatestJumps), file.series.where(_steers)
        key = (
            indexes,
            file.tag_indexes,
            file.series.joined(_steering)[0],
            file.dialect.foreign_jumps_come_back,
        )
        if latest.key != key:
            latest.key, latest.jumps = key, _Jumps(file)
        self._jumps = latest.jumps

    def warnings(self, is_entry: bool) -> Iterator[Problem]:
        yield from self._unreachable()
        if is_entry and self._jumps.breaks:
            yield from self._breaks_without_call()
        for node, observable in self._loops:
            if not observable:
                yield self._loop(node, observable)

    def hints(self) -> Iterator[Problem]:
        yield from self._falling_through()
        for node, observable in self._loops:
            if observable:
                yield self._loop(node, observable)

    def _unreachable(self) -> Iterator[Problem]:
        file = self._file
        for node, index in self._jumps.dead_ends.items():
            first, last = index + 1, self._firsts[node + 1] - 1
            if first > last or any(
                file.statements[at].symbol in DECLARATIONS for at in range(first, last + 1)
            ):
                continue
            bound = file.bound[index]
            advice = "a statement here can be reached only through a tag"
            if bound.target and bound.target.alias:
                advice = "in dialect 3 a jump to another file comes back only with `.push`"
            span = Span(file.span_of(first).start, file.span_of(last).end)
            message = f"this cannot run, since the `{bound.statement.symbol}` before it never goes on"
            fixes = removing(file, first, last, "Remove the unreachable code")
            yield report(file, first, codes.UNREACHABLE_CODE, span, message, advice, fixes)

    @cached_property
    def _routines(self) -> set[int]:
        """The nodes to which some jump leads that comes back."""
        entered = {self._jumps.node_of[name] for name, returning in self._file.entered.items() if returning}
        return entered.union([callee for _, callee in self._jumps.calls])

    @cached_property
    def _foreign_exits(self) -> list[int]:
        """The nodes that call another file, if any of those can end the program."""
        files, seen = [self._file], set[RlcFile]()
        for file in files:
            new = {other for other in file.aliases.values() if other} - seen
            seen |= new
            files += new
        unknown = any(None in file.aliases.values() for file in files)
        ends = unknown or any(
            statement.symbol == "exit" for file in files[1:] for statement in file.statements
        )
        return self._jumps.foreign if ends else []

    def _leading_to(self, nodes: list[int], *, through_calls: bool) -> bytearray:
        predecessors: list[list[int]] = [[] for _ in self._jumps.successors]
        for node, following in enumerate(self._jumps.successors):
            for successor in following:
                predecessors[successor].append(node)
        for caller, callee in self._jumps.calls if through_calls else ():
            predecessors[callee].append(caller)
        return reachable(predecessors, nodes)

    def _breaks_without_call(self) -> Iterator[Problem]:
        def reached_breaks(reached: bytearray) -> list[int]:
            return [node for node in self._jumps.breaks if reached[node]]

        if not reached_breaks(reachable(self._jumps.successors, [0])):
            return
        # Nothing is certain after a call that may never come back.
        end = len(self._jumps.successors) - 1
        returning = self._leading_to([*self._jumps.breaks, end], through_calls=False)
        exiting = self._leading_to([*self._jumps.exits, *self._foreign_exits], through_calls=True)
        unsure = {caller for caller, callee in self._jumps.calls if exiting[callee] or not returning[callee]}
        unsure.update(self._foreign_exits)
        reached = reachable(
            [[] if n in unsure else nodes for n, nodes in enumerate(self._jumps.successors)], [0]
        )
        # A routine that is also run into may know, by a variable, when to leave by another way.
        other_way = reached[end] or any(reached[node] for node in self._jumps.exits)
        called = reachable(self._jumps.successors, self._routines)
        for node in reached_breaks(reached):
            if node not in unsure and not (other_way and called[node]):
                index = self._jumps.breaks[node]
                message = "this `break` can be reached with nothing to return to, which is a runtime error"
                advice = (
                    "it returns from a jump made with `.push`; leave a loop with `goto`, and stop with `exit`"
                )
                yield report(
                    self._file, index, codes.BREAK_WITHOUT_CALL, self._file.span_of(index), message, advice
                )

    @cached_property
    def _loops(self) -> list[tuple[int, bool]]:
        """The last node of each loop with no way out, and whether the loop reads, prints or waits."""
        successors, file = self._jumps.successors, self._file
        # Such a loop ends in a `goto` that leads backward, and jumps nowhere beyond it.
        if not any(successors[node] and max(successors[node]) <= node for node in self._jumps.dead_ends):
            return []
        entries = [0, *self._routines, *(self._jumps.node_of[name] for name in file.entered)]
        loops = endless_loops(
            successors, reachable(successors, entries), [*self._jumps.exits, *self._jumps.breaks]
        )
        if not loops:
            return []
        exiting = self._leading_to([*self._jumps.exits, *self._foreign_exits], through_calls=True)
        active = [
            node
            for node, first in enumerate(self._firsts[:-1])
            if any(
                statement.operation in _OBSERVABLE
                for statement in file.statements[first : self._firsts[node + 1]]
            )
        ]
        observable = self._leading_to(active + self._jumps.foreign, through_calls=True)
        return [(loop[-1], bool(observable[loop[0]])) for loop in loops if not exiting[loop[0]]]

    def _loop(self, node: int, observable: bool) -> Problem:
        file, index = self._file, self._jumps.dead_ends[node]
        code = endless_loop_code(observable)
        message = "no jump leaves this loop" + ("" if observable else ", and it neither reads nor prints")
        return report(file, index, code, file.span_of(index), message, "leave it with a conditional jump")

    def _falling_through(self) -> Iterator[Problem]:
        file, firsts = self._file, self._firsts
        # Tags side by side are names for one routine.
        open_above = [
            node
            for node in sorted(self._routines)
            if node and node - 1 not in self._jumps.dead_ends and firsts[node] > firsts[node - 1] + (node > 1)
        ]
        if not open_above:
            return
        # Only a routine, or the program from its start, counts as falling in.
        reached = reachable(self._jumps.successors, [0, *self._routines] if file.is_main else self._routines)
        for node in open_above:
            if reached[node - 1]:
                yield self._fall(firsts[node])

    def _fall(self, index: int) -> Problem:
        file = self._file
        message = f"the code above runs on into the routine {quoted(file.statements[index].operands[0])}"
        ending = "`break` or `exit`" if file.dialect.number == 3 else "a jump to a tag at the end of the file"
        advice = f"a tag does not stop the code before it: end that with {ending}"
        return report(file, index, codes.FALLS_THROUGH, file.fields_of(index)[1], message, advice)
