"""LDPL: the Standard and releases 1 to 5 of its compiler, as one language."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ellkit_grammar.language import Language

if TYPE_CHECKING:
    from ellkit_grammar.analysis import Analysis
    from ellkit_grammar.files import Loader
    from ellkit_grammar.problems import Code
    from ellkit_grammar.text import Source
    from ellkit_grammar.vocabulary import Entry


class Ldpl(Language):
    id = "ldpl"
    name = "LDPL"
    extensions = (".ldpl", ".lsc")
    line_comment = "#"
    completion_triggers = ':"/'
    has_imports = True

    def analyse(self, main: "Source", loader: "Loader") -> "Analysis":
        from ellkit_grammar.languages.ldpl.analysis import LdplAnalysis

        return LdplAnalysis(self, main, loader)

    def vocabulary(self) -> Sequence["Entry"]:
        from ellkit_grammar.languages.ldpl.vocabulary import ENTRIES

        return ENTRIES

    def codes(self) -> Sequence["Code"]:
        from ellkit_grammar.languages.ldpl.codes import ALL

        return ALL

    def imports(self, source: "Source", loader: "Loader") -> Iterable["Source"]:
        from ellkit_grammar.languages.ldpl.imports import included_files

        return included_files(source, loader)


LANGUAGE = Ldpl()
