"""L: a small dynamically scoped language of 32-bit floats, strings and booleans."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ellkit_grammar.language import Language

if TYPE_CHECKING:
    from ellkit_grammar.analysis import Analysis
    from ellkit_grammar.files import Loader
    from ellkit_grammar.problems import Code
    from ellkit_grammar.text import Source
    from ellkit_grammar.vocabulary import Entry


class L(Language):
    id = "l"
    name = "L"
    extensions = (".l",)

    def claims(self, text: str) -> bool:
        return not text.removeprefix("\ufeff").lstrip().startswith("<")

    def analyse(self, main: "Source", loader: "Loader") -> "Analysis":
        from ellkit_grammar.languages.l.analysis import LAnalysis, LFile
        from ellkit_grammar.languages.l.syntax.parsed import Memory

        return LAnalysis(self, LFile(main, loader.memo(main, Memory)))

    def vocabulary(self) -> Sequence["Entry"]:
        from ellkit_grammar.languages.l.vocabulary import VOCABULARY

        return VOCABULARY

    def codes(self) -> Sequence["Code"]:
        from ellkit_grammar.languages.l.codes import ALL

        return ALL


LANGUAGE = L()
