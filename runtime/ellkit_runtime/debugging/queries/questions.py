"""The questions about one debugger's run.

Each method reads what it needs of the present at once, and returns the work that finds the answer. That work
is done in turns, between which the present is whole; see `turn`. Only one piece of work may be under way.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, TypeVar, cast

from ellkit_grammar.text import Location, Source
from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.expressions import Expression, visible_variables
from ellkit_runtime.debugging.inspection import VariablePath
from ellkit_runtime.debugging.queries.ancestry import Ancestry, enter_call
from ellkit_runtime.debugging.queries.calls import CallListing
from ellkit_runtime.debugging.queries.counts import Tally
from ellkit_runtime.debugging.queries.listing import Page, RunEvent
from ellkit_runtime.debugging.queries.origin import OriginSearch, ValueOrigin
from ellkit_runtime.debugging.queries.output import OutputListing, OutputMark
from ellkit_runtime.debugging.queries.passes import PassListing
from ellkit_runtime.debugging.queries.replay import Observer, Replay, RunFailure, Work
from ellkit_runtime.debugging.queries.targets import WriteTarget, target_of
from ellkit_runtime.debugging.queries.writes import WriteListing
from ellkit_runtime.debugging.stops import Site
from ellkit_runtime.machine import WARM_UP

Kept = TypeVar("Kept")

_SLICE_STATEMENTS = 1 << 16
_KEPT_LISTINGS = 64


class RunMarks(NamedTuple):
    """`output` has a bounded sample of the `total` statements that printed before the tick `end`."""

    end: int
    total: int
    output: Sequence[OutputMark]
    failure: RunFailure | None


class _Counting(Tally, Observer):
    def __init__(self, replay: Replay) -> None:
        super().__init__(replay.program)
        self.through = replay.history.oldest


class Questions:
    def __init__(
        self, debugger: Debugger, warm_up: int = WARM_UP, slice_statements: int = _SLICE_STATEMENTS
    ) -> None:
        self.debugger = debugger
        self.replay = Replay(debugger, warm_up, slice_statements)
        self._ancestry = Ancestry(self.replay)
        self._origins = OriginSearch(self.replay, self._ancestry)
        self._kept: dict[Hashable, object] = {}
        self._revision = self.revision

    @property
    def revision(self) -> tuple[int, int]:
        """It changes when what has been run does other than grow. Work must not go on across that."""
        return self.debugger.history.edits, self.debugger.history.oldest

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Work may be done in this context. Its place is kept for the next turn, unless it ends by raising.

        Work that is finished raises StopIteration.
        """
        if self._revision != self.revision:
            self._revision = self.revision
            self._kept.clear()
            self.replay.machine.forget_observers()
        self.replay.enter()
        try:
            yield
        except BaseException:
            self.give_up()
            raise
        self.replay.leave(park=True)

    def give_up(self) -> None:
        """Forget the place of work that will not be finished."""
        self.replay.leave(park=False)

    def output(self, start: int, count: int) -> Work[Page]:
        return (yield from self._output.page(start, count))

    def output_index(self, offset: int) -> Work[int]:
        return (yield from self._output.index_at(offset))

    def marks(self) -> Work[RunMarks]:
        listing = self._output
        total, _ = yield from listing.page(0, 0)
        return RunMarks(self.replay.end, total, listing.marks.kept, listing.failure)

    def writes(self, place: VariablePath, start: int, count: int) -> Work[Page]:
        return self._writes(self._target(place), self.debugger.machine.tick, start, count)

    def origin(self, place: VariablePath) -> Work[ValueOrigin | None]:
        return self._origins.of_target(self._target(place), self.debugger.machine.tick)

    def origin_of_result(self, call: int) -> Work[ValueOrigin | None]:
        return self._origins.of_result(call)

    def trace(self, site: Site, texts: Sequence[str], condition: str, start: int, count: int) -> Work[Page]:
        inspector = self.debugger.inspector
        variables = visible_variables(inspector, site.pcs[0])
        expressions = [Expression(text, inspector, variables) for text in texts]
        test = Expression(condition, inspector, variables) if condition.strip() else None
        listing = self._keep(
            ("trace", site.pcs, tuple(texts), condition),
            lambda: PassListing(self.replay, self._ancestry, site.pcs, expressions, test),
        )
        return (yield from listing.page(start, count))

    def calls(self, parent: int | None, start: int, count: int) -> Work[Page]:
        first, depth = self.debugger.history.oldest, 0
        if parent is not None and ("calls", parent) not in self._kept:
            first, depth = parent + 1, (yield from enter_call(self.replay, parent))
            machine = self.replay.machine
            machine.floor = depth - 1
            machine.settle()
            if machine.is_at_floor:
                return Page(0, [])
        listing = self._keep(
            ("calls", parent), lambda: CallListing(self.replay, self._ancestry, first, depth)
        )
        return (yield from listing.page(start, count))

    def counts(self, source: Source) -> Work[list[tuple[Location, int]]]:
        replay = self.replay
        counting = self._keep("counts", lambda: _Counting(replay))
        if counting.through < replay.end:
            yield from replay.seek(counting.through)
            replay.machine.namespace.update(counting.names)
            for _ in replay.run(counting, replay.end):
                counting.through = replay.machine.tick
                yield
        return counting.by_line(source)

    @property
    def _output(self) -> OutputListing:
        return self._keep("output", lambda: OutputListing(self.replay, self._ancestry))

    def _target(self, place: VariablePath) -> WriteTarget:
        return target_of(self.debugger.inspection, self.debugger.inspector, place)

    def _writes(self, target: WriteTarget, now: int, start: int, count: int) -> Work[Page]:
        """A variable of a call lives as long as that call, and a parameter's first write is the call."""
        key, first = ("writes", target, now if target.depth else None), self.debugger.history.oldest
        binding: RunEvent | None = None
        if key not in self._kept and (call := (yield from self._origins.call_of(target, now))):
            first, binding = call.entry, (yield from self._origins.binding(target, call))
        listing, bound = self._keep(
            key,
            lambda: (
                WriteListing(self.replay, self._ancestry, target, first, floor=target.depth - 1),
                [binding] if binding else [],
            ),
        )
        shown = bound[start : start + count]
        total, events = yield from listing.page(max(start - len(bound), 0), count - len(shown))
        return Page(total + len(bound), shown + events)

    def _keep(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        """What was learnt for a question stays for its next page, and for a run that has grown."""
        self._kept[key] = kept = self._kept.pop(key, None) or make()
        if len(self._kept) > _KEPT_LISTINGS:
            del self._kept[next(iter(self._kept))]
        return cast(Kept, kept)
