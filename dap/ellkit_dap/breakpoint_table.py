"""The breakpoints that the client asked for, bound to whichever run is current."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from ellkit_dap.client import Client
from ellkit_dap.transport.wire import Message
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Location
from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.stops import Site
from ellkit_runtime.debugging.watching import Watch
from ellkit_runtime.values import Refusal

if TYPE_CHECKING:
    from ellkit_runtime.debugging.correspondence import Correspondence

_CHANGED = "the running program is older than this line; reload or restart to run the saved text"


class AtLine(NamedTuple):
    path: str
    line: int
    column: int | None


class AtFunction(NamedTuple):
    name: str


class AtData(NamedTuple):
    data_id: str


class Wish(NamedTuple):
    where: AtLine | AtFunction | AtData
    rules: Rules


class _Row(NamedTuple):
    wish: Wish
    breakpoint: Breakpoint | None
    description: Message

    @property
    def meaning(self) -> object:
        """What makes it the same breakpoint. A save can move a statement to another line."""
        where, rules = self.wish
        place = self.breakpoint.pcs if self.breakpoint and isinstance(where, AtLine) else where
        return place, rules, self.breakpoint is None


class BreakpointTable:
    def __init__(self, client: Client) -> None:
        #: What each data id that was handed out stands for.
        self.watches: dict[str, Watch] = {}
        self._client = client
        self._ids = count(1)
        self._groups: dict[object, list[_Row]] = {}

    @property
    def bound(self) -> list[Breakpoint]:
        return [row.breakpoint for rows in self._groups.values() for row in rows if row.breakpoint]

    def replace(
        self, group: object, wishes: Iterable[Wish], debugger: Debugger | None, origin: int
    ) -> list[Message]:
        """Set one group, such as a file's. Those that stay as they were keep their ids and hit counts."""
        kept = defaultdict(list)
        for row in self._groups.get(group, ()):
            kept[row.meaning].append(row)
        rows = []
        for wish in wishes:
            row = self._bind(next(self._ids), wish, debugger, origin)
            if kept[row.meaning]:
                old = kept[row.meaning].pop(0)
                row = _Row(wish, old.breakpoint, {**row.description, "id": old.description["id"]})
            rows.append(row)
        self._groups[group] = rows
        return [row.description for row in rows]

    def carry_over(self, old: Debugger, matching: "Correspondence") -> None:
        """Before a reload: have each line breakpoint ask for the place where its statement is now."""
        self._client.changed_files()  # A deleted statement is placed by the saved text.
        for rows in self._groups.values():
            for index, row in enumerate(rows):
                if row.breakpoint and isinstance(where := row.wish.where, AtLine):
                    location = old.machine.program.instructions[row.breakpoint.pcs[0]].location
                    site = matching.counterpart(location)
                    start = self._client.start(site.location if site else location)
                    column = None if where.column is None else start["column"]
                    wish = Wish(AtLine(where.path, start["line"], column), row.wish.rules)
                    rows[index] = row._replace(wish=wish)

    def rebind(self, debugger: Debugger) -> Iterator[Message]:
        """Move all to a new run. Yields the descriptions that have changed."""
        for rows in self._groups.values():
            for index, row in enumerate(rows):
                rows[index] = self._bind(row.description["id"], row.wish, debugger, -1)
                if rows[index].description != row.description:
                    yield rows[index].description

    def _bind(self, id: int, wish: Wish, debugger: Debugger | None, origin: int) -> _Row:
        description: Message = {"id": id, "verified": False}
        if isinstance(wish.where, AtLine):
            description["line"] = wish.where.line
        try:
            if debugger is None:
                raise Refusal("the program has not been launched yet")
            breakpoint, location = self._resolve(id, wish, debugger, origin)
        except Refusal as refusal:
            return _Row(wish, None, {**description, "message": str(refusal)})
        if location:
            start = self._client.range(location)
            description.update(source=self._client.source(location.source), line=start["line"])
            # Editors mark a breakpoint that has a column inside the line, which a plain one should not be.
            if isinstance(wish.where, AtLine) and wish.where.column is not None:
                description["column"] = start["column"]
        return _Row(wish, breakpoint, {**description, "verified": True})

    def _resolve(
        self, id: int, wish: Wish, debugger: Debugger, origin: int
    ) -> tuple[Breakpoint, Location | None]:
        inspector, rules = debugger.inspector, wish.rules
        match wish.where:
            case AtLine():
                site = self._site(wish.where, debugger)
                return Breakpoint(
                    id, "breakpoint", rules, inspector, origin=origin, pcs=site.pcs
                ), site.location
            case AtFunction(name):
                pcs = _first_stops(debugger, name)
                on_call = not inspector.entries_are_labels and debugger.stops.repeats(pcs)
                found = Breakpoint(
                    id, "function breakpoint", rules, inspector, origin=origin, pcs=pcs, on_call=on_call
                )
                return found, debugger.machine.program.instructions[pcs[0]].location
            case AtData(data_id):
                if data_id not in self.watches:
                    raise Refusal("this variable belongs to another run; set the breakpoint again")
                watch = self.watches[data_id]
                return Breakpoint(id, "data breakpoint", rules, inspector, origin=origin, watch=watch), None

    def _site(self, where: AtLine, debugger: Debugger) -> Site:
        source = self._client.find(debugger.analysis, where.path)
        if source is None:
            raise Refusal("this file is not part of the program")
        if not self._client.has_line(source, where.line):
            raise Refusal("no statement runs here or below")
        offset = self._client.offset(source, where.line, where.column)
        if offset is None:
            raise Refusal(_CHANGED)
        site = debugger.stops.nearest(source, offset, exact=where.column is not None)
        if site is None:
            raise Refusal("no statement runs here or below")
        if self._client.has_changed(site.location):
            raise Refusal(_CHANGED)
        return site


def _first_stops(debugger: Debugger, name: str) -> Sequence[int]:
    entries = list(debugger.inspector.entries(name.strip()))
    if not entries:
        raise Refusal(f"the program has nothing called {quoted(name)} to stop in")
    pcs = sorted({pc for entry in entries if (pc := debugger.stops.first_from(entry)) is not None})
    if not pcs:
        raise Refusal(f"{quoted(name)} has no statement to stop at")
    return pcs
