"""Answers the questions of the Analysis interface for an LCL file."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.facts import (
    Block,
    Completions,
    Hint,
    Reference,
    Role,
    Signature,
    Symbol,
    Token,
    TokenKind,
)
from ellkit_grammar.files import Loader
from ellkit_grammar.language import Language
from ellkit_grammar.languages.lcl.model import Meaning, Parsed
from ellkit_grammar.languages.lcl.syntax.incremental import Chunker
from ellkit_grammar.languages.lcl.syntax.lexer import (
    BAD,
    BUILTIN,
    KEYWORDS,
    NAME,
    NUMBER,
    REGISTERS,
    SHUFFLES,
    Word,
    scan,
)
from ellkit_grammar.languages.lcl.syntax.parser import Node, Part, sequences
from ellkit_grammar.problems import Problem, quoted
from ellkit_grammar.text import Edit, Source, Span

if TYPE_CHECKING:
    from ellkit_grammar.languages.lcl.stack import Counter


class LclFile(FileAnalysis):
    def __init__(self, parsed: Parsed) -> None:
        self.source = parsed.source
        self.parsed = parsed

    @cached_property
    def _counter(self) -> "Counter":
        from ellkit_grammar.languages.lcl.stack import Counter

        counter = Counter({})
        counter.count_file(self.parsed.nodes)
        return counter

    def errors(self) -> Iterable[Problem]:
        if not (self.parsed.recovery or self.parsed.bindings.bad or self.parsed.bindings.free):
            return ()
        from ellkit_grammar.languages.lcl.diagnostics.errors import errors

        return errors(self.parsed)

    def warnings(self) -> Iterable[Problem]:
        from ellkit_grammar.languages.lcl.diagnostics.checks import warnings

        return warnings(self.parsed, self._counter)

    def symbols(self) -> Iterator[Symbol]:
        for number, (base, definition) in enumerate(self.parsed.definitions):
            if definition.name.text:
                yield self._symbol(Meaning(number))
            for parameter in definition.parameters:
                yield self._symbol(Meaning(number, parameter.shifted(base)))

    def _symbol(self, meaning: Meaning) -> Symbol:
        from ellkit_grammar.languages.lcl.ide.completion import effect_text

        base, definition = self.parsed.definitions[meaning.number]
        header = " ".join(word.text for word in (definition.opener, definition.name, *definition.parameters))
        if word := meaning.parameter:
            return Symbol(word.text, "parameter", self.source, word.span, word.span, "parameter", header)
        return Symbol(
            definition.name.text,
            "function",
            self.source,
            definition.name.span.shifted(base),
            self.parsed.extent(meaning.number),
            definition.noun,
            header,
            effect_text(definition, self._counter.effects[meaning.number]),
        )

    def references(self, span: Span) -> Iterator[Reference]:
        symbols: dict[Meaning, Symbol] = {}
        for word in self.parsed.words(span):
            if word.kind == NAME and (meaning := self.parsed.meaning(word.text, word.start)):
                symbol = symbols[meaning] = symbols.get(meaning) or self._symbol(meaning)
                role: Role = "read" if meaning.parameter else "call"
                yield Reference(word.span, symbol, "declare" if symbol.span == word.span else role)
            elif _names_register(word):
                name, nowhere = word.plain[1:], Span(0, 0)
                symbol = Symbol(name, "variable", self.source, nowhere, nowhere, "register", name, "", True)
                yield Reference(
                    Span(word.start + 1, word.end), symbol, "write" if word.text[0] == "@" else "read"
                )

    def tokens(self, span: Span) -> Iterable[Token]:
        from ellkit_grammar.languages.lcl.vocabulary import BY_LABEL

        found = [Token(comment, "comment") for comment in self.parsed.comments(span)]
        for word in self.parsed.words(span):
            if word.kind not in (NAME, BAD):
                place = Span(word.start, word.start + 1) if _names_register(word) else word.span
                found.append(Token(place, _token_kind(word), BY_LABEL.get(word.plain)))
        return sorted(found, key=lambda token: token.span)

    def statements(self, span: Span) -> Iterable[Span]:
        return (word.span for word in self.parsed.words(span))

    def blocks(self) -> Iterable[Block]:
        comments = (span for span in self.parsed.comments(self.source.whole) if self.source[span][1] == "*")
        found = [Block(span, "comment") for span in comments]
        pending: list[tuple[int, list[Node]]] = [(0, self.parsed.nodes)]
        for base, nodes in pending:
            for node in nodes:
                if isinstance(node, Part):
                    pending.append((node.start, node.chunk.nodes))
                elif not isinstance(node, Word):
                    found.append(Block(Span(base + node.start, base + node.closer.end)))
                    pending += [(base, sequence) for sequence in sequences(node)]
        return sorted(found)

    def completions(self, offset: int) -> Completions | None:
        from ellkit_grammar.languages.lcl.ide.completion import completions

        return completions(self.parsed, self._counter.effects, offset)

    def signature(self, offset: int) -> Signature | None:
        from ellkit_grammar.languages.lcl.ide.completion import signature

        return signature(self.parsed, self._counter.effects, offset)

    def hints(self, span: Span) -> Iterable[Hint]:
        from ellkit_grammar.languages.lcl.ide.completion import hints

        return hints(self.parsed, span)

    def layout(self, indent: str) -> Iterable[Edit]:
        from ellkit_grammar.languages.lcl.ide.formatter import layout

        # Errors of structure that follow from a misspelt keyword are not reported, but leave no layout.
        return () if self.parsed.recovery else layout(self.parsed, indent)


class LclAnalysis(Analysis):
    def __init__(self, language: Language, source: Source, loader: Loader) -> None:
        self.parsed = Parsed(source, loader.memo(source, Chunker))
        super().__init__(language, [LclFile(self.parsed)])

    def rename_obstacle(self, symbol: Symbol, new_name: str | None) -> str | None:
        if symbol.predeclared:
            return "the registers have fixed names"
        if new_name is None:
            return None
        words = scan(new_name)[0]
        if len(words) != 1 or words[0].text != new_name or words[0].kind in (BAD, NUMBER):
            return "a name starts with a letter or `_`, and has no blanks"
        return None if words[0].kind == NAME else f"{quoted(new_name)} is one of the language's own words"


def _names_register(word: Word) -> bool:
    return word.kind == BUILTIN and word.plain[1:] in REGISTERS


def _token_kind(word: Word) -> TokenKind:
    if word.kind in KEYWORDS:
        return "keyword"
    if word.kind == NUMBER:
        return "number"
    return "constant" if word.plain == "mem" else "builtin" if word.plain in SHUFFLES else "operator"
