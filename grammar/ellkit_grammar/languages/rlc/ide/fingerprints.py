"""What a stretch's colours, symbols and folds rest on: its bound statements, and the imports."""

from bisect import bisect_left
from collections.abc import Sequence

from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.text import Span


def fingerprints(file: RlcFile, spans: Sequence[Span]) -> list[object]:
    offered = {alias: other and other.scope.names for alias, other in file.aliases.items()}
    imports = [(index, index < file.body_start, bool(found.source)) for index, found in file.imports.items()]
    text, starts, tags = file.source.text, [*file.starts, None], [*file.tag_indexes, len(file.statements)]
    found: list[object] = []
    for span in spans:
        indexes = file.indexes(span)
        first, stop = indexes.start, indexes.stop
        # A statement may run over the stretch's edges, with comments in it.
        edges = text[starts[first] : span.start], text[span.end : starts[stop]]
        next_tag = tags[bisect_left(tags, stop)] - stop
        own_imports = (first, imports) if imports and first <= imports[-1][0] else None
        declares_tag = bisect_left(tags, first) < bisect_left(tags, stop)
        found.append((file.bound[first:stop], edges, declares_tag and next_tag, own_imports, offered))
    return found
