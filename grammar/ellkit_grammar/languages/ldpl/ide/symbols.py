"""Says what each piece of a line is: a keyword, a literal, or a name and what it stands for."""

from collections.abc import Iterable, Iterator

from ellkit_grammar.facts import Link, Reference, Role, Symbol, SymbolKind, Token
from ellkit_grammar.languages.ldpl.binder import Outline, Place
from ellkit_grammar.languages.ldpl.bodies import SubProcedure
from ellkit_grammar.languages.ldpl.datatypes import LIST, MAP, type_name
from ellkit_grammar.languages.ldpl.forms import CONSTANTS, NAME_KINDS, PREDECLARED, Form
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.languages.ldpl.syntax.declarations import declaration_of, looks_like_statement
from ellkit_grammar.languages.ldpl.syntax.formulas import Cut, cut_expression
from ellkit_grammar.languages.ldpl.syntax.lexer import TYPE_WORDS, Line, spans_of
from ellkit_grammar.languages.ldpl.syntax.operands import is_number, parts_of
from ellkit_grammar.languages.ldpl.syntax.parser import Statement, cut_formula, forms_for, slot_words
from ellkit_grammar.languages.ldpl.vocabulary import KEYWORDS, WORDS, entry_of
from ellkit_grammar.text import Source, Span

Mark = Token | Reference
_TYPE_ENTRIES = {"LIST": "LIST OF", "MAP": "MAP OF", "OF": "LIST OF"}


def symbols(file: LdplFile) -> list[Symbol]:
    outline = file.outline
    found = [variable_symbol(Place(outline, line)) for line in outline.sections.variables.values()]
    found += [label_symbol(Place(outline, line)) for line in outline.main.structure.labels.values()]
    for start, sub in outline.subs:
        found += [sub_symbol(outline, start, sub)] if sub.name else []
        found += [variable_symbol(Place(outline, start + line)) for line in sub.sections.variables.values()]
        found += [label_symbol(Place(outline, start + line)) for line in sub.structure.labels.values()]
    return sorted(found, key=lambda symbol: symbol.span)


def variable_symbol(place: Place) -> Symbol:
    outline, index = place
    line = outline.lines[index]
    datatype = declaration_of(line).type
    kind: SymbolKind = "container" if datatype[0] in (LIST, MAP) else "variable"
    noun = "variable"
    if found := outline.sub_at(index):
        is_parameter = index - found[0] in found[1].sections.parameters
        kind, noun = ("parameter", "parameter") if is_parameter else (kind, "local variable")
    detail = "EXTERNAL " * (line.keys[2:3] == ("EXTERNAL",)) + type_name(datatype)
    span, extent = outline.spans(index)[0], outline.extent(index)
    return Symbol(line.words[0], kind, outline.source, span, extent, noun, " ".join(line.words), detail)


def label_symbol(place: Place) -> Symbol:
    outline, index = place
    words, span = outline.lines[index].words, outline.spans(index)[1]
    return Symbol(words[1], "label", outline.source, span, outline.extent(index), "label", " ".join(words))


def sub_symbol(outline: Outline, start: int, sub: SubProcedure) -> Symbol:
    spans = outline.spans(start)
    last = next(at for at in reversed(range(len(sub.lines))) if sub.lines[at].words)
    name = Span(spans[sub.name_at].start, spans[sub.name_at].start + len(sub.spelling))
    extent = Span(spans[0].start, outline.extent(start + last).end)
    header, detail = " ".join(sub.lines[0].words), ", ".join(parameter_texts(sub))
    return Symbol(sub.spelling, "function", outline.source, name, extent, "sub-procedure", header, detail)


def parameter_texts(sub: SubProcedure) -> list[str]:
    pairs = zip(sub.parameter_names(), sub.types, strict=True)
    return [f"{name} IS {type_name(datatype)}" for name, datatype in pairs]


def variable_place(file: LdplFile, name: str, index: int) -> Place | None:
    """The declaration of the variable that a name means on a line. None for a predeclared one too."""
    found = file.outline.sub_at(index)
    if found and name in found[1].sections.variables:
        return Place(file.outline, found[0] + found[1].sections.variables[name])
    return file.program.global_named(name, file.outline)


def is_declaring(outline: Outline, index: int) -> bool:
    """Whether a line stands in the sections above the statements of its file or sub-procedure."""
    found = outline.sub_at(index)
    return 0 < index - found[0] < found[1].first if found else index < outline.first


class Marker:
    def __init__(self, file: LdplFile) -> None:
        self._file = file
        self._outline = file.outline
        self._symbols: dict[Place, Symbol] = {}
        self._index = 0

    def marks(self, indexes: Iterable[int]) -> Iterator[Mark]:
        outline = self._outline
        for self._index in indexes:
            line = outline.lines[self._index]
            if line.role == roles.QUOTED:
                yield from self._quoted_line()
                continue
            if line.words:
                yield from self._code(line, outline.spans(self._index))
            if "#" in line.text and (comment := line.comment(outline.source.line_starts[self._index])):
                yield Token(comment, "comment")

    def _quoted_line(self) -> Iterator[Mark]:
        source = self._outline.source
        line = Line(source.lines[self._index])
        if line.role == roles.END_QUOTE:
            spans = line.spans(source.line_starts[self._index])
            yield from (Token(span, "keyword", WORDS["END QUOTE"]) for span in spans)
        elif source.line_text(self._index):
            yield Token(source.line_span(self._index), "string")

    def _code(self, line: Line, spans: list[Span]) -> Iterable[Mark]:
        statement = self._outline.statement_at(self._index)
        if statement.form:
            return self._statement(line, spans, statement, statement.form)
        if line.role in roles.HEADERS or line.role == roles.END_SUB:
            entry = WORDS.get(roles.HEADERS.get(line.role) or " ".join(line.keys))
            return [Token(span, "keyword", entry) for span in spans]
        if line.role == roles.SUB and (found := self._outline.sub_at(self._index)):
            return self._sub_header(line, spans, *found)
        if line.role == roles.PREAMBLE and line.keys[1:2] != ("IS",):
            entry = WORDS["USING PACKAGE" if line.keys[0] == "USING" else line.keys[0]]
            pairs = zip(spans, line.keys, strict=True)
            return [
                Token(s, "keyword", entry) if key in entry.words else Token(s, "string") for s, key in pairs
            ]
        declaring = is_declaring(self._outline, self._index) and not looks_like_statement(line)
        if declaring or line.role == roles.DECLARATION:
            return self._declaration(line, spans)
        return self._broken(line, spans, statement)

    def _sub_header(self, line: Line, spans: list[Span], start: int, sub: SubProcedure) -> Iterator[Mark]:
        yield from (Token(spans[at], "keyword", WORDS[line.keys[at]]) for at in range(sub.name_at))
        if sub.name:
            symbol = sub_symbol(self._outline, start, sub)
            yield Reference(symbol.span, symbol, "declare")

    def _declaration(self, line: Line, spans: list[Span]) -> Iterator[Mark]:
        place = variable_place(self._file, line.keys[0], self._index)
        yield from self._variable(
            line.keys[0], spans[0], "declare" if place == (self._outline, self._index) else "read"
        )
        for key, span in zip(line.keys[1:], spans[1:], strict=True):
            if key == "IS":
                yield Token(span, "keyword", WORDS["IS"])
            elif key in TYPE_WORDS:
                word = key.removesuffix("S")
                yield Token(span, "type", WORDS[_TYPE_ENTRIES.get(word, word)])

    def _statement(self, line: Line, spans: list[Span], statement: Statement, form: Form) -> Iterator[Mark]:
        kinds, entry = dict(form.slots), entry_of(form)
        for at, keyword in enumerate(form.words):
            words = slot_words(form, at, len(spans))
            if keyword:
                yield Token(spans[words[0]], "keyword", entry)
                if form.target:
                    yield from self._sub(form.target, spans[words[0]], implicit=True)
            elif kinds[at] in NAME_KINDS:
                yield from self._name(statement, kinds[at], spans[words[0]])
            elif kinds[at] in ("cond...", "expr..."):
                yield from self._formula(line, kinds[at], words, spans[words[0]].start)
            else:
                for word in words:
                    yield from self._operand(
                        line.words[word], spans[word], "write" if kinds[at].isupper() else "read"
                    )

    def _formula(self, line: Line, kind: str, words: range, start: int) -> Iterator[Mark]:
        cut = cut_formula(line, kind, words, self._outline.scope_at(self._index).type_of)
        spans = token_spans(self._outline, self._index, cut, start)
        for token, text, span in zip(cut.kinds, cut.texts, spans, strict=True):
            if token == "VALUE":
                yield from self._operand(text, span, "read")
            else:
                entry = WORDS.get(text.upper()) or WORDS.get(text.upper().removeprefix("IS "))
                yield Token(span, "keyword" if text[-1].isalpha() else "operator", entry)

    def _name(self, statement: Statement, kind: str, span: Span) -> Iterator[Mark]:
        if kind == "label":
            if place := self._file.label_named(statement.name, self._index):
                declares = place == (self._outline, self._index)
                yield Reference(span, label_symbol(place), "declare" if declares else "call")
        elif kind == "sub" or (
            kind == "extern" and (found := self._file.program.subs.get(statement.name)) and found[2].external
        ):
            yield from self._sub(statement.name, span)

    def _sub(self, name: str, span: Span, implicit: bool = False) -> Iterator[Mark]:
        if found := self._file.program.subs.get(name):
            place = Place(*found[:2])
            if place not in self._symbols:
                self._symbols[place] = sub_symbol(*found)
            yield Reference(span, self._symbols[place], "call", implicit)

    def _broken(self, line: Line, spans: list[Span], statement: Statement) -> Iterator[Mark]:
        """A form whose keywords are all there still gives them their meaning."""
        scope = self._outline.scope_at(self._index)
        forms = forms_for(line, scope.created.matching(line.keys))
        form = next((form for form in forms if form.spells(line.keys)), None)
        if form and not any(kind in NAME_KINDS for _, kind in form.slots):
            yield from self._statement(line, spans, statement, form)
            return
        for at, (word, key, span) in enumerate(zip(line.words, line.keys, spans, strict=True)):
            if at == statement.name_at:
                yield from self._name(
                    statement, "label" if line.keys[0] in ("GOTO", "LABEL") else "sub", span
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
            elif key in CONSTANTS and not self._outline.scope_at(self._index).type_of(key):
                yield Token(within, "constant", WORDS[key])
            else:
                yield from self._variable(key, within, role)
            start, role = within.end + 1, "read"

    def _variable(self, name: str, span: Span, role: Role) -> Iterator[Mark]:
        if place := variable_place(self._file, name, self._index):
            if place not in self._symbols:
                self._symbols[place] = variable_symbol(place)
            yield Reference(span, self._symbols[place], role)
        elif name in PREDECLARED:
            nowhere, detail = Span(0, 0), type_name(PREDECLARED[name])
            source, noun = self._outline.source, "predeclared variable"
            symbol = Symbol(
                name, "variable", source, nowhere, nowhere, noun, f"{name} IS {detail}", detail, True
            )
            yield Reference(span, symbol, role)


def token_spans(outline: Outline, index: int, cut: Cut, start: int) -> list[Span]:
    """The places of a formula's tokens, the first of which is at `start`."""
    text, shift = outline.lines[index].text, outline.source.line_starts[index]
    spans = []
    for kind, token in zip(cut.kinds, cut.texts, strict=True):
        found = spans_of(text, token.split(" ") if kind == "RELATION" else [token], start - shift, shift)
        spans.append(Span(found[0].start, found[-1].end))
        start = found[-1].end
    return spans


def references(file: LdplFile, span: Span) -> Iterator[Reference]:
    return (mark for mark in Marker(file).marks(file.lines_at(span)) if isinstance(mark, Reference))


def tokens(file: LdplFile, span: Span) -> Iterator[Token]:
    return (mark for mark in Marker(file).marks(file.lines_at(span)) if isinstance(mark, Token))


def links(file: LdplFile) -> Iterable[Link]:
    for index, target in sorted(file.outline.includes.items()):
        if isinstance(target, Source):
            start, end = file.outline.spans(index)[-1]
            quotes = file.source.text[start] == '"'
            yield Link(Span(start + quotes, end - quotes), target)
