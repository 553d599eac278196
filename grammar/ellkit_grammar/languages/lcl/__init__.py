"""LCL, a stack language of 64-bit integers."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ellkit_grammar.language import Language

if TYPE_CHECKING:
    from ellkit_grammar.analysis import Analysis
    from ellkit_grammar.files import Loader
    from ellkit_grammar.problems import Code
    from ellkit_grammar.text import Source
    from ellkit_grammar.vocabulary import Entry


class Lcl(Language):
    id = "lcl"
    name = "LCL"
    extensions = (".lcl",)
    line_comment = "//"
    block_comment = ("/*", "*/")
    completion_triggers = "!@"

    def analyse(self, main: "Source", loader: "Loader") -> "Analysis":
        from ellkit_grammar.languages.lcl.analysis import LclAnalysis

        return LclAnalysis(self, main, loader)

    def vocabulary(self) -> Sequence["Entry"]:
        from ellkit_grammar.languages.lcl.vocabulary import ENTRIES

        return ENTRIES

    def codes(self) -> Sequence["Code"]:
        from ellkit_grammar.languages.lcl.codes import ALL

        return ALL


LANGUAGE = Lcl()
