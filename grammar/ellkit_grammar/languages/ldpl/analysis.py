"""LDPL behind the analysis interface. Only reading is done at once; the rest is imported when asked for."""

from collections.abc import Iterable, Iterator, Mapping

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.facts import Block, Completions, Hint, Link, Reference, Signature, Symbol, Token
from ellkit_grammar.files import Loader
from ellkit_grammar.kit.units import units_meeting
from ellkit_grammar.language import Language
from ellkit_grammar.languages.ldpl.binder import Outline, Place, Reading
from ellkit_grammar.languages.ldpl.bodies import Body
from ellkit_grammar.languages.ldpl.bodies import Signature as CallSignature
from ellkit_grammar.languages.ldpl.syntax.lexer import Line
from ellkit_grammar.languages.ldpl.syntax.operands import is_name
from ellkit_grammar.languages.ldpl.syntax.structure import Slip
from ellkit_grammar.problems import Problem, quoted
from ellkit_grammar.text import Edit, Source, Span


class LdplFile(FileAnalysis):
    def __init__(self, program: Reading, outline: Outline, offered: set[CallSignature]) -> None:
        self.source = outline.source
        self.program = program
        self.outline = outline
        self._offered = offered

    def label_named(self, name: str, index: int) -> Place | None:
        """The label that a GOTO on this line means."""
        if found := self.outline.sub_at(index):
            line = found[1].structure.labels.get(name)
            return None if line is None else Place(self.outline, found[0] + line)
        return self.program.labels.get(name)

    def errors(self) -> Iterable[Problem]:
        slips = list(self.outline.slips)
        bodies: list[tuple[int, Body]] = [(0, self.outline.main), *self.outline.subs]
        for start, body in bodies:
            if body.slips or body.structure.gotos or not self._offered.issuperset(body.calls.values()):
                slips += self._slips_of(start, body)
        if not slips:
            return ()
        from ellkit_grammar.languages.ldpl.diagnostics.cascades import problems_of

        return problems_of(self, slips)

    def _slips_of(self, start: int, body: Body) -> Iterator[Slip]:
        yield from (slip.shifted(start) for slip in body.slips)
        yield from (
            Slip(start + at, "bad-call") for at, call in body.calls.items() if call not in self._offered
        )
        for at, name in body.structure.gotos:
            label = self.label_named(name, start + at)
            if label is None:
                yield Slip(start + at, "unknown-label")
                continue
            structure = (body if label.outline is self.outline else label.outline.main).structure
            guard = structure.guards.get(name)
            inside = guard is not None and guard < at < structure.ends.get(guard, len(body.lines))
            if guard is not None and not (inside and structure is body.structure):
                yield Slip(start + at, "bad-jump")

    def warnings(self) -> Iterable[Problem]:
        from ellkit_grammar.languages.ldpl.diagnostics.checks import warnings

        return warnings(self)

    def symbols(self) -> Iterable[Symbol]:
        from ellkit_grammar.languages.ldpl.ide.symbols import symbols

        return symbols(self)

    def references(self, span: Span) -> Iterable[Reference]:
        from ellkit_grammar.languages.ldpl.ide.symbols import Marker

        return (mark for mark in Marker(self).marks(self._lines_at(span)) if isinstance(mark, Reference))

    def tokens(self, span: Span) -> Iterable[Token]:
        from ellkit_grammar.languages.ldpl.ide.symbols import Marker

        return (mark for mark in Marker(self).marks(self._lines_at(span)) if isinstance(mark, Token))

    def statements(self, span: Span) -> Iterable[Span]:
        return (self.outline.extent(at) for at in self._lines_at(span) if self.outline.lines[at].words)

    def blocks(self) -> Iterable[Block]:
        from ellkit_grammar.languages.ldpl.ide.formatter import blocks

        return blocks(self.outline)

    def completions(self, offset: int) -> Completions | None:
        from ellkit_grammar.languages.ldpl.ide.completion import completions

        return completions(self, offset)

    def signature(self, offset: int) -> Signature | None:
        from ellkit_grammar.languages.ldpl.ide.hints import signature

        return signature(self, offset)

    def hints(self, span: Span) -> Iterable[Hint]:
        from ellkit_grammar.languages.ldpl.ide.hints import parameter_hints

        return parameter_hints(self, self._lines_at(span))

    def layout(self, indent: str) -> Iterable[Edit]:
        from ellkit_grammar.languages.ldpl.ide.formatter import layout

        return layout(self.outline, indent)

    def links(self) -> Iterable[Link]:
        for index, target in sorted(self.outline.includes.items()):
            if isinstance(target, Source):
                start, end = self.outline.spans(index)[-1]
                quotes = self.source.text[start] == '"'
                yield Link(Span(start + quotes, end - quotes), target)

    def edits_for_moves(self, moves: Mapping[str, str]) -> Iterable[Edit]:
        from ellkit_grammar.languages.ldpl.diagnostics.fixes import edits_for_moves

        return edits_for_moves(self, moves)

    def _lines_at(self, span: Span) -> range:
        return units_meeting(self.source.line_starts, span)


class LdplAnalysis(Analysis):
    def __init__(self, language: Language, main: Source, loader: Loader) -> None:
        self.program = program = Reading(main, loader)
        offered = {sub.signature for _, _, sub in program.subs.values()}
        *included, outline = program.outlines
        super().__init__(language, [LdplFile(program, each, offered) for each in (outline, *included)])

    def rename_obstacle(self, symbol: Symbol, new_name: str | None) -> str | None:
        if symbol.declaration.startswith("EXTERNAL ") or symbol.detail.startswith("EXTERNAL "):
            return f"{quoted(symbol.name)} is EXTERNAL, so C++ code knows it by this name"
        if new_name is None:
            return None
        if Line(new_name).words != (new_name,) or '"' in new_name:
            return 'a name is one word, without spaces, `"` or `#`'
        if symbol.kind != "label" and not is_name(new_name.upper()):
            return f"{quoted(new_name)} cannot be a name: that rules out numbers, CRLF and any word with `:`"
        return None
