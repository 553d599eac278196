"""Writes the code of the statements that neither jump nor call.

Most store one result in their last operand. The rest print, change a container or set ERRORCODE.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ellkit_grammar.languages.ldpl.datatypes import NUMBER, TEXT, DataType, element_type
from ellkit_grammar.languages.ldpl.forms import CONSTANTS
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.languages.ldpl.syntax.statements import Statement
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.ldpl import builtins as library
from ellkit_runtime.languages.ldpl.fragments import Fragments, concatenation
from ellkit_runtime.languages.ldpl.outside import CLOCK_FIELDS, Outside
from ellkit_runtime.languages.ldpl.storage import Storage, VariableCell
from ellkit_runtime.world import World

#: The statements that store what a function gives, with the types that it wants its operands in.
_FUNCTIONS: dict[str, tuple[Callable[..., object], tuple[DataType, ...]]] = {
    "abs": (abs, (NUMBER,)),
    "floor": (library.floor, (NUMBER,)),
    "ceil": (library.ceil, (NUMBER,)),
    "raise": (library.power, (NUMBER, NUMBER)),
    "log": (library.logarithm, (NUMBER,)),
    "sin": (library.sine, (NUMBER,)),
    "cos": (library.cosine, (NUMBER,)),
    "tan": (library.tangent, (NUMBER,)),
    "character": (library.character_at, (NUMBER, TEXT)),
    "bytes": (library.byte_count, (TEXT,)),
    "ascii": (library.ascii_character, (NUMBER,)),
    "substring": (library.substring, (TEXT, NUMBER, NUMBER)),
    "index": (library.index_of, (TEXT, TEXT)),
    "count": (library.occurrences, (TEXT, TEXT)),
    "replace": (library.replace, (TEXT, TEXT, TEXT)),
    "replace-with": (library.replace_with, (TEXT, TEXT, TEXT)),
    "trim": (library.trim, (TEXT,)),
    "upper": (library.upper, (TEXT,)),
    "lower": (library.lower, (TEXT,)),
}
_CHANGES: dict[str, Callable[..., None]] = {
    "keys": library.refill,
    "copy": library.copy_into,
    "remove": library.remove,
}
_SIGNS = {"add": "+", "multiply": "*", "divide": "/"}
#: These can be tried again after a failure, so they may have shortcuts.
_REPEATABLE = {*_FUNCTIONS, *_SIGNS, "subtract", "modulo", "store", "solve", "increment", "decrement"}
_REPEATABLE |= {"join", "length", "size", "push"}


class Visit(NamedTuple):
    """The fragments of a FOR EACH: what it keeps on entry, code before each test, the test, and the item."""

    kept: str
    resume: str
    done: str
    item: str


class Effects:
    """A chosen release has a subclass, in the folder `releases`."""

    notation = library.NOTATION
    constants = CONSTANTS

    def __init__(
        self, builder: Builder, storage: Storage, world: World, outside: Outside | None = None
    ) -> None:
        self._builder = builder
        self._storage = storage
        self._world = world
        outside = self._outside = outside or Outside(world)
        self._functions = _FUNCTIONS | {
            "random": (world.random_fraction, ()),
            "accept-rest": (outside.accept_rest, ()),
            "output": (outside.output_of, (TEXT,)),
            "status": (outside.status_of, (TEXT,)),
            "epoch": (outside.epoch, ()),
            "elapsed": (outside.elapsed, ()),
        }

    def fragments(self, cell: Callable[[str], VariableCell], quick: bool = False) -> Fragments:
        return Fragments(self._builder, cell, quick)

    def may_repeat(self, action: str) -> bool:
        return action in _REPEATABLE

    def initial(self, datatype: DataType) -> str:
        make = library.factory(datatype, self.notation.whole)
        return self._builder.call(make) if datatype.is_container else repr(make())

    def quote(self, lines: Sequence[str]) -> str:
        return "\n".join(lines)

    def visit(self, item: Operand, source: Operand, state: Sequence[str]) -> Visit:
        """`keys` holds a map's keys, or a list's length, as they were on entry."""
        container, keys, at = state
        if source.type.is_list:
            done = f"{at} >= {keys} or {at} >= len({container})"
            return Visit(f"len({container})", "", done, f"{container}[{at}]")
        element = f"{keys}[{at}]" if item.type == TEXT else f"{container}[{keys}[{at}]]"
        return Visit(f"tuple({container})", "", f"{at} >= len({keys})", element)

    def shown(self, write: Fragments, operand: Operand) -> str:
        """A number as DISPLAY writes it."""
        return write.call(self.notation.display, write.value(operand))

    def reporting(self, action: str) -> Callable[[str], tuple[object, float, str]]:
        """The function of a statement that gives a result, and the new ERRORCODE and ERRORTEXT."""
        return library.character_code if action == "code" else self._outside.load

    def code(self, write: Fragments, statement: Statement) -> str:
        action, operands = statement.action, statement.operands
        if (result := self.result(write, statement)) is not None:
            return f"{write.value(operands[-1])} = {result}"
        match action:
            case "display" | "print":
                return self._display(write, operands + (Operand(TEXT, value="\n"),) * (action == "print"))
            case "join":
                return write.appended(operands[-1], operands[1:-1])
            case "increment" | "decrement":
                return f"{write.value(operands[0])} {'+' if action == 'increment' else '-'}= 1.0"
            case "code" | "load":
                results = write.call(self.reporting(action), write.converted(operands[0], TEXT))
                return f"{write.value(operands[1])}, {self._error_places()} = {results}"
            case "write" | "append":
                texts = [write.converted(operand, TEXT) for operand in operands]
                results = write.call(self._outside.save, *texts, str(action == "append"))
                return f"{self._error_places()} = {results}"
            case "execute":
                return write.call(self._world.shell, write.joined(operands))
            case "wait":
                return write.call(self._world.sleep, f"{write.value(operands[0])} / 1000")
            case "lock":
                return ""
        return self.change_container(write, statement)

    def result(self, write: Fragments, statement: Statement) -> str | None:
        """What the statement stores in its last operand, if that is all that it does."""
        action, operands = statement.action, statement.operands
        if action in self._functions:
            function, types = self._functions[action]
            return write.applied(function, *map(write.converted, operands, types))
        if action in _SIGNS:
            return write.arithmetic(write.value(operands[0]), _SIGNS[action], write.value(operands[1]))
        if action in CLOCK_FIELDS:
            return write.call(self._outside.clock, str(CLOCK_FIELDS[action]))
        if statement.formula:
            return write.expression(statement.formula, statement.formula.tree)
        match action:
            case "store":
                return write.converted(operands[0], operands[1].type)
            case "subtract":
                return f"-{write.value(operands[0])} + {write.value(operands[1])}"
            case "modulo":
                return write.modulo(operands[0], operands[1])
            case "join" if operands[0] != operands[-1]:
                return write.joined(operands[:-1])
            case "length":
                return f"len({write.converted(operands[0], TEXT)}) + 0.0"
            case "size":
                return f"len({write.value(operands[0])}) + 0.0"
            case "accept":
                return write.call(
                    self._outside.accept_number if operands[0].type == NUMBER else self._outside.accept_text
                )
        return None

    def _error_places(self) -> str:
        cells = [self._storage.predeclared[name] for name in ("ERRORCODE", "ERRORTEXT")]
        for cell in cells:
            cell.used = True
        return ", ".join(cell.place for cell in cells)

    def _display(self, write: Fragments, operands: tuple[Operand, ...]) -> str:
        """Writes as few times as it can, but always before an operand that may fail."""
        texts: list[str] = []
        for operand in operands:
            risks, mark = write.risks, len(write.prelude)
            text = self.shown(write, operand) if operand.type == NUMBER else write.value(operand)
            if texts and (write.risks > risks or len(write.prelude) > mark):
                write.prelude.insert(mark, write.call(self._world.write, concatenation(texts)))
                texts = []
            texts.append(text)
        return write.call(self._world.write, concatenation(texts))

    def change_container(self, write: Fragments, statement: Statement) -> str:
        action, (*sources, target) = statement.action, statement.operands
        function: Callable[..., None]
        given = []
        match action:
            case "split":
                pieces = write.call(library.split, *(write.converted(source, TEXT) for source in sources))
                function, given = library.refill, [pieces]
            case "push-list" | "push-map":
                return f"{write.value(target)}.append({self.initial(element_type(target.type))})"
            case "push":
                element = write.value(sources[0])
                element = write.keep(element) if target.indexes else element
                return f"{write.value(target)}.append({element})"
            case "clear":
                return f"{write.value(target)}.clear()"
            case "delete-last":
                function = library.delete_last
            case _:
                function = _CHANGES[action]
                given = [write.value(sources[0])]
        arguments = [write.keep(fragment) for fragment in given]
        return (
            f"{self._builder.helper(function, 'container')}({', '.join([write.value(target), *arguments])})"
        )
