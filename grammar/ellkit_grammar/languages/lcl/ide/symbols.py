"""Symbols, references and tokens."""

from collections.abc import Callable, Iterable, Iterator

from ellkit_grammar.facts import Reference, Role, Symbol, Token, TokenKind
from ellkit_grammar.languages.lcl.diagnostics.stack_checks import stack_count
from ellkit_grammar.languages.lcl.effects import StackEffect
from ellkit_grammar.languages.lcl.model import LclFile, LclNameMeaning
from ellkit_grammar.languages.lcl.primitives import REGISTERS, SHUFFLES
from ellkit_grammar.languages.lcl.syntax.lexer import BAD, BUILTIN, KEYWORDS, NAME, NUMBER, LclWord
from ellkit_grammar.languages.lcl.syntax.parser import Definition
from ellkit_grammar.languages.lcl.vocabulary import BY_LABEL
from ellkit_grammar.text import Span


def symbols(file: LclFile, span: Span | None = None) -> Iterator[Symbol]:
    return symbols_named(file, bool, span)


def symbols_named(file: LclFile, wanted: Callable[[str], bool], span: Span | None = None) -> Iterator[Symbol]:
    for number in file.definitions_meeting(span or file.source.whole):
        base, definition = file.definitions[number]
        if definition.name.text and wanted(definition.name.text):
            yield _symbol(file, LclNameMeaning(number))
        for parameter in definition.parameters:
            if wanted(parameter.text):
                yield _symbol(file, LclNameMeaning(number, parameter.shifted(base)))


def _symbol(file: LclFile, meaning: LclNameMeaning) -> Symbol:
    base, definition = file.definitions[meaning.number]
    header = " ".join(word.text for word in (definition.opener, definition.name, *definition.parameters))
    if word := meaning.parameter:
        return Symbol(word.text, "parameter", file.source, word.span, word.span, "parameter", header)
    return Symbol(
        definition.name.text,
        "function",
        file.source,
        definition.name.span.shifted(base),
        file.extent(meaning.number),
        definition.noun,
        header,
        effect_text(definition, stack_count(file).effects[meaning.number]),
    )


def references(file: LclFile, span: Span) -> Iterator[Reference]:
    symbols: dict[LclNameMeaning, Symbol] = {}
    for word in file.words(span):
        if word.kind == NAME and (meaning := file.meaning(word.text, word.start)):
            symbol = symbols[meaning] = symbols.get(meaning) or _symbol(file, meaning)
            role: Role = "read" if meaning.parameter else "call"
            yield Reference(word.span, symbol, "declare" if symbol.span == word.span else role)
        elif _names_register(word):
            name, nowhere = word.plain[1:], Span(0, 0)
            symbol = Symbol(name, "variable", file.source, nowhere, nowhere, "register", name, "", True)
            yield Reference(
                Span(word.start + 1, word.end), symbol, "write" if word.text[0] == "@" else "read"
            )


def tokens(file: LclFile, span: Span) -> Iterable[Token]:
    found = [Token(comment, "comment") for comment in file.comments(span)]
    for word in file.words(span):
        if word.kind not in (NAME, BAD):
            place = Span(word.start, word.start + 1) if _names_register(word) else word.span
            found.append(Token(place, _token_kind(word), BY_LABEL.get(word.plain)))
    return sorted(found, key=lambda token: token.span)


def _names_register(word: LclWord) -> bool:
    return word.kind == BUILTIN and word.plain[1:] in REGISTERS


def _token_kind(word: LclWord) -> TokenKind:
    if word.kind in KEYWORDS:
        return "keyword"
    if word.kind == NUMBER:
        return "number"
    return "constant" if word.plain == "mem" else "builtin" if word.plain in SHUFFLES else "operator"


def effect_text(definition: Definition, effect: StackEffect) -> str:
    """A function's effect names its parameters in the order in which they are pushed."""
    if definition.inline:
        return effect.shown()
    names = [word.text for word in reversed(definition.parameters)]
    return " ".join(["(", *names, "--", *["result"] * effect.returns, ")"])
