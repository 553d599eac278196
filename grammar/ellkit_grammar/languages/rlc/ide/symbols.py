"""Symbols, references, tokens and links, made on request from the bound statements."""

import os
from collections.abc import Callable, Iterable, Iterator
from heapq import merge

from ellkit_grammar.facts import Link, Reference, Role, Symbol, Token
from ellkit_grammar.kit.units import units_meeting
from ellkit_grammar.languages.rlc.binder import RlcOperand, meaning_of
from ellkit_grammar.languages.rlc.dialects import written
from ellkit_grammar.languages.rlc.imports import alias_of
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import pieces
from ellkit_grammar.languages.rlc.syntax.parser import DECLARATIONS
from ellkit_grammar.languages.rlc.vocabulary import FORMS, LENGTH, PUSH
from ellkit_grammar.text import Source, Span

_LONGEST_DECLARATION = 200


def symbol_at(file: RlcFile, index: int) -> Symbol:
    """What the statement declares."""
    statement = file.statements[index]
    name, span, extent = statement.operands[0], file.fields_of(index)[1], file.span_of(index)
    declaration = written(statement)
    if len(declaration) > _LONGEST_DECLARATION:
        declaration = declaration[:_LONGEST_DECLARATION] + "…"
    if statement.symbol == "let":
        return Symbol(name, "variable", file.source, span, extent, "variable", declaration, "number")
    if statement.symbol == "arr":
        return Symbol(
            name, "container", file.source, span, extent, "array", declaration, array_type(file, index)
        )
    return Symbol(name, "label", file.source, span, file.up_to_next_tag(index), "tag", declaration)


def array_type(file: RlcFile, index: int) -> str:
    length = meaning_of(file.statements[index]).length
    return "array" if length is None else f"array of {length}"


def file_symbol(source: Source) -> Symbol:
    name = alias_of(os.path.basename(source.path))
    return Symbol(name, "file", source, Span(0, 0), source.whole, "file", f"import | {name};")


def _named(file: RlcFile, name: str, as_tag: bool) -> Symbol | None:
    if name == "start" and as_tag and name not in file.tags:
        end = len(file.source.text)
        extent = (
            file.up_to_next_tag(file.body_start) if file.body_start < len(file.statements) else Span(end, end)
        )
        span = Span(extent.start, extent.start)
        return Symbol(name, "label", file.source, span, extent, "start of the file", "tag | start;")
    return symbol_at(file, file.declared[name]) if name in file.declared else None


def references(file: RlcFile, span: Span) -> Iterator[Reference]:
    for index in file.indexes(span):
        bound = file.bound[index]
        statement = bound.statement
        if statement.symbol == "import":
            if (found := file.imports.get(index)) and found.source:
                yield Reference(file.fields_of(index)[1], file_symbol(found.source), "read")
        elif statement.symbol in DECLARATIONS:
            if bound.words and bound.words[0]:
                symbol = symbol_at(file, index)
                yield Reference(symbol.span, symbol, "declare")
        else:
            fields = file.fields_of(index)
            for position, operand in enumerate(bound.operands):
                if operand.name or operand.alias:
                    written_to = position == 0 and statement.roles[:1] in (("place",), ("array",))
                    parts = file.parts_of(fields[position + 1], bound.words[position])
                    yield from _names_in(file, operand, parts, "write" if written_to else "read")


def _names_in(file: RlcFile, operand: RlcOperand, parts: list[Span], role: Role) -> Iterator[Reference]:
    if operand.alias:
        if other := file.aliases[operand.alias]:
            yield Reference(parts[0], file_symbol(other.source), "read")
            if symbol := _named(other, operand.name, as_tag=True):
                yield Reference(parts[1], symbol, "call" if symbol.kind == "label" else role)
    elif symbol := _named(file, operand.name, as_tag=operand.kind == "tag"):
        yield Reference(parts[0], symbol, "call" if symbol.kind == "label" else role)
        if operand.subscript:
            yield Reference(parts[1], symbol_at(file, file.declared[operand.subscript]), "read")


def tokens(file: RlcFile, span: Span) -> Iterator[Token]:
    parsed = file.parsed
    found = (token for index in file.indexes(span) for token in _tokens_of(file, index))
    code = (piece for token in found for piece in _without_comments(file, token))
    comments = (Token(parsed.comment_span(i), "comment") for i in units_meeting(parsed.comment_starts, span))
    return merge(code, comments, key=lambda token: token.span)


def _tokens_of(file: RlcFile, index: int) -> Iterator[Token]:
    bound = file.bound[index]
    form = FORMS.get(bound.statement.symbol)
    if form is None:
        return
    symbol, *fields = file.fields_of(index)
    yield Token(symbol, "builtin" if form.entry.category == "statement" else "keyword", form.entry)
    for span, word, operand in zip(fields, bound.words, bound.operands, strict=True):
        if not word:
            continue
        if form.entry.label == "import" or operand.kind in ("text", "character"):
            yield Token(span, "string")
        elif operand.kind == "number" and not operand.name:
            yield Token(span, "number")
        elif operand.kind == "number":
            yield Token(file.parts_of(span, word)[1], "constant", LENGTH)
        elif operand.kind == "element" and not operand.subscript:
            yield Token(file.parts_of(span, word)[1], "number")
        elif operand.kind == "tag" and operand.push:
            yield Token(file.parts_of(span, word)[-1], "keyword", PUSH)


def _without_comments(file: RlcFile, token: Token) -> Iterator[Token]:
    """A comment may stand in the middle of a word."""
    if ";;" not in file.source[token.span]:
        yield token
        return
    start = token.span.start
    for span in pieces(file.parsed.code[start : token.span.end].replace("\r", "\n"), start, "\n", -1):
        if span.start < span.end:
            yield token._replace(span=span)


def symbols(file: RlcFile, span: Span | None = None) -> Iterator[Symbol]:
    return (symbol_at(file, index) for index in file.among(file.declarations, span or file.source.whole))


def symbols_named(file: RlcFile, wanted: Callable[[str], bool]) -> Iterator[Symbol]:
    return (symbol_at(file, at) for at in file.declarations if wanted(file.statements[at].operands[0]))


def links(file: RlcFile) -> Iterable[Link]:
    for index, found in file.imports.items():
        if found.source:
            yield Link(file.fields_of(index)[1], found.source)
