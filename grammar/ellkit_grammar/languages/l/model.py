"""One L file: its lines and blocks, and on request its scopes and symbols."""

from functools import cached_property
from typing import TYPE_CHECKING

from ellkit_grammar.languages.l.syntax.parsed import Memory, Parsed
from ellkit_grammar.text import Source

if TYPE_CHECKING:
    from ellkit_grammar.languages.l.binder import Binder
    from ellkit_grammar.languages.l.scopes import Scopes


class LFile:
    def __init__(self, source: Source, memory: Memory) -> None:
        self.source = source
        self.parsed = Parsed(source, memory)

    @cached_property
    def scopes(self) -> "Scopes":
        from ellkit_grammar.languages.l.scopes import Scopes

        return Scopes(self.parsed)

    @cached_property
    def binder(self) -> "Binder":
        from ellkit_grammar.languages.l.binder import Binder

        return Binder(self.scopes)

    @property
    def may_have_errors(self) -> bool:
        parsed = self.parsed
        broken = parsed.lex_marker or parsed.broken_lines or parsed.structure.faults
        return bool(broken) or 1 in map(len, parsed.headings)
