"""Says what each piece of a line is: a keyword, a literal, or a name and what it stands for."""

from collections.abc import Iterable, Iterator

from ellkit_grammar.facts import Link, Reference, Role, Symbol, SymbolKind, Token
from ellkit_grammar.languages.ldpl.binder import BoundFile, FileLine
from ellkit_grammar.languages.ldpl.bodies import SubProcedure
from ellkit_grammar.languages.ldpl.forms import CONSTANTS, PREDECLARED, LineForm, predeclared_in
from ellkit_grammar.languages.ldpl.ide.offers import entry_in, has_word
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.operand_kinds import (
    EXTERNAL_NAME,
    FORMULA_KINDS,
    LABEL_NAME,
    NAME_KINDS,
    SUB_NAME,
    OperandKind,
)
from ellkit_grammar.languages.ldpl.syntax.declarations import declaration_of
from ellkit_grammar.languages.ldpl.syntax.formulas import cut_expression
from ellkit_grammar.languages.ldpl.syntax.lexer import HEADERS, TYPE_WORDS, Line, LineRole, spans_of
from ellkit_grammar.languages.ldpl.syntax.operands import is_number, parts_of
from ellkit_grammar.languages.ldpl.syntax.parser import cut_formula, forms_for, slot_words
from ellkit_grammar.languages.ldpl.syntax.recovery import looks_like_statement
from ellkit_grammar.languages.ldpl.syntax.statements import Statement
from ellkit_grammar.languages.ldpl.vocabulary import KEYWORDS, WORDS, entry_of
from ellkit_grammar.text import Source, Span

Mark = Token | Reference
_TYPE_ENTRIES = {"LIST": "LIST OF", "MAP": "MAP OF", "OF": "LIST OF"}


def symbols(file: LdplFile, span: Span | None = None) -> list[Symbol]:
    bound, lines = file.bound, file.lines_at(span or file.source.whole)
    subs = bound.subs_meeting(lines)

    def places(start: int, declared: dict[str, int]) -> list[FileLine]:
        return [FileLine(bound, start + at) for at in declared.values() if start + at in lines]

    found = list(map(variable_symbol, places(0, bound.sections.variables)))
    for start, sub in subs:
        found += [sub_symbol(bound, start, sub)] if sub.name and start in lines else []
        found += map(variable_symbol, places(start, sub.sections.variables))
    for start, body in [(0, bound.main), *subs]:
        found += map(label_symbol, places(start, body.structure.labels))
    return sorted(found, key=lambda symbol: symbol.span)


def variable_symbol(place: FileLine) -> Symbol:
    bound, index = place
    line = bound.lines[index]
    datatype = declaration_of(line).type
    kind: SymbolKind = "container" if datatype.is_container else "variable"
    noun = "variable"
    if found := bound.sub_at(index):
        is_parameter = index - found[0] in found[1].sections.parameters
        kind, noun = ("parameter", "parameter") if is_parameter else (kind, "local variable")
    detail = "EXTERNAL " * (line.keys[2:3] == ("EXTERNAL",)) + datatype.name
    span, extent = bound.spans(index)[0], bound.extent(index)
    return Symbol(line.words[0], kind, bound.source, span, extent, noun, " ".join(line.words), detail)


def label_symbol(place: FileLine) -> Symbol:
    bound, index = place
    words, span = bound.lines[index].words, bound.spans(index)[1]
    return Symbol(words[1], "label", bound.source, span, bound.extent(index), "label", " ".join(words))


def sub_symbol(bound: BoundFile, start: int, sub: SubProcedure) -> Symbol:
    spans = bound.spans(start)
    last = next(at for at in reversed(range(len(sub.lines))) if sub.lines[at].words)
    name = Span(spans[sub.name_at].start, spans[sub.name_at].start + len(sub.spelling))
    extent = Span(spans[0].start, bound.extent(start + last).end)
    header, detail = " ".join(sub.lines[0].words), ", ".join(sub.parameter_texts())
    return Symbol(sub.spelling, "function", bound.source, name, extent, "sub-procedure", header, detail)


class _LineClassifier:
    """Turns lines into tokens, and into references where a name has a declaration."""

    def __init__(self, file: LdplFile) -> None:
        self._file = file
        self._bound = file.bound
        self._symbols: dict[FileLine, Symbol] = {}
        self._index = 0

    def marks(self, indexes: Iterable[int]) -> Iterator[Mark]:
        bound = self._bound
        for self._index in indexes:
            line = bound.lines[self._index]
            if line.role == LineRole.QUOTED:
                yield from self._quoted_line()
                continue
            if line.words:
                yield from self._code(line, bound.spans(self._index))
            if "#" in line.text and (comment := line.comment(bound.source.line_starts[self._index])):
                yield Token(comment, "comment")

    def _quoted_line(self) -> Iterator[Mark]:
        source = self._bound.source
        line = Line(source.lines[self._index])
        if line.role == LineRole.END_QUOTE:
            spans = line.spans(source.line_starts[self._index])
            yield from (Token(span, "keyword", WORDS["END QUOTE"]) for span in spans)
        elif source.line_text(self._index):
            yield Token(source.line_span(self._index), "string")

    def _code(self, line: Line, spans: list[Span]) -> Iterable[Mark]:
        statement = self._bound.statement_at(self._index)
        if statement.form:
            return self._statement(line, spans, statement, statement.form)
        if line.role in HEADERS or line.role == LineRole.END_SUB:
            entry = WORDS.get(HEADERS.get(line.role) or " ".join(line.keys))
            return [Token(span, "keyword", entry) for span in spans]
        if line.role == LineRole.SUB and (found := self._bound.sub_at(self._index)):
            return self._sub_header(line, spans, *found)
        if line.role == LineRole.PREAMBLE and line.keys[1:2] != ("IS",):
            entry = WORDS["USING PACKAGE" if line.keys[0] == "USING" else line.keys[0]]
            pairs = zip(spans, line.keys, strict=True)
            return [
                Token(s, "keyword", entry) if key in entry.words else Token(s, "string") for s, key in pairs
            ]
        declaring = self._bound.is_declaring(self._index) and not looks_like_statement(line)
        if declaring or line.role == LineRole.DECLARATION:
            return self._declaration(line, spans)
        return self._broken(line, spans, statement)

    def _sub_header(self, line: Line, spans: list[Span], start: int, sub: SubProcedure) -> Iterator[Mark]:
        # A header is also known by its END SUB, so its first word may be misspelt.
        words = zip(spans[: sub.name_at], line.keys, strict=False)
        yield from (Token(span, "keyword", WORDS.get(key)) for span, key in words)
        if sub.name:
            symbol = sub_symbol(self._bound, start, sub)
            yield Reference(symbol.span, symbol, "declare")

    def _declaration(self, line: Line, spans: list[Span]) -> Iterator[Mark]:
        place = self._file.variable_named(line.keys[0], self._index)
        yield from self._variable(
            line.keys[0], spans[0], "declare" if place == (self._bound, self._index) else "read"
        )
        for key, span in zip(line.keys[1:], spans[1:], strict=True):
            if key == "IS":
                yield Token(span, "keyword", WORDS["IS"])
            elif key in TYPE_WORDS:
                word = key.removesuffix("S")
                yield Token(span, "type", WORDS[_TYPE_ENTRIES.get(word, word)])

    def _statement(
        self, line: Line, spans: list[Span], statement: Statement, form: LineForm
    ) -> Iterator[Mark]:
        kinds, entry = dict(form.slots), entry_of(form)
        for at, keyword in enumerate(form.words):
            words = slot_words(form, at, len(spans))
            if keyword:
                yield Token(spans[words[0]], "keyword", entry)
                if form.target:
                    yield from self._sub(form.target, spans[words[0]], implicit=True)
            elif kinds[at] in NAME_KINDS:
                yield from self._name(statement, kinds[at], spans[words[0]])
            elif kinds[at] in FORMULA_KINDS:
                yield from self._formula(line, kinds[at], words, spans[words[0]].start)
            else:
                for word in words:
                    yield from self._operand(
                        line.words[word], spans[word], "write" if kinds[at].changed else "read"
                    )

    def _formula(self, line: Line, kind: OperandKind, words: range, start: int) -> Iterator[Mark]:
        cut = cut_formula(line, kind, words, self._bound.scope_at(self._index).type_of)
        spans = cut.spans(line, self._bound.source.line_starts[self._index], start)
        for token, text, span in zip(cut.kinds, cut.texts, spans, strict=True):
            if token == "VALUE":
                yield from self._operand(text, span, "read")
            else:
                entry = WORDS.get(text.upper()) or WORDS.get(text.upper().removeprefix("IS "))
                yield Token(span, "keyword" if text[-1].isalpha() else "operator", entry)

    def _name(self, statement: Statement, kind: OperandKind, span: Span) -> Iterator[Mark]:
        if kind is LABEL_NAME:
            if place := self._file.label_named(statement.name, self._index):
                declares = place == (self._bound, self._index)
                yield Reference(span, label_symbol(place), "declare" if declares else "call")
        elif kind is SUB_NAME:
            yield from self._sub(statement.name, span)
        elif kind is EXTERNAL_NAME and (found := self._file.program.callee(statement)):
            yield from self._sub(found[2].name, span)

    def _sub(self, name: str, span: Span, implicit: bool = False) -> Iterator[Mark]:
        if found := self._file.program.subs.get(name):
            place = FileLine(*found[:2])
            if place not in self._symbols:
                self._symbols[place] = sub_symbol(*found)
            yield Reference(span, self._symbols[place], "call", implicit)

    def _broken(self, line: Line, spans: list[Span], statement: Statement) -> Iterator[Mark]:
        """A form whose keywords are all there still gives them their meaning."""
        scope = self._bound.scope_at(self._index)
        forms = forms_for(line, scope.created.matching(line.keys))
        form = next((form for form in forms if form.spells(line.keys)), None)
        if form and not any(kind in NAME_KINDS for _, kind in form.slots):
            yield from self._statement(line, spans, statement, form)
            return
        for at, (word, key, span) in enumerate(zip(line.words, line.keys, spans, strict=True)):
            if at == statement.name_at:
                yield from self._name(
                    statement, LABEL_NAME if line.keys[0] in ("GOTO", "LABEL") else SUB_NAME, span
                )
            elif key in KEYWORDS and (at == 0 or not scope.type_of(key)):
                yield Token(span, "keyword", entry_of(forms[0]) if forms and not at else None)
            else:
                pieces = [word] if scope.type_of(key) else cut_expression([word]).texts
                for piece, within in zip(pieces, spans_of(word, pieces, 0, span.start), strict=True):
                    yield from self._operand(piece, within, "read")

    def _operand(self, word: str, span: Span, role: Role) -> Iterator[Mark]:
        start = span.start
        for part in parts_of(word):
            within, key = Span(start, start + len(part)), part.upper()
            if '"' in part:
                yield Token(within, "string")
            elif is_number(part):
                yield Token(within, "number")
            elif key in CONSTANTS and not self._bound.scope_at(self._index).type_of(key):
                yield Token(within, "constant", WORDS[key])
            else:
                yield from self._variable(key, within, role)
            start, role = within.end + 1, "read"

    def _variable(self, name: str, span: Span, role: Role) -> Iterator[Mark]:
        if place := self._file.variable_named(name, self._index):
            if place not in self._symbols:
                self._symbols[place] = variable_symbol(place)
            yield Reference(span, self._symbols[place], role)
        elif name in PREDECLARED and has_word(release := self._file.program.release, name):
            nowhere, detail = Span(0, 0), predeclared_in(release)[name].name
            source, noun = self._bound.source, "predeclared variable"
            symbol = Symbol(
                name, "variable", source, nowhere, nowhere, noun, f"{name} IS {detail}", detail, True
            )
            yield Reference(span, symbol, role)


def references(file: LdplFile, span: Span) -> Iterator[Reference]:
    return (mark for mark in _LineClassifier(file).marks(file.lines_at(span)) if isinstance(mark, Reference))


def tokens(file: LdplFile, span: Span) -> Iterator[Token]:
    found = (mark for mark in _LineClassifier(file).marks(file.lines_at(span)) if isinstance(mark, Token))
    release = file.program.release
    return (token._replace(entry=entry_in(release, token.entry)) for token in found) if release else found


def links(file: LdplFile) -> Iterable[Link]:
    for index, target in sorted(file.bound.includes.items()):
        if isinstance(target, Source):
            start, end = file.bound.spans(index)[-1]
            quotes = file.source.text[start] == '"'
            yield Link(Span(start + quotes, end - quotes), target)
