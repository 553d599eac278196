"""Writes the statements in which a release of the compiler differs from ellkit's own reading."""

from collections.abc import Callable, Iterable, Sequence

from ellkit_grammar.languages.ldpl import differences
from ellkit_grammar.languages.ldpl.binder import BoundProgram
from ellkit_grammar.languages.ldpl.c_numbers import c_literal
from ellkit_grammar.languages.ldpl.datatypes import TEXT
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.languages.ldpl.syntax.statements import Statement
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.ldpl import builtins as library
from ellkit_runtime.languages.ldpl.effects import Effects, Visit
from ellkit_runtime.languages.ldpl.fragments import Fragments
from ellkit_runtime.languages.ldpl.releases import doubles, exact, key_order, texts
from ellkit_runtime.languages.ldpl.releases.fragments import DoubleFragments, ExactFragments, literal_text
from ellkit_runtime.languages.ldpl.releases.outside import ReleaseOutside
from ellkit_runtime.languages.ldpl.storage import Storage, VariableCell
from ellkit_runtime.program import Fault
from ellkit_runtime.world import World

_SIGNS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}
_SUBSTRINGS = {
    "from-end": texts.substring_from_end,
    "wrapping": texts.wrapping_substring,
    "rest": texts.substring_or_rest,
}
_CHARACTERS_OF_CODES = {"byte": texts.byte_of, "lead": texts.lead_byte_of, "ascii": exact.ascii_character}
_SPLITS = {"gaps": texts.split_with_gaps, "kept": library.split, "dropped": texts.split_without_empty}


class ReleaseEffects(Effects):
    def __init__(self, builder: Builder, storage: Storage, world: World, program: BoundProgram) -> None:
        assert program.release
        release = self._release = program.release
        super().__init__(builder, storage, world, ReleaseOutside(world, release))
        self._is_exact = differences.NUMBERS.way(release) == "exact"
        self._has_accents = differences.CHARACTERS.way(release) == "accents"
        self._fragments = ExactFragments if self._is_exact else DoubleFragments
        self.notation = self._fragments.notation
        self.constants = self.constants | {"CRLF": differences.LINE_BREAK.way(release)}
        self._table_sizes = builder.slot({})
        self._measured = _measured_and_appended(program) if self._has_accents else set()
        for action, function in self._own_functions().items():
            self._functions[action] = function, self._functions[action][1]

    def _own_functions(self) -> dict[str, Callable[..., object]]:
        release = self._release
        is_lenient = differences.CHARACTER_AT.way(release) == "lenient"
        strict = texts.strict_character(self._world.write, self._has_accents)
        functions: dict[str, Callable[..., object]] = {
            "floor": exact.floor if self._is_exact else doubles.floor,
            "ceil": doubles.ceil,
            "raise": doubles.from_c_library(library.power),
            "log": doubles.from_c_library(library.logarithm),
            "character": texts.lenient_character if is_lenient else strict,
            "ascii": _CHARACTERS_OF_CODES[differences.CHARACTER_OF_CODE.way(release)],
            "substring": _SUBSTRINGS[differences.SUBSTRING.way(release)],
            "replace": texts.replace,
            "replace-with": lambda old, new, text: texts.replace(old, text, new),
        }
        if self._has_accents:
            functions |= {"index": texts.accented_index, "count": texts.accented_count}
        return functions

    def fragments(self, cell: Callable[[str], VariableCell], quick: bool = False) -> Fragments:
        return self._fragments(self._builder, cell, quick, self._release)

    def may_repeat(self, action: str) -> bool:
        return action != "character" and super().may_repeat(action)  # it writes before it fails

    def quote(self, lines: Sequence[str]) -> str:
        has_escapes = differences.QUOTE.way(self._release) == "escapes"
        return literal_text(texts.unescaped(lines) if has_escapes else "\n".join(lines), self._release)

    def visit(self, item: Operand, source: Operand, state: Sequence[str]) -> Visit:
        container, keys, at = state
        call = self._builder.call
        if source.type.is_list:
            return Visit(
                f"len({container})", "", f"{at} >= {keys}", call(key_order.visited, container, at, keys)
            )
        key = f"{keys}[{at}]"
        return Visit(
            call(key_order.keys_of, container, self._table_sizes),
            f"{keys}, {at} = {call(key_order.resumed, container, keys, at, self._table_sizes)}",
            f"{at} >= len({keys})",
            key if differences.EACH.way(self._release) == "keys" else f"{container}[{key}]",
        )

    def code(self, write: Fragments, statement: Statement) -> str:
        action, operands = statement.action, statement.operands
        write.prelude += map(write.value, self._evaluated_backwards(statement))
        if _appends(statement) and operands[0].name in self._measured:
            joined = write.call(texts.appended, write.value(operands[0]), write.converted(operands[1], TEXT))
            return f"{write.value(operands[0])} = {joined}"
        if action == "character" and operands[1].name in self._measured:
            text = write.value(operands[1])
            write.prelude.append(f"{text} = {write.call(texts.measured, text)}")
        if action in ("write", "append"):
            return self._save(write, operands[0], operands[1], action == "append")
        return super().code(write, statement)

    def _evaluated_backwards(self, statement: Statement) -> Iterable[Operand]:
        """g++ goes through a function's arguments from the right, which decides what key is made first."""
        operands = statement.operands
        if statement.form and statement.form.words[0] == "JOIN":
            arguments = operands
        elif statement.action == "modulo" or (self._is_exact and statement.action in ("solve", *_SIGNS)):
            arguments = operands[:-1][:: -1 if statement.action == "subtract" else 1]
        else:
            return ()
        elements = [each for each in reversed(arguments) if each.indexes]
        return elements if len({each.name for each in elements}) < len(elements) else ()

    def result(self, write: Fragments, statement: Statement) -> str | None:
        assert isinstance(write, DoubleFragments)
        action, operands = statement.action, statement.operands
        if action in _SIGNS:
            left, right = operands[:2][:: -1 if action == "subtract" else 1]
            return write.fragment(write.operation(write.term(left), _SIGNS[action], write.term(right)))
        if action == "length" and self._has_accents:
            return write.call(texts.accented_length, write.value(operands[0]))
        result = super().result(write, statement)
        return f"int({result})" if self._is_exact and action in ("size", "status") else result

    def shown(self, write: Fragments, operand: Operand, digits: int = 15) -> str:
        """A literal is written by C++ itself, with the stream's precision."""
        if operand.name:
            return super().shown(write, operand)
        value, bits = c_literal(operand.spelling)
        precision = 1 if differences.PRINTING.way(self._release) == "decimals" else digits
        return self._builder.constant(str(value) if bits else doubles.with_digits(value, precision))

    def reporting(self, action: str) -> Callable[[str], tuple[object, float, str]]:
        whole, plain = self.notation.whole, super().reporting(action)
        missing = whole(differences.CODE_OF_CHARACTER.way(self._release))

        def report(text: str) -> tuple[object, float, str]:
            result, code, message = plain(text)
            if action == "code":
                result = missing if code else whole(result)
            return result, whole(code), message

        return report

    def _save(self, write: Fragments, value: Operand, name: Operand, append: bool) -> str:
        if value.type == TEXT:
            text = write.value(value)
        else:
            text = (
                write.call(doubles.with_digits, write.value(value), "6")
                if value.name
                else self.shown(write, value, 6)
            )
        saving = write.call(self._outside.save, text, write.value(name), str(append))
        if differences.SAVE.way(self._release) == "silent":
            return saving
        return f"code, message = {saving}\n{self._error_places()} = int(code), message"

    def change_container(self, write: Fragments, statement: Statement) -> str:
        action, (*sources, target) = statement.action, statement.operands
        function: Callable[..., None]
        if action == "split":
            split = _SPLITS[differences.SPLIT.way(self._release)]
            given = [write.call(split, *map(write.value, sources))]
            function = key_order.replace if target.type.is_map else library.refill
        elif action in ("keys", "remove") or (action in ("clear", "copy") and target.type.is_map):
            given = [*map(write.value, sources)]
            function = _CHANGES[action]
        else:
            return super().change_container(write, statement)
        sizes = [self._table_sizes] * (target.type.is_map or action == "keys")
        arguments = [*map(write.keep, given), *sizes]
        return (
            f"{self._builder.helper(function, 'container')}({', '.join([write.value(target), *arguments])})"
        )


def _remove(elements: list[object], index: float) -> None:
    if type(index) is float and index <= -1:
        raise Fault(f"REMOVE at {index} reaches outside the list in this release")
    if -1 < index < len(elements):
        del elements[int(index)]


_CHANGES: dict[str, Callable[..., None]] = {
    "keys": key_order.list_keys,
    "clear": key_order.clear,
    "copy": key_order.copy,
    "remove": _remove,
}


def _appends(statement: Statement) -> bool:
    form, operands = statement.form, statement.operands
    return bool(form and form.words[0] == "JOIN" and operands[0] == operands[-1])


def _measured_and_appended(program: BoundProgram) -> set[str]:
    """The names of the texts whose length can go out of date. Only these pay for keeping track of it."""
    statements = [each for bound in program.files for _, body in bound.bodies() for each in body.statements]
    measured = {each.operands[1].name for each in statements if each.action == "character"}
    return measured & {each.operands[0].name for each in statements if _appends(each)}
