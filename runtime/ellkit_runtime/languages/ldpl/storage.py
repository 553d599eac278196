"""Decides where each variable lives.

A variable is plain unless passing by reference needs more. A scalar that is passed lives in a box, a list
of one element, and so does the parameter that it is passed to. A parameter that may get an element is a
pair of slots: the container and the key. Whole containers are shared as they are, and changed in place.
"""

from collections import defaultdict
from enum import Enum, auto

from ellkit_grammar.languages.ldpl.binder import BoundFile, BoundProgram, external_name
from ellkit_grammar.languages.ldpl.bodies import Body, SubProcedure
from ellkit_grammar.languages.ldpl.datatypes import SCALARS, DataType
from ellkit_grammar.languages.ldpl.forms import predeclared_in
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.ldpl.builtins import Notation, factory, refill


class CellShape(Enum):
    PLAIN = auto()
    BOX = auto()
    PAIR = auto()


class VariableCell:
    """One variable. `key` is the second slot of a pair."""

    __slots__ = ("key", "name", "shape", "slot", "type", "used")

    def __init__(self, name: str, datatype: DataType) -> None:
        self.name = name
        self.type = datatype
        self.shape = CellShape.PLAIN
        self.slot = ""
        self.key = ""
        self.used = False

    @property
    def place(self) -> str:
        return self.slot if self.shape == CellShape.PLAIN else f"{self.slot}[{self.key or 0}]"


class SubVariables:
    """The variables of one sub-procedure."""

    def __init__(self, sub: SubProcedure) -> None:
        sections = sub.sections
        self.cells = {
            name: VariableCell(sub.lines[at].words[0], sections.types[name])
            for name, at in sections.variables.items()
        }
        self.parameters = [self.cells[sub.lines[at].keys[0]] for at in sections.parameters]
        self.locals = [cell for cell in self.cells.values() if cell not in self.parameters]


class Storage:
    def __init__(self, program: BoundProgram, builder: Builder) -> None:
        provided = predeclared_in(program.release)
        self.predeclared = {name: VariableCell(name, datatype) for name, datatype in provided.items()}
        self.globals = {
            name: VariableCell(bound.lines[at].words[0], bound.sections.types[name])
            for bound in program.files
            for name, at in bound.sections.variables.items()
        }
        self._share_externals(program)
        self.frames: dict[Body, SubVariables] = {
            sub: SubVariables(sub) for _, _, sub in program.subs.values()
        }
        self._choose_shapes(program)
        for frame in self.frames.values():
            for cell in frame.cells.values():
                cell.slot = builder.slot()
                cell.key = builder.slot() if cell.shape == CellShape.PAIR else ""

    def allocate_globals(self, builder: Builder, arguments: list[str], notation: Notation) -> None:
        argv = factory(self.predeclared["ARGV"].type, notation.whole)()
        refill(argv, arguments)
        given: dict[VariableCell, object] = {
            self.predeclared["ARGV"]: argv,
            self.predeclared["ARGC"]: float(len(arguments)),
        }
        for cell in (*self.globals.values(), *self.predeclared.values()):
            value = given[cell] if cell in given else factory(cell.type, notation.whole)()
            if isinstance(value, dict) and not value:
                _keep_hashes(value)
            cell.slot = builder.slot([value] if cell.shape == CellShape.BOX else value)

    def cell(self, name: str, bound: BoundFile, body: Body) -> VariableCell:
        frame = self.frames.get(body)
        if frame and name in frame.cells:
            return frame.cells[name]
        return (self.globals if name in bound.scopes[0][1].declared else self.predeclared)[name]

    def _share_externals(self, program: BoundProgram) -> None:
        """EXTERNAL variables that C++ knows by one name are one variable."""
        cells: dict[tuple[str, DataType], VariableCell] = {}
        for bound in program.files:
            for name, at in bound.sections.variables.items():
                if bound.lines[at].keys[2] == "EXTERNAL":
                    cell = self.globals[name]
                    self.globals[name] = cells.setdefault((external_name(name), cell.type), cell)

    def _choose_shapes(self, program: BoundProgram) -> None:
        passed_to: defaultdict[VariableCell, list[VariableCell]] = defaultdict(list)
        pairs = []
        for bound, body in [(each, body) for each in program.files for _, body in each.bodies()]:
            for statement in body.statements:
                if statement.action != "call":
                    continue
                parameters = self.frames[program.subs[statement.name][2]].parameters
                for argument, parameter in zip(statement.operands, parameters, strict=True):
                    if argument.indexes:
                        pairs.append(parameter)
                    elif argument.name:
                        cell = self.cell(argument.name, bound, body)
                        passed_to[cell].append(parameter)
                        if cell.type in SCALARS:
                            cell.shape = parameter.shape = CellShape.BOX
        for cell in pairs:
            if cell.shape != CellShape.PAIR:
                cell.shape = CellShape.PAIR
                pairs += passed_to[cell]


def _keep_hashes(table: dict[object, object]) -> None:
    """After one key that is no text, a dict keeps its keys' hashes. That is quicker once it is large."""
    table[0] = None
    del table[0]
