"""L-XML: programs written as XML elements."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ellkit_grammar.language import Language

if TYPE_CHECKING:
    from ellkit_grammar.analysis import Analysis
    from ellkit_grammar.files import Loader
    from ellkit_grammar.problems import Code
    from ellkit_grammar.text import Source
    from ellkit_grammar.vocabulary import Entry


class LXml(Language):
    id = "l-xml"
    name = "L-XML"
    extensions = (".l",)
    indent = "  "
    block_comment = ("<!--", "-->")
    completion_triggers = "</"

    def claims(self, text: str) -> bool:
        return text.lstrip().startswith("<")

    def analyse(self, main: "Source", loader: "Loader") -> "Analysis":
        from ellkit_grammar.languages.l_xml.analysis import analyse

        return analyse(self, main, loader)

    def vocabulary(self) -> Sequence["Entry"]:
        from ellkit_grammar.languages.l_xml.vocabulary import VOCABULARY

        return VOCABULARY

    def codes(self) -> Sequence["Code"]:
        from ellkit_grammar.languages.l_xml.codes import ALL

        return ALL

    def spell(self, name: str) -> str:
        from ellkit_grammar.languages.l_xml.syntax.literals import escaped

        return escaped(name)


LANGUAGE = LXml()
