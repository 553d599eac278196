"""RLC's variables and tags as the debugger shows them."""

import os
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import Any

from ellkit_grammar.languages.rlc.binder import VARIABLE
from ellkit_grammar.languages.rlc.syntax.literals import LARGEST, SMALLEST
from ellkit_runtime.languages.rlc.builtins import quotient, remainder
from ellkit_runtime.languages.rlc.storage import FileStorage
from ellkit_runtime.values import Inspector, ListType, Refusal, Scope, ValueType, Variable, quote


class _RlcNumber(ValueType):
    def name(self, value: Any) -> str:
        return "text" if isinstance(value, str) else "number"

    def show(self, value: Any) -> str:
        return quote(value) if isinstance(value, str) else str(value)

    def accept(self, value: Any) -> int:
        if isinstance(value, str):
            if len(value) != 1:
                raise Refusal("RLC stores only numbers; a single character stands for its code")
            return ord(value)
        if not SMALLEST <= value <= LARGEST or value % 1:
            raise Refusal(f"RLC stores only whole numbers from {SMALLEST} to {LARGEST}")
        return int(value)


NUMBER = _RlcNumber()
ARRAY = ListType("array", NUMBER)


def _whole(*values: Any) -> list[int]:
    if not all(isinstance(value, int) for value in values):
        raise Refusal("RLC divides only whole numbers")
    return list(values)


class RlcInspector(Inspector):
    scalar = NUMBER
    native_operators = ("%",)
    element_form = ".{}"
    entries_are_labels = True

    def __init__(self, modules: list[FileStorage]) -> None:
        self.operators = {
            "/": lambda left, right: quotient(*_whole(left, right)),
            "%": lambda left, right: remainder(*_whole(left, right)),
        }
        self._modules = modules
        self._entries = [module.entry.pc for module in modules]
        self._scopes = list(map(_scope, modules))

    def scopes(self, pc: int) -> Sequence[Scope]:
        own = self.body_of(pc)
        others = [scope for number, scope in enumerate(self._scopes) if number != own and scope.variables]
        return [self._scopes[own]._replace(hint="locals"), *others]

    def fold(self, name: str) -> str:
        return self._modules[0].file.dialect.key(name)

    def body_of(self, pc: int) -> int:
        return max(bisect_right(self._entries, pc) - 1, 0)

    def entries(self, name: str) -> Iterable[int]:
        """`file.tag` is that file's tag, and a bare name is the tag of that name in every file."""
        wanted = self.fold(name)
        for module in self._modules:
            qualified = wanted.removeprefix(self.fold(module.file.name) + ".")
            implied = wanted == "start" and wanted not in module.file.tags and not module.file.is_main
            label = None if implied else module.labels.get(wanted) or module.labels.get(qualified)
            if label and label.pc < module.end.pc:
                yield label.pc


def _scope(module: FileStorage) -> Scope:
    meanings = module.file.scope.names
    variables = [
        Variable(module.spelling(name), slot, NUMBER if meanings[name] == VARIABLE else ARRAY)
        for name, slot in module.slots.items()
    ]
    return Scope(os.path.basename(module.file.source.shown), variables)
