"""How often each line ran, for the debugger and for `ellkit run --coverage`."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ellkit_grammar.text import Location, Source
from ellkit_runtime.engine.weaving import Tap, lines
from ellkit_runtime.program import Program


class Tally(Tap):
    """The woven program needs `names` among its constants. A statement that fails counts as run."""

    def __init__(self, program: Program) -> None:
        self._instructions = program.instructions
        self._spans: list[range] = []
        self._counts: list[float] = []  # floats add up fastest
        self.names: dict[str, object] = {"tap_counts": self._counts}

    def plain(self, pc: int, code: str) -> str:
        return lines(self._counter(range(pc, pc + 1)), code)

    def fused(self, span: range, code: str) -> str:
        return lines(code, self._counter(span))

    def by_line(self, source: Source) -> list[tuple[Location, int]]:
        """For each line on which statements start: the first, and the count of the one that ran most."""
        by_pc = Counter[int]()
        for span, count in zip(self._spans, self._counts, strict=False):
            by_pc.update(dict.fromkeys(span, int(count)))
        # A loop's first line may be several instructions: one for entering, and one for each further pass.
        statements: dict[int, tuple[Location, int]] = {}
        for pc, (location, stop, *_) in enumerate(self._instructions):
            if stop and location.source.path == source.path:
                _, count = statements.get(location.span.start, (location, 0))
                statements[location.span.start] = location, count + by_pc[pc]
        rows: dict[int, list[tuple[Location, int]]] = defaultdict(list)
        for start in sorted(statements):
            rows[source.line_of(start)].append(statements[start])
        return [(row[0][0], max(count for _, count in row)) for row in rows.values()]

    def lcov(self, sources: Iterable[Source]) -> str:
        records = []
        for source in sources:
            counts = self.by_line(source)
            records += ["TN:", f"SF:{source.path}"]
            records += [f"DA:{source.line_of(at.span.start) + 1},{count}" for at, count in counts]
            records += [f"LF:{len(counts)}", f"LH:{sum(count > 0 for _, count in counts)}", "end_of_record"]
        return "\n".join(records) + "\n"

    def _counter(self, span: range) -> str:
        if not any(self._instructions[pc].stop for pc in span):
            return ""
        self._spans.append(span)
        self._counts.append(0.0)
        return f"tap_counts[{len(self._spans) - 1}] += 1.0"
