"""One L-XML file: its tree, the errors in its XML, and on request its symbols."""

from functools import cached_property

from ellkit_grammar.languages.l_xml.binder import XmlBinder
from ellkit_grammar.languages.l_xml.name_facts import NameIndex
from ellkit_grammar.languages.l_xml.syntax.parser import Scanned
from ellkit_grammar.problems import Problem
from ellkit_grammar.text import Source


class XmlFile:
    # Only the `errors` job can tell whether the elements make a program.
    may_have_errors = True

    def __init__(self, source: Source, scanned: Scanned, index: NameIndex) -> None:
        self.source = source
        self.document = scanned.document
        self.name_index = index
        self.xml_errors = scanned.problems
        self.all_errors: list[Problem] | None = None  # kept by that job, since the warnings ask again

    @cached_property
    def binder(self) -> XmlBinder:
        return XmlBinder(self.source, self.document, self.name_index)
