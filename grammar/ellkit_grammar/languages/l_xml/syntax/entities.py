"""Expands the entities that a DOCTYPE declares, within a budget."""

import re

from ellkit_grammar.languages.l_xml.syntax import libxml
from ellkit_grammar.problems import quoted

PREDEFINED = ("lt", "gt", "amp", "quot", "apos")

# The same order of size as libxml2 allows.
_FREE_CHARACTERS = 1_000_000
_GROWTH = 5
_MAX_DEPTH = 40

# Markup comes first, since references inside it are not content.
_MARKUP_OR_REFERENCE = r"""(?sx)
    <!--.*?(?:-->|\Z) | <!\[CDATA\[.*?(?:]]>|\Z) | <\?.*?(?:\?>|\Z)
    | <(?:[^<>"']|"[^<"]*"|'[^<']*')* | &([^\s&<;\#]+);"""


class BadEntity(Exception):
    """Its argument is the message for the user."""


class Entities:
    def __init__(self, doctype: str, document_size: int) -> None:
        self.declared = libxml.declared_entities(doctype) if doctype else {}
        self._budget = _FREE_CHARACTERS + _GROWTH * document_size
        self._expansions: dict[str, str] = {}

    @property
    def exhausted(self) -> bool:
        return self._budget < 0

    def use(self, name: str) -> str:
        """The content that one reference stands for. Raises BadEntity."""
        expansion = self._expansion(name, ())
        self._spend(len(expansion))
        return expansion

    def substituted(self, content: str, inside: tuple[str, ...] = ()) -> str:
        """Content without references to declared entities."""

        def replacement(match: re.Match[str]) -> str:
            if match[1] is None or match[1] in PREDEFINED:
                return match[0]
            expansion = self._expansion(match[1], inside)
            if inside:
                self._spend(len(expansion))
            # Text on the two sides of an entity's edge must not join into `]]>` or CRLF.
            front = "<!---->" if expansion[:1] in "]>\n" else ""
            return front + expansion + ("<!---->" if expansion.endswith(("]", "\r")) else "")

        return re.sub(_MARKUP_OR_REFERENCE, replacement, content) if self.declared else content

    def _expansion(self, name: str, inside: tuple[str, ...]) -> str:
        if name not in self._expansions:
            shown = quoted(f"&{name};")
            if name not in self.declared:
                raise BadEntity(f"the entity {shown} is not declared")
            content = self.declared[name]
            if content is None:
                raise BadEntity(f"{shown} is an external entity, and those are never loaded")
            if name in inside:
                raise BadEntity(f"the entity {shown} refers to itself")
            if len(inside) >= _MAX_DEPTH:
                raise BadEntity(f"entities are nested more than {_MAX_DEPTH} deep")
            self._expansions[name] = self.substituted(content, (*inside, name))
        return self._expansions[name]

    def _spend(self, characters: int) -> None:
        self._budget -= characters
        if self.exhausted:
            raise BadEntity("entities expand to far more text than the file holds")
