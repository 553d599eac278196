"""L's answers to the Analysis interface. Whatever running a program does not need is imported on request."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.facts import Block, Completions, Hint, Note, Reference, Signature, Symbol, Token
from ellkit_grammar.language import Language
from ellkit_grammar.languages.l.codes import LEX_FILE
from ellkit_grammar.languages.l.syntax import parser as forms
from ellkit_grammar.languages.l.syntax.parsed import Memory, Parsed
from ellkit_grammar.problems import Problem
from ellkit_grammar.text import Edit, Source, Span

if TYPE_CHECKING:
    from ellkit_grammar.languages.l.binder import Binder
    from ellkit_grammar.languages.l.scopes import Scopes


class LFile(FileAnalysis):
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

    def errors(self) -> Iterable[Problem]:
        parsed = self.parsed
        if parsed.lex_marker:
            message = "this looks like a lex or flex file, not an L program, so it is not checked"
            return [Problem(LEX_FILE, parsed.lex_marker, message, "both kinds of file end in `.l`")]
        if parsed.broken_lines or parsed.structure.faults or 1 in map(len, parsed.headings):
            from ellkit_grammar.languages.l.diagnostics.errors import syntax_errors

            return syntax_errors(parsed)
        return ()

    def warnings(self) -> Iterable[Problem]:
        from ellkit_grammar.languages.l.diagnostics.checks import warnings

        # While the blocks are in doubt, so is every name's scope.
        return () if self.parsed.structure.faults else warnings(self.scopes)

    def symbols(self) -> Iterable[Symbol]:
        return self.binder.symbols()

    def references(self, span: Span) -> Iterable[Reference]:
        return self.binder.references(span)

    def tokens(self, span: Span) -> Iterable[Token]:
        from ellkit_grammar.languages.l.ide.hints import tokens

        return tokens(self.parsed, span)

    def statements(self, span: Span) -> Iterator[Span]:
        parsed = self.parsed
        for place in parsed.places_meeting(span):
            mark, body = parsed.marks[place], parsed.body_at(place)
            if place <= body.arrow:
                if place == body.start:
                    yield parsed.span(place, body.arrow)
            elif mark in (forms.IF, forms.WHILE):
                has_condition = parsed.marks[place + 1 : place + 2] in tuple(forms.SIMPLE_STATEMENTS)
                yield parsed.span(place, place + has_condition)
            elif mark in forms.SIMPLE_STATEMENTS and parsed.marks[place - 1 : place] not in tuple("iw"):
                yield parsed.span(place)

    def blocks(self) -> Iterator[Block]:
        structure = self.parsed.structure
        for begin, start in structure.starts.items():
            yield Block(self.parsed.span(start, structure.ends[begin]))

    def completions(self, offset: int) -> Completions | None:
        from ellkit_grammar.languages.l.ide.completion import completions

        return None if self.parsed.lex_marker else completions(self.scopes, offset)

    def signature(self, offset: int) -> Signature | None:
        from ellkit_grammar.languages.l.ide.hints import signature

        return signature(self.scopes, offset)

    def hints(self, span: Span) -> Iterable[Hint]:
        from ellkit_grammar.languages.l.ide.hints import parameter_hints

        return parameter_hints(self.scopes, span)

    def note_at(self, offset: int) -> Note | None:
        return self.binder.note_at(offset)

    def layout(self, indent: str) -> Iterable[Edit]:
        from ellkit_grammar.languages.l.ide.formatter import layout

        return () if self.parsed.lex_marker else layout(self.parsed, indent)


class LAnalysis(Analysis):
    def __init__(self, language: Language, file: LFile) -> None:
        super().__init__(language, [file])
        self.file = file

    def rename_obstacle(self, symbol: Symbol, new_name: str | None) -> str | None:
        return self.file.binder.rename_obstacle(symbol, new_name)
