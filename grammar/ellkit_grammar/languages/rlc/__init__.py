"""RLC: statements of the form `symbol | operand | operand;`, with tags and jumps across files."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ellkit_grammar.language import Language

if TYPE_CHECKING:
    from ellkit_grammar.analysis import Analysis
    from ellkit_grammar.files import Loader
    from ellkit_grammar.problems import Code
    from ellkit_grammar.text import Source
    from ellkit_grammar.vocabulary import Entry


class Rlc(Language):
    id = "rlc"
    name = "RLC"
    extensions = (".rlc",)
    line_comment = ";;"
    completion_triggers = "|./"
    has_imports = True

    def analyse(self, main: "Source", loader: "Loader") -> "Analysis":
        from ellkit_grammar.languages.rlc.analysis import RlcAnalysis

        return RlcAnalysis(self, main, loader)

    def vocabulary(self) -> Sequence["Entry"]:
        from ellkit_grammar.languages.rlc.vocabulary import ENTRIES

        return ENTRIES

    def codes(self) -> Sequence["Code"]:
        from ellkit_grammar.languages.rlc.codes import ALL

        return ALL

    def imports(self, source: "Source", loader: "Loader") -> Iterable["Source"]:
        from ellkit_grammar.languages.rlc.imports import imported_by

        return imported_by(source, loader)


LANGUAGE = Rlc()
