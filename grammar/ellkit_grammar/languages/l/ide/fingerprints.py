"""What a stretch's colours, symbols and folds rest on.

Most names are a parameter or a variable of their own body, which the lines and the headings around them show.
So a fingerprint holds those, the blocks and declarations that begin there, and the few other names.
"""

from collections.abc import Sequence

from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.text import Span


def fingerprints(file: LFile, spans: Sequence[Span]) -> list[object]:
    parsed, text = file.parsed, file.source.text
    lengths, declarations, unusual = parsed.structure.lengths, file.binder.declarations, _unusual_names(file)
    found: list[object] = []
    for span in spans:
        lines = parsed.lines_meeting(span)
        first, stop = parsed.first_places[lines.start], parsed.first_places[lines.stop]
        bodies: list[object] = []
        for body in parsed.bodies_meeting(range(first, stop)):
            # How far off its edges lie matters only where its heading is.
            edges = body.start - first, body.arrow - first, body.end - first
            bodies += (
                parsed.headings[body.number],
                edges if body.arrow >= first else min(body.end, stop) - first,
            )
            if names := unusual.get(body.number):
                own = text[span.start : span.end]
                bodies.append({name: kind for name, kind in names.items() if name in own})
                if not bodies[-1]:
                    bodies.pop()
        units = parsed.lines[lines.start : lines.stop], parsed.line_starts[lines.start] - span.start
        found.append((units, lengths[first:stop], declarations[first:stop], bodies))
    return found


def _unusual_names(file: LFile) -> dict[int, dict[str, str]]:
    """For each body, the names that stand for nothing there, or for another body's parameter."""
    graph, binder = file.graph, file.binder
    unusual: dict[int, dict[str, str]] = {}
    for number in graph.miscounted:
        for name in graph.summaries[number].callees:
            if name not in graph.declared:
                unusual.setdefault(number, {})[name] = "no function"
    for name, inheritors in graph.inheritors.items():
        for number in {*inheritors, *binder.families(name)}:
            owner = binder.owner(number, name)
            if owner is None or (owner != number and name in graph.summaries[owner].parameters):
                names = unusual.setdefault(number, {})
                names[name] = names.get(name, "") + ("no variable" if owner is None else "parameter")
    return unusual
