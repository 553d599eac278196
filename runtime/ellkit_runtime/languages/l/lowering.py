"""Turns L's statements and functions into instructions."""

from typing import TYPE_CHECKING

from ellkit_grammar.kit.declaration import ProgramAnalysis
from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax.lexer import OUTPUT_FILE
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    PhraseKind,
)
from ellkit_grammar.languages.l.syntax.structure import LBody
from ellkit_grammar.text import Location
from ellkit_runtime.languages.l.builtins import Streams
from ellkit_runtime.languages.l.expressions import ExpressionLowering
from ellkit_runtime.languages.l.guards import WithoutPrecautions
from ellkit_runtime.languages.l.linking import Linker
from ellkit_runtime.languages.l.operations import Constant, Expression, Stored
from ellkit_runtime.program import Jump, Label, Program, Return
from ellkit_runtime.world import World

if TYPE_CHECKING:
    from ellkit_runtime.values import Inspector


def lower(analysis: ProgramAnalysis[LFile], world: World) -> Program:
    linker = Linker(analysis.models[0])
    streams = Streams(world)
    for body in linker.parsed.bodies:
        _LBodyLowering(linker, body, streams).lower()
    linker.link()

    def inspector() -> "Inspector":
        from ellkit_runtime.languages.l.inspector import LInspector

        return LInspector(linker)

    program = linker.builder.finish(inspector)
    return program._replace(shortcuts=WithoutPrecautions(program.instructions, linker.writes))


class _LBodyLowering:
    def __init__(self, linker: Linker, body: LBody, streams: Streams) -> None:
        self._linker = linker
        self._parsed = linker.parsed
        self._builder = linker.builder
        self._body = body
        self._declarations = {child.start: child.end for child in body.children}
        self._expressions = ExpressionLowering(linker, body.number)
        self._read = self._builder.helper(streams.read)
        self._write = self._builder.helper(streams.write)

    def lower(self) -> None:
        linker, body = self._linker, self._body
        self._builder.place(linker.entries[body.number])
        self._block(body.begin, body.end, gives_result=body.number > 0)
        if body.number:
            saves = linker.close(body.number, self._expressions.temporaries)
            self._builder.follow(self._location(body.end), transfer=Return(saves))
        elif body.children:
            self._builder.follow(self._location(body.end), transfer=Jump(self._builder.end))

    def _block(self, begin: int, end: int, gives_result: bool) -> None:
        statements = []
        place = begin + 1
        while place < end:
            if place not in self._declarations:
                statements.append(place)
            place = self._declarations.get(place, self._parsed.statement_end(place)) + 1
        for place in statements:
            last = gives_result and place == statements[-1]
            kind = self._parsed.phrase_kinds[place]
            if kind is PhraseKind.IF:
                self._if(place, last)
            elif kind is PhraseKind.WHILE:
                self._while(place, last)
            else:
                self._simple(place, last)

    def _if(self, place: int, gives_result: bool) -> None:
        builder, ends = self._builder, self._parsed.structure.ends
        otherwise, done = Label(), Label()
        middle = ends[place + 3]
        self._test(place, otherwise)
        self._block(place + 3, middle, gives_result)
        builder.follow(self._location(middle), transfer=Jump(done))
        builder.place(otherwise)
        self._block(middle + 2, ends[middle + 2], gives_result)
        builder.place(done)

    def _while(self, place: int, gives_result: bool) -> None:
        builder, end = self._builder, self._parsed.structure.ends[place + 3]
        head, done = builder.place(Label()), Label()
        self._test(place, done)
        self._block(place + 3, end, gives_result=False)
        builder.follow(self._location(end), transfer=Jump(head))
        builder.place(done)
        if gives_result:
            builder.follow(self._location(end), f"{self._linker.result} = False")

    def _test(self, keyword: int, otherwise: Label) -> None:
        expressions, tree = self._expressions, self._parsed.phrases[keyword + 1].tree
        assert tree is not None
        expressions.begin(keyword, keyword + 1)
        condition = expressions.lower(tree)
        fragment = expressions.fragment()
        expressions.emit(fragment, 0, Jump(otherwise, f"not {fragment.condition(condition)}"))

    def _simple(self, place: int, gives_result: bool) -> None:
        expressions, linker = self._expressions, self._linker
        phrase = self._parsed.phrases[place]
        tree = phrase.tree
        assert tree is not None
        expressions.begin(place, place)
        fragment = expressions.fragment()
        if phrase.kind is PhraseKind.READ:
            code = f"{self._read}()"
        elif phrase.kind is PhraseKind.ASSIGNMENT:
            assert isinstance(tree, Node)
            target = linker.variable(phrase.target)
            fragment.assign(target, expressions.lower_assigned(target, tree.children[-1]))
            code = target.slot
        elif phrase.kind is PhraseKind.WRITE:
            assert isinstance(tree, Node)
            code = fragment.held(expressions.lower(tree.children[-1]))
            fragment.lines.append(f"{self._write}({code}, {linker.variable(OUTPUT_FILE).slot})")
            linker.writes.add(self._builder.pc)
        else:
            value: Expression = Constant(True) if phrase.kind is PhraseKind.SKIP else expressions.lower(tree)
            if isinstance(value, Stored) and value.slot == linker.result:
                return
            code = fragment.value(value)
        if gives_result:
            fragment.lines.append(f"{linker.result} = {code}")
        elif not code.isalnum():
            fragment.lines.append(code)
        expressions.emit(fragment, 0)

    def _location(self, place: int) -> Location:
        return Location(self._parsed.source, self._parsed.span(place))
