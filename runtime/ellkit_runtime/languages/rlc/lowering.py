"""Turns the statements of an RLC program into instructions, one file after another."""

from collections.abc import Sequence
from functools import cache, partial
from typing import TYPE_CHECKING

from ellkit_grammar.kit.declaration import ProgramAnalysis
from ellkit_grammar.languages.rlc.binder import BoundStatement, RlcOperand
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.literals import LARGEST, SMALLEST, is_character, literal, stored
from ellkit_grammar.text import Location, Span
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.rlc import builtins as operations
from ellkit_runtime.languages.rlc.storage import FileStorage
from ellkit_runtime.program import Call, Jump, Label, Procedure, Program, Return
from ellkit_runtime.world import World

if TYPE_CHECKING:
    from ellkit_runtime.values import Inspector

CALL_LIMIT = 2_000_000

# Python compares integers fastest while they stay below this size.
_SMALL = 2**30 - 1
_COMPARISONS = {"equal": ("==", "!="), "notequal": ("!=", "=="), "less": ("<", ">="), "greater": (">", "<=")}


def lower(analysis: ProgramAnalysis[RlcFile], world: World) -> Program:
    return _RlcLowering(analysis.models, world).program()


class _RlcLowering:
    def __init__(self, files: Sequence[RlcFile], world: World) -> None:
        self._builder = Builder()
        self._dialect = files[0].dialect
        self._modules = {file: FileStorage(file) for file in files}
        self._module = self._modules[files[0]]
        self._write = self._builder.helper(world.write)
        self._with_world = cache(lambda function: self._builder.helper(partial(function, world)))

    def program(self) -> Program:
        modules = list(self._modules.values())
        for module in modules:
            self._allocate(module)
        for self._module in modules:
            self._lower_file()

        def inspector() -> "Inspector":
            from ellkit_runtime.languages.rlc.inspector import RlcInspector

            return RlcInspector(modules)

        return self._builder.finish(inspector, CALL_LIMIT)

    def _allocate(self, module: FileStorage) -> None:
        file = module.file
        for index in file.declarations:
            bound = file.bound[index]
            if bound.statement.operation == "let":
                module.slots[bound.words[0]] = self._builder.slot(stored(literal(bound.words[1])))
            elif bound.statement.operation == "arr":
                name, contents, *fill = bound.operands
                elements = list(map(ord, contents.text))
                try:
                    if contents.kind == "number":
                        elements = [fill[0].value if fill else 0] * contents.value
                except MemoryError:
                    self._builder.statement(Location(file.source, file.span_of(index)), "raise MemoryError")
                module.slots[name.name] = self._builder.slot(elements)

    def _lower_file(self) -> None:
        builder, module = self._builder, self._module
        file = module.file
        builder.place(module.entry)
        for index in range(file.body_start, len(file.bound)):
            bound = file.bound[index]
            if bound.statement.operation == "tag":
                builder.place(module.labels[bound.words[0]])
            else:
                self._lower_statement(bound, Location(file.source, file.span_of(index)))
        builder.place(module.end)
        end = Location(file.source, file.span_of(len(file.bound) - 1) if file.bound else Span(0, 0))
        builder.follow(end, transfer=Jump(builder.end, "not frames"))
        builder.follow(end, transfer=Return())

    def _lower_statement(self, bound: BoundStatement, location: Location) -> None:
        builder, operation = self._builder, bound.statement.operation
        if bound.target:
            self._lower_jump(bound, bound.target, location)
        elif operation == "exit":
            builder.statement(location, transfer=Jump(builder.end))
        elif operation == "break":
            message = "`break` has nothing to return to, since no jump is waiting to come back"
            builder.statement(location, transfer=Return(), explain=builder.constant(message))
        else:
            builder.statement(location, self._code(operation, bound.operands), explain=self._explain(bound))

    def _lower_jump(self, bound: BoundStatement, target: RlcOperand, location: Location) -> None:
        builder, file = self._builder, self._module.file
        owner = self._modules[file.aliases[target.alias] or file] if target.alias else self._module
        label = owner.labels[target.name]
        taken, not_taken = self._conditions(bound)
        if not self._dialect.comes_back(target.alias, target.push):
            builder.statement(location, transfer=Jump(label, taken), explain=self._explain(bound))
            return
        name = owner.spelling(target.name)
        call = Call(Procedure(name if owner.file.is_main else f"{owner.file.name}.{name}", label))
        if taken:
            after = Label()
            builder.statement(location, transfer=Jump(after, not_taken), explain=self._explain(bound))
            builder.follow(location, transfer=call)
            builder.place(after)
        else:
            builder.statement(location, transfer=call)

    def _conditions(self, bound: BoundStatement) -> tuple[str, str]:
        """When the jump is taken, and when it is not."""
        operation = bound.statement.operation
        if operation == "goto":
            return "", ""
        left, *rest = map(self._value, bound.operands[:-1])
        if operation == "if":
            operation, rest = ("notequal", ["0"]) if self._dialect.if_takes_any_nonzero else ("equal", ["1"])
        elif operation == "ifnot":
            operation, rest = "equal", ["0"]
        holds, fails = _COMPARISONS[operation]
        return f"{left} {holds} {rest[0]}", f"{left} {fails} {rest[0]}"

    def _value(self, operand: RlcOperand) -> str:
        """An expression, to which a place can also be assigned."""
        slots = self._module.slots
        if operand.kind in ("number", "character"):
            return self._builder.constant(operand.value)
        if operand.kind != "element":
            return slots[operand.name]
        if not operand.subscript:
            return f"{slots[operand.name]}[{operand.value}]"
        # Python would count a negative index from the end.
        index, length = slots[operand.subscript], self._module.file.scope.length(operand.name)
        return f"{slots[operand.name]}[{index} if {index} >= 0 else {length}]"

    def _explain(self, bound: BoundStatement) -> str:
        module, constant = self._module, self._builder.constant
        elements = [
            f"({constant(module.spelling(operand.name))}, {module.file.scope.length(operand.name)}, "
            f"{constant(module.spelling(operand.subscript))}, {module.slots[operand.subscript]})"
            for operand in bound.operands
            if operand.subscript
        ]
        return self._builder.call(operations.bad_index, *elements) if elements else ""

    def _code(self, operation: str, operands: tuple[RlcOperand, ...]) -> str:
        if operation == "skip":
            return ""
        if operation.startswith("print"):
            return self._print(operation, *operands)
        if operation == "setarr":
            return self._setarr(*operands)
        place, *values = map(self._value, operands)
        # An element is read first, so that a bad index fails before input is used up.
        old, fetch = ("old", f"old = {place}\n") if operands[0].kind == "element" else (place, "")
        match operation:
            case "wait":
                return f"{self._with_world(operations.wait)}({place})"
            case "set":
                return f"{place} = {values[0]}"
            case "invert":
                return f"{place} = 0 if {place} else 1"
            case "abs":
                return f"{fetch}{place} = -{old} if {SMALLEST} < {old} < 0 else {old}"
            case "input":
                return f"{fetch}{place} = {self._with_world(operations.read_number)}()"
            case "random":
                low, high = values or (SMALLEST, LARGEST)
                return f"{fetch}{place} = {self._with_world(operations.random_between)}({low}, {high})"
            case "multiply":
                return f"{place} = {_wrapped(f'{place} * {values[0]}')}"
            case "add" | "sub":
                return fetch + self._sum(place, old, "+" if operation == "add" else "-", operands[1])
            case _:
                return fetch + self._division(place, old, operation, operands[1])

    def _sum(self, place: str, old: str, sign: str, operand: RlcOperand) -> str:
        total = f"{old} {sign} {self._value(operand)}"
        if operand.kind not in ("number", "character"):
            return f"t = {total}\n{place} = t if t < {_SMALL} and t > {-_SMALL} else {_wrapped('t')}"
        step = operand.value if sign == "+" else -operand.value
        safe = f"< {min(_SMALL, LARGEST - step)}" if step >= 0 else f"> {max(-_SMALL, SMALLEST - step)}"
        return f"{place} = {total} if {old} {safe} else {_wrapped(total)}"

    def _division(self, place: str, old: str, operation: str, operand: RlcOperand) -> str:
        sign, exact = ("//", operations.quotient) if operation == "div" else ("%", operations.remainder)
        by = self._value(operand)
        if operand.kind in ("number", "character") and operand.value > 0:
            return f"{place} = {old} {sign} {by} if {old} >= 0 else -(-{old} {sign} {by})"
        general = self._builder.call(exact, old, by)
        return f"{place} = {old} {sign} {by} if {old} >= 0 and {by} > 0 else {general}"

    def _setarr(self, array: RlcOperand, source: RlcOperand) -> str:
        builder = self._builder
        change = operations.overwrite if source.kind in ("array", "text") else operations.fill
        value = (
            builder.constant(tuple(map(ord, source.text))) if source.kind == "text" else self._value(source)
        )
        return f"{builder.helper(change, 'container')}({self._value(array)}, {value})"

    def _print(self, operation: str, operand: RlcOperand, flag: RlcOperand | None = None) -> str:
        ends_line = flag.value == 0 if flag else operation.endswith("nl") or self._dialect.print_ends_line
        ending = "\n" if ends_line else ""
        constant = self._builder.constant
        if operation in ("print", "printnl"):
            text = f"str({self._value(operand)})"
        elif operand.kind in ("text", "character"):
            return f"{self._write}({constant(operand.text + ending)})"
        elif operand.kind == "number" and is_character(operand.value):
            return f"{self._write}({constant(chr(operand.value) + ending)})"
        else:
            spell = operations.characters if operand.kind == "array" else operations.character
            text = self._builder.call(spell, self._value(operand))
        return f"{self._write}({text} + {constant(ending)})" if ending else f"{self._write}({text})"


def _wrapped(expression: str) -> str:
    return f"({expression} + {-SMALLEST} & 0xFFFFFFFF) - {-SMALLEST}"
