"""Decides where each variable lives.

A variable is plain unless passing by reference needs more. A scalar that is passed lives in a box, a list
of one element, and so does the parameter that it is passed to. A parameter that may get an element is a
pair of slots: the container and the key. Whole containers are shared as they are, and changed in place.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

from ellkit_grammar.languages.ldpl.binder import Outline, Reading
from ellkit_grammar.languages.ldpl.bodies import Body, SubProcedure
from ellkit_grammar.languages.ldpl.datatypes import SCALARS
from ellkit_grammar.languages.ldpl.forms import PREDECLARED
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.ldpl.builtins import factory


class Cell:
    """One variable. `key` is the second slot of a pair."""

    __slots__ = ("key", "name", "shape", "slot", "type", "used")

    def __init__(self, name: str, datatype: str) -> None:
        self.name = name
        self.type = datatype
        self.shape: Literal["plain", "box", "pair"] = "plain"
        self.slot = ""
        self.key = ""
        self.used = False

    @property
    def place(self) -> str:
        return self.slot if self.shape == "plain" else f"{self.slot}[{self.key or 0}]"


class Frame:
    """The variables of one sub-procedure."""

    def __init__(self, sub: SubProcedure) -> None:
        sections = sub.sections
        self.cells = {
            name: Cell(sub.lines[at].words[0], sections.types[name])
            for name, at in sections.variables.items()
        }
        self.parameters = [self.cells[sub.lines[at].keys[0]] for at in sections.parameters]
        self.locals = [cell for cell in self.cells.values() if cell not in self.parameters]


class Storage:
    def __init__(self, program: Reading, builder: Builder) -> None:
        self.predeclared = {name: Cell(name, datatype) for name, datatype in PREDECLARED.items()}
        self.globals = {
            name: Cell(outline.lines[at].words[0], outline.sections.types[name])
            for outline in program.outlines
            for name, at in outline.sections.variables.items()
        }
        self.frames: dict[Body, Frame] = {sub: Frame(sub) for _, _, sub in program.subs.values()}
        self._choose_shapes(program)
        for frame in self.frames.values():
            for cell in frame.cells.values():
                cell.slot = builder.slot()
                cell.key = builder.slot() if cell.shape == "pair" else ""

    def allocate_globals(self, builder: Builder, arguments: list[str]) -> None:
        given: dict[Cell, object] = {
            self.predeclared["ARGV"]: arguments,
            self.predeclared["ARGC"]: float(len(arguments)),
        }
        for cell in (*self.globals.values(), *self.predeclared.values()):
            value = given[cell] if cell in given else factory(cell.type)()
            cell.slot = builder.slot([value] if cell.shape == "box" else value)

    def cell(self, name: str, outline: Outline, body: Body) -> Cell:
        frame = self.frames.get(body)
        if frame and name in frame.cells:
            return frame.cells[name]
        return (self.globals if name in outline.scopes[0][1].declared else self.predeclared)[name]

    def _choose_shapes(self, program: Reading) -> None:
        passed_to: defaultdict[Cell, list[Cell]] = defaultdict(list)
        pairs = []
        for outline, body in _bodies(program):
            for statement in body.statements:
                if statement.action != "call":
                    continue
                parameters = self.frames[program.subs[statement.name][2]].parameters
                for argument, parameter in zip(statement.operands, parameters, strict=True):
                    if argument.indexes:
                        pairs.append(parameter)
                    elif argument.name:
                        cell = self.cell(argument.name, outline, body)
                        passed_to[cell].append(parameter)
                        if cell.type in SCALARS:
                            cell.shape = parameter.shape = "box"
        for cell in pairs:
            if cell.shape != "pair":
                cell.shape = "pair"
                pairs += passed_to[cell]


def _bodies(program: Reading) -> Iterator[tuple[Outline, Body]]:
    for outline in program.outlines:
        yield outline, outline.main
        yield from ((outline, sub) for _, sub in outline.subs)
