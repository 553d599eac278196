"""Writes the Python for the expressions of one instruction.

The code relies on Python to fail: an unset variable is None, and strings do not mix with floats. Only what
Python would let pass is guarded, above all booleans, which it takes for numbers.
"""

from collections.abc import Iterable, Sequence
from functools import partial

from ellkit_grammar.languages.l.typing_rules import BOOLEAN, NUMBER, STRING
from ellkit_runtime.builder import Builder, append_text
from ellkit_runtime.languages.l.guards import guarded, is_precaution, precaution
from ellkit_runtime.languages.l.numbers import divide
from ellkit_runtime.languages.l.operations import (
    COMPARISONS,
    LOGIC,
    NEGATE,
    Constant,
    Expression,
    Operation,
    Stored,
    Value,
    described,
    evaluate,
    may_be_boolean,
    operation,
    type_of,
)
from ellkit_runtime.program import Fault


class InstructionWriter:
    """Methods add to `lines` and return a Python expression, which must be evaluated before further lines."""

    def __init__(self, builder: Builder, rounding_cell: str) -> None:
        self.lines: list[str] = []
        self._builder = builder
        self._rounded = f"{rounding_cell}[0]"
        self._temporaries = 0
        self._evaluated: list[Expression] = []
        self._slots: dict[str, None] = {}  # those that are read, in order
        self._is_condition = False

    def value(self, expression: Expression) -> str:
        self._evaluated.append(expression)
        return self._value(expression)

    def held(self, expression: Expression) -> str:
        """A value that stays right whatever lines follow."""
        return self._hold(self.value(expression))

    def condition(self, expression: Expression) -> str:
        self._is_condition = True
        if type_of(expression) == BOOLEAN:
            return self.value(expression)
        code = self.held(expression)
        self._fail_if(f"type({code}) is not bool")
        return code

    def require_boolean(self, sign: str, left: Stored, right: Expression) -> None:
        self._evaluated.append(operation(sign, left, right))
        self._slots[left.slot] = None
        self._fail_if(f"type({left.slot}) is not bool")

    def require_addable(self, left: Stored, right: Expression) -> None:
        """Fail as `left + right` would, without the cost of joining strings."""
        self._evaluated.append(operation("+", left, right))
        self._slots[left.slot] = None
        other = self._hold(self._value(right))
        self._fail_if(f"type({left.slot}) is not type({other}) or type({other}) is bool")

    def assign(self, target: Stored, expression: Expression) -> None:
        additions: list[Expression] = []
        first = expression
        while isinstance(first, Operation) and first.operator == "+":
            additions.insert(0, first.right)
            first = first.left
        if first != target or not additions or any(type_of(each) == NUMBER for each in additions):
            self.lines.append(f"{target.slot} = {self.value(expression)}")
            return
        self._evaluated.append(expression)
        self.lines.append(f"if type({target.slot}) is str:")
        start = len(self.lines)
        tail = " + ".join([self._builder.constant(""), *(self._hold(self._raw(each)) for each in additions)])
        self.lines += append_text(target.slot, tail).split("\n")
        self._indent_from(start)
        self.lines.append("else:")
        start = len(self.lines)
        total = self._no_boolean(target)
        for addition in additions:
            total = self._hold(total) if isinstance(addition, Operation) else total
            total = self._round(f"{total} + {self._no_boolean(addition)}")
        self.lines.append(f"{target.slot} = {total}")
        self._indent_from(start)

    def explanation(self) -> str:
        """The instruction's `explain`."""
        if not self._evaluated:
            return ""
        explain = partial(_explain, self._evaluated, self._is_condition, self._slots)
        return self._builder.call(explain, *self._slots)

    def _value(self, expression: Expression) -> str:
        if isinstance(expression, Stored) and expression.name:
            self._fail_if(f"{expression.slot} is None")
        return self._raw(expression)

    def _raw(self, expression: Expression) -> str:
        """Its value may be None, for use where that fails by itself."""
        if isinstance(expression, Constant):
            return self._builder.constant(expression.value)
        if isinstance(expression, Stored):
            self._slots[expression.slot] = None
            return expression.slot
        sign, left, right = expression[:3]
        if sign in LOGIC:
            return self._logic(sign, left, right)
        types = type_of(left), type_of(right)
        if sign in ("==", "!=") and NUMBER not in types:
            return self._equality(sign, left, right)
        a = self._no_boolean(left)
        if isinstance(right, Operation) or sign == "/":
            a = self._hold(a)
        b = self._no_boolean(right)
        if sign in COMPARISONS:
            return _number_comparison(sign, a, b, types)
        if sign == "/" and not (isinstance(right, Constant) and right.value):
            b = self._hold(b)
            return self._round(f"{a} / {b} if {b} else {self._builder.helper(divide)}({a}, {b})")
        code = f"{a} {'*' if sign == NEGATE else sign} {b}"
        if sign != "+" or NUMBER in types:
            return self._round(code)
        total = self._hold(code)
        if STRING not in types:
            self.lines += [f"if type({total}) is float:", f" {self._rounded} = {total}"]
            self.lines.append(f" {total} = {self._rounded}")
        return total

    def _equality(self, sign: str, left: Expression, right: Expression) -> str:
        """`==` or `!=` on values that may be of any one type."""
        types = type_of(left), type_of(right)
        a, b = self._hold(self._raw(left)), self._hold(self._raw(right))
        if not (types[0] and types[0] == types[1]):
            self._fail_if(f"type({a}) is not type({b})" + ("" if any(types) else f" or {a} is None"))
        return f"({a} {sign} {b})"

    def _logic(self, sign: str, left: Expression, right: Expression) -> str:
        a = self._raw(left)
        start = len(self.lines)
        b = self._value(right)
        if len(self.lines) == start and type_of(left) == BOOLEAN:
            return f"({a} {'and' if sign == '&&' else 'or'} {b})"
        result = self._temporary()
        self.lines.append(f"{result} = {b}")
        self._indent_from(start)
        self.lines[start:start] = [f"{result} = {a}", f"if {result} is {sign == '&&'}:"]
        if type_of(left) != BOOLEAN:
            self.lines += [f"elif {result} is not {sign != '&&'}:", " raise TypeError"]
        return result

    def _no_boolean(self, expression: Expression) -> str:
        code = self._raw(expression)
        if may_be_boolean(expression):
            return guarded(self._hold(code))
        return precaution(code) if isinstance(expression, Stored) and not expression.type else code

    def _round(self, code: str) -> str:
        self.lines.append(f"{self._rounded} = {code}")
        return self._rounded

    def _hold(self, code: str) -> str:
        if code.replace(".", "").isalnum() or is_precaution(code):
            return code
        name = self._temporary()
        self.lines.append(f"{name} = {code}")
        return name

    def _temporary(self) -> str:
        self._temporaries += 1
        return f"t{self._temporaries}"

    def _fail_if(self, condition: str) -> None:
        self.lines += [f"if {condition}:", " raise TypeError"]

    def _indent_from(self, start: int) -> None:
        self.lines[start:] = [" " + line for line in self.lines[start:]]


def _number_comparison(sign: str, a: str, b: str, types: tuple[str, str]) -> str:
    # Where Python would compare other types too, a plus sign makes it fail on anything but a number.
    strict = sign in ("==", "!=") or NUMBER not in types
    a, b = (
        f"+{code}" if strict and kind != NUMBER else code for code, kind in zip((a, b), types, strict=True)
    )
    return f"({a} {sign} {b})"


def _explain(
    evaluated: Sequence[Expression], is_condition: bool, names: Iterable[str], *held: Value | None
) -> str:
    slots = dict(zip(names, held, strict=True))
    try:
        values = [evaluate(expression, slots) for expression in evaluated]
    except Fault as fault:
        return str(fault)
    assert is_condition, "the generated code failed on an expression that is sound"
    return f"a condition must be a boolean, not {described(values[-1])}"
