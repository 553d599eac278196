"""The analysis of an L-XML file. What a run does not need is imported when it is first asked for."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.facts import Block, Completions, Hint, Reference, Signature, Symbol, Token
from ellkit_grammar.files import Loader
from ellkit_grammar.language import Language
from ellkit_grammar.languages.l_xml.diagnostics.errors import structure_errors
from ellkit_grammar.languages.l_xml.syntax.lexer import ILLEGAL
from ellkit_grammar.languages.l_xml.syntax.parser import Scanned, scan
from ellkit_grammar.languages.l_xml.syntax.tree import BLANKS, path_to
from ellkit_grammar.languages.l_xml.vocabulary import BUILTIN_READS, BUILTIN_WRITES, BUILTINS
from ellkit_grammar.problems import Problem, quoted
from ellkit_grammar.text import Edit, Source, Span

if TYPE_CHECKING:
    from ellkit_grammar.languages.l_xml.binder import Names


class _Latest:
    """The last version of a file that was scanned."""

    scanned: Scanned | None = None


def analyse(language: Language, source: Source, loader: Loader) -> "XmlAnalysis":
    latest = loader.memo(source, _Latest)
    latest.scanned = scanned = scan(source, latest.scanned)
    return XmlAnalysis(language, XmlFile(source, scanned))


class XmlFile(FileAnalysis):
    def __init__(self, source: Source, scanned: Scanned) -> None:
        self.source = source
        self.document = scanned.document
        problems = scanned.problems + structure_errors(source, self.document)
        self._errors = sorted(problems, key=lambda problem: problem.span.start)

    @cached_property
    def names(self) -> "Names":
        from ellkit_grammar.languages.l_xml.binder import Names

        return Names(self.source, self.document)

    def errors(self) -> Iterable[Problem]:
        return self._errors

    def warnings(self) -> Iterable[Problem]:
        from ellkit_grammar.languages.l_xml.diagnostics.checks import warnings, warnings_beside_errors

        return warnings_beside_errors(self.source, self.document) if self._errors else warnings(self.names)

    def symbols(self) -> Iterable[Symbol]:
        return self.names.symbols()

    def references(self, span: Span) -> Iterable[Reference]:
        return self.names.references(span)

    def tokens(self, span: Span) -> Iterable[Token]:
        from ellkit_grammar.languages.l_xml.ide.hints import tokens

        return tokens(self.source, self.document, span)

    def statements(self, span: Span) -> Iterable[Span]:
        from ellkit_grammar.languages.l_xml.ide.hints import statements

        return statements(self.document, span)

    def blocks(self) -> Iterable[Block]:
        from ellkit_grammar.languages.l_xml.ide.hints import blocks

        return blocks(self.source, self.document, 0)

    def signature(self, offset: int) -> Signature | None:
        from ellkit_grammar.languages.l_xml.ide.hints import signature

        return signature(self.document, offset)

    def hints(self, span: Span) -> Iterable[Hint]:
        from ellkit_grammar.languages.l_xml.ide.hints import hints

        return hints(self.document, span)

    def completions(self, offset: int) -> Completions | None:
        from ellkit_grammar.languages.l_xml.ide.completion import completions

        return completions(self.names, offset)

    def layout(self, indent: str) -> Iterable[Edit]:
        from ellkit_grammar.languages.l_xml.ide.formatter import layout

        return layout(self.source, self.document, indent)

    def twin_spans(self, offset: int) -> Sequence[Span]:
        node, start = path_to(self.document, offset)[-1]
        spans = node.tag_names(start, self.source.text) if node.is_element and not node.damaged else []
        return spans if len(spans) == 2 and any(span.touches(offset) for span in spans) else ()


class XmlAnalysis(Analysis):
    def __init__(self, language: Language, file: XmlFile) -> None:
        super().__init__(language, [file])
        self.file = file

    def rename_obstacle(self, symbol: Symbol, new_name: str | None) -> str | None:
        from ellkit_grammar.languages.l_xml.usage import CALLS, NAME_MARKS

        names = self.file.names
        if symbol.kind == "variable":
            for builtin, name in {**BUILTIN_READS, **BUILTIN_WRITES}.items():
                if name in (symbol.name, new_name) and CALLS + builtin in names.facts:
                    return f"the builtin `{builtin}` uses the variable `{name}` by that name"
        mentions = names.mentions({mark + symbol.name for mark in NAME_MARKS[symbol.kind]})
        if any(mention.leaf.expanded for mention in mentions):
            return f"{quoted(symbol.name)} is also written inside an entity of the DOCTYPE"
        if new_name is None:
            return None
        if symbol.kind == "function" and new_name in BUILTINS:
            return f"`{new_name}` is a builtin, which would be called instead"
        if not new_name or new_name != new_name.strip(BLANKS):
            return "a name cannot be empty, or begin or end with white space"
        return "XML does not allow such characters" if re.search(f"[{ILLEGAL}]", new_name) else None
