"""One L file: its lines and blocks, and on request its call graph and symbols."""

from functools import cached_property
from typing import TYPE_CHECKING

from ellkit_grammar.languages.l.syntax.parsed import LParseCache, ParsedLines
from ellkit_grammar.text import Source

if TYPE_CHECKING:
    from ellkit_grammar.languages.l.binder import LBinder
    from ellkit_grammar.languages.l.call_graph import CallGraph, SummaryCache


class LFileCache:
    """What is kept from one version of a file to the next."""

    def __init__(self) -> None:
        self.parsing = LParseCache()
        self.summaries: SummaryCache = {}


class LFile:
    """Most programs run without their call graph and binder, so those are imported on first use."""

    def __init__(self, source: Source, cache: LFileCache) -> None:
        self.source = source
        self.parsed = ParsedLines(source, cache.parsing)
        self._cache = cache

    @cached_property
    def graph(self) -> "CallGraph":
        from ellkit_grammar.languages.l.call_graph import CallGraph

        return CallGraph(self.parsed, self._cache.summaries)

    @cached_property
    def binder(self) -> "LBinder":
        from ellkit_grammar.languages.l.binder import LBinder

        return LBinder(self.graph)

    @property
    def may_have_errors(self) -> bool:
        parsed = self.parsed
        broken = parsed.lex_marker or parsed.broken_lines or parsed.structure.mistakes
        return bool(broken) or 1 in map(len, parsed.headings)
