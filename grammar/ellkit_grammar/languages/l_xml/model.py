"""One L-XML file: its tree and errors, and on request its names."""

from functools import cached_property
from typing import TYPE_CHECKING

from ellkit_grammar.languages.l_xml.syntax.parser import Scanned
from ellkit_grammar.languages.l_xml.syntax.schema import structure_errors
from ellkit_grammar.text import Source

if TYPE_CHECKING:
    from ellkit_grammar.languages.l_xml.binder import Names


class XmlFile:
    def __init__(self, source: Source, scanned: Scanned) -> None:
        self.source = source
        self.document = scanned.document
        problems = scanned.problems + structure_errors(source, self.document)
        self.errors = sorted(problems, key=lambda problem: problem.span.start)

    @cached_property
    def names(self) -> "Names":
        from ellkit_grammar.languages.l_xml.binder import Names

        return Names(self.source, self.document)

    @property
    def may_have_errors(self) -> bool:
        return bool(self.errors)
