"""Lists that are too long to keep: any page is found by a short replay, in bounded memory.

The woven code counts items by taking one off `skip`, and calls back only once that is used up. So all that
is not on the page passes at nearly full speed. The first replay leaves checkpoints, which say how many items
lie before some ticks; a later page starts at the nearest.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from ellkit_runtime.debugging.queries.ancestry import Ancestry, StatementStarts
from ellkit_runtime.debugging.queries.replay import Replay, Work, tick_of
from ellkit_runtime.engine.weaving import UNFUSE

#: More items than any run has. Counting down from it loses nothing in a float.
ENDLESS = 2.0**50
_PAGE_CHARACTERS = 1 << 23
_CHECKPOINTS = 2048


@dataclass
class RunEvent:
    """What the instruction `pc` did, at a depth of calls and before the statement at `tick` began.

    `moment` is that of its statement, which is further back than `tick - 1` if the statement made calls.
    """

    pc: int
    depth: int
    tick: int
    moment: int
    #: The rest of the item, under the names that the protocol has.
    details: dict[str, Any] = field(default_factory=dict)


class Page(NamedTuple):
    total: int
    events: list[RunEvent]


class Checkpoint(NamedTuple):
    tick: int
    items: int
    carried: Any = None


class _Timed(Protocol):
    @property
    def tick(self) -> int: ...


Timed = TypeVar("Timed", bound=_Timed)


class Spaced(Generic[Timed]):
    """At most about `limit` of the things that are added, evenly spread. The first and last always stay."""

    def __init__(self, limit: int) -> None:
        self.kept: list[Timed] = []
        self._limit = limit
        self._gap = 1

    def add(self, thing: Timed) -> None:
        kept = self.kept
        if len(kept) > 1 and kept[-1].tick - kept[-2].tick < self._gap:
            kept.pop()
        kept.append(thing)
        if len(kept) > self._limit:
            self.kept, self._gap = [], self._gap * 2
            for each in kept:
                self.add(each)


class RunListing(StatementStarts):
    """`skip` and `spare` name the machine's two counters in woven code."""

    def __init__(self, replay: Replay, ancestry: Ancestry, first: int, floor: int = -1) -> None:
        super().__init__(replay)
        (self.skip, self._skip), (self.spare, self._spare) = replay.machine.counters.items()
        self.events: list[RunEvent] = []
        self._ancestry = ancestry
        self._unplaced: list[RunEvent] = []
        self._wanted = self._room = 0
        self._skipped_to = 0.0
        self.cover(first, None, floor)

    def cover(self, first: int, last: int | None, floor: int) -> None:
        """List the items from one tick to another or the run's end, while calls are deeper than `floor`."""
        self._last = last
        self._floor = floor
        self._checkpoints = Spaced[Checkpoint](_CHECKPOINTS)
        self._checkpoints.add(Checkpoint(first, 0))
        self._closed = False

    def page(self, start: int, count: int) -> Work[Page]:
        events: list[RunEvent] = []
        if count and (start < self._frontier.items or not self._is_complete):
            known = self._checkpoints.kept
            nearest = known[bisect_right(known, start, key=lambda each: each.items) - 1]
            yield from self._scan(nearest, min(start - nearest.items, ENDLESS), count)
            events, unplaced = self.events, self._unplaced
            yield from self._count_all()
            calls = yield from self._ancestry.calls_from({event.depth for event in unplaced}, nearest.tick)
            for event in unplaced:
                event.moment = (
                    calls[event.depth].statement if event.depth in calls else self.replay.history.oldest
                )
        yield from self._count_all()
        self.events = self._unplaced = []
        return Page(self._frontier.items, events)

    def counted(self, report: str) -> str:
        """Code that counts one item, and runs `report` if the item belongs on the page."""
        return f"{self.skip} -= 1.0\nif {self.skip} < 0.0: {report}"

    def unfuse_for(self, items: str) -> str:
        """Code for the start of a shortcut, which gives way if one of so many items belongs on the page."""
        return f"if {self.skip} < {items}: {UNFUSE}"

    def add(self, pc: int, depth: int, reading: float, details: dict[str, Any]) -> RunEvent:
        """Put an item on the page. `reading` is the value of MOMENT."""
        start = self._statement_start(pc, depth, reading)
        event = RunEvent(pc, depth, tick_of(reading) + 1, tick_of(start or 0), details)
        if start is None:
            self._unplaced.append(event)
        self.events.append(event)
        self._room -= len(str(details))
        self._skip_next(0.0 if len(self.events) < self._wanted and self._room > 0 else ENDLESS)
        return event

    @property
    def _frontier(self) -> Checkpoint:
        return self._checkpoints.kept[-1]

    @property
    def _end(self) -> int:
        return self.replay.end if self._last is None else self._last

    @property
    def _is_complete(self) -> bool:
        return self._closed or self._frontier.tick >= self._end

    @property
    def _items(self) -> int:
        """How many lie before the place where the replay is."""
        return int(self._skipped_to - self._skip.cell_contents)

    @property
    def _page_is_ready(self) -> bool:
        return bool(self.events) and self._skip.cell_contents > ENDLESS / 2

    def _statement_start(self, pc: int, depth: int, reading: float) -> float | None:
        """None if the statement began before the scan did."""
        return self.begun.get(depth) if pc in self.layout.late else reading

    def _carried(self) -> Any:
        """What a scan must be told in order to start here."""
        return None

    def _begin_scan(self, carried: Any) -> None:
        """`carried` is None at the very start."""

    def _end_scan(self) -> None:
        """The machine is still where the scan ended."""

    def _after_slice(self) -> None:
        """The machine is at rest, or has failed."""

    def _skip_next(self, items: float) -> None:
        self._skipped_to, self._skip.cell_contents = self._items + items, float(items)

    def _count_all(self) -> Iterator[None]:
        if not self._is_complete:
            yield from self._scan(self._frontier, ENDLESS, 0)

    def _scan(self, checkpoint: Checkpoint, skip: float, wanted: int) -> Iterator[None]:
        """Replay from a checkpoint until so many items are found, or else to the end."""
        machine = self.replay.machine
        yield from self.replay.seek(checkpoint.tick)
        self.begun, self.events, self._unplaced = {}, [], []
        self._wanted, self._room = wanted, _PAGE_CHARACTERS
        self._skipped_to, self._skip.cell_contents = checkpoint.items + skip, float(skip)
        self._begin_scan(checkpoint.carried)
        for _ in self.replay.run(self, self._end, self._floor):
            self._after_slice()
            self._closed |= machine.is_at_floor
            if machine.tick > self._frontier.tick or self._items > self._frontier.items:
                self._checkpoints.add(Checkpoint(machine.tick, self._items, self._carried()))
            if self._page_is_ready:
                break
            yield
        self._end_scan()
