"""Compiles the user's expressions to fragments over slots, which change nothing when they run.

The same fragment is evaluated in a frame for a watch, and compiled into a region for a condition.
"""

from collections import deque
from collections.abc import Mapping
from functools import cached_property
from itertools import count
from types import CodeType
from typing import Any, NamedTuple

from ellkit_grammar.kit.parsing import Grammar, Mismatch, Node
from ellkit_grammar.problems import quoted
from ellkit_runtime.debugging.expression_words import Scanner, Word
from ellkit_runtime.debugging.inspection import FrameSlots, Inspection, VariablePath, peek, split_place
from ellkit_runtime.debugging.operations import OPERATIONS, truth, unset
from ellkit_runtime.engine.regions import SLOT
from ellkit_runtime.program import Fault
from ellkit_runtime.values import ContainerType, Inspector, ListType, Refusal, StackType, ValueType, Variable

GRAMMAR = Grammar(__file__, "expression.lark")
_MAX_WORDS = 150  # keeps the fragment within Python's limit on nested parentheses
_MAX_LENGTH = 1 << 20
_LONGEST_LIST = (1 << 31) - 1
_constant_numbers = count()


class _Term(NamedTuple):
    """`variable` and the fragments in `keys` are there if the term names a place.

    `native` is the term in Python's own operators, which is right while all the `numbers` in it are such.
    """

    fragment: str
    type: ValueType
    variable: Variable | None = None
    keys: tuple[str, ...] = ()
    indexes: tuple[str, ...] = ()  # as written, before they become keys
    is_truth: bool = False
    native: str = ""
    numbers: frozenset[str] = frozenset()


class Evaluation(NamedTuple):
    value: Any
    type: ValueType
    place: VariablePath | None


class Expression:
    """Raises Refusal, with the reason, for text that is no expression over these variables."""

    def __init__(self, text: str, inspector: Inspector, variables: Mapping[str, Variable]) -> None:
        self.text = text
        self.constants: dict[str, Any] = {}
        self._inspector = inspector
        if len(text) > _MAX_LENGTH:
            raise Refusal("this expression is too long")
        self._words: list[Word] = []
        for word in Scanner(inspector, variables).words(text):
            self._words.append(word)
            if len(self._words) > _MAX_WORDS:
                raise Refusal(f"an expression may have at most {_MAX_WORDS} names, values and operators")
        tree = GRAMMAR.parse(tuple(word.kind for word in self._words))
        if isinstance(tree, Mismatch):
            raise Refusal(self._explain(tree))
        self._term = self._compile(tree.children[0] if tree.rule == "start" else tree)

    @property
    def variable(self) -> Variable | None:
        """The variable that the expression names, as a whole or by one of its elements."""
        return self._term.variable

    @property
    def slots(self) -> set[str]:
        return set(SLOT.findall(self._term.fragment))

    @cached_property
    def condition(self) -> str:
        """A fragment that is true when the expression is. It needs `constants`."""
        return self._truth(self._term)

    @property
    def quick_condition(self) -> str:
        """Spares most calls where the variables are numbers. If it fails, `condition` has the answer."""
        term, number = self._term, type(self._inspector.literal("1")).__name__
        if not (term.is_truth and term.native and term.numbers):
            return self.condition
        guard = " and ".join(f"type({place}) is {number}" for place in sorted(term.numbers))
        return f"({term.native} if {guard} else {self.condition})"

    def holds(self, frame: FrameSlots) -> bool:
        return bool(self._run(self._condition_code, frame))

    def value(self, frame: FrameSlots) -> tuple[Any, ValueType]:
        return self._run(self._value_code, frame), self._term.type

    def evaluate(self, inspection: Inspection, depth: int) -> Evaluation:
        return Evaluation(*self.value(FrameSlots(inspection, depth)), self.place(inspection, depth))

    def place(self, inspection: Inspection, depth: int) -> VariablePath | None:
        """What the expression names, if it is a variable or an element."""
        keys = tuple(self._run(key, FrameSlots(inspection, depth)) for key in self._term.keys)
        return self._term.variable and VariablePath(depth, self._term.variable, keys)

    def eventual_place(self, inspection: Inspection, depth: int) -> VariablePath | None:
        """As `place`, but a list may be too short now for the element, or be no part of its container yet."""
        if self._term.variable is None:
            return None
        place = VariablePath(depth, self._term.variable)
        for index in self._term.indexes:
            type_, container = place.type, inspection.read(place) or ()
            assert isinstance(type_, ContainerType)
            value = self._run(index, FrameSlots(inspection, depth))
            grows = isinstance(type_, ListType) and not isinstance(type_, StackType)
            if grows and type(value) in (int, float) and 0 <= value < _LONGEST_LIST:
                container = range(_LONGEST_LIST)
            place = place.element(type_.key(container, value))
        return place

    @cached_property
    def _condition_code(self) -> CodeType:
        return compile(self.condition, "<expression>", "eval")

    @cached_property
    def _value_code(self) -> CodeType:
        return compile(self._term.fragment, "<expression>", "eval")

    def _run(self, code: CodeType | str, frame: FrameSlots) -> Any:
        try:
            return frame.evaluate(code, self.constants)
        except Fault as fault:
            raise Refusal(str(fault)) from None
        except ZeroDivisionError:
            raise Refusal("division by zero") from None
        except (OverflowError, ValueError, MemoryError):
            raise Refusal("a value is too large for this operation") from None
        except TypeError:
            raise Refusal("an operator does not apply to these types") from None

    def _explain(self, mismatch: Mismatch) -> str:
        wanted = "a value" if "NAME" in mismatch.expected else "an operator"
        if mismatch.at < len(self._words):
            return f"{quoted(self._words[mismatch.at].text)} cannot stand here; {wanted} is due"
        if not self._words:
            return "the expression is empty"
        return f"the expression ends where {wanted if wanted == 'a value' else 'a closing bracket'} is due"

    def _constant(self, value: object) -> str:
        name = f"given{next(_constant_numbers)}"
        self.constants[name] = value
        return name

    def _call(self, function: object, *arguments: str) -> str:
        return f"{self._constant(function)}({', '.join(arguments)})"

    def _compile(self, node: Node | int) -> _Term:
        scalar = self._inspector.scalar
        if isinstance(node, int):
            word = self._words[node]
            return self._name(word.value) if word.kind == "NAME" else self._literal(word.value)
        match node:
            case Node("either" | "both", (left, right)):
                joiner = "or" if node.rule == "either" else "and"
                return self._logic(self._compile(left), joiner, self._compile(right))
            case Node("inverse", (operand,)):
                return _Term(f"(not {self._truth(self._compile(operand))})", scalar, is_truth=True)
            case Node("negative" | "part", (_, operand)):
                minus_one = _Term(self._constant(-self._inspector.literal("1")), scalar)  # type: ignore[operator]
                return self._binary("*", minus_one, self._compile(operand))
            case Node("binary", (left, int(sign), right)):
                return self._binary(self._words[sign].value, self._compile(left), self._compile(right))
            case Node("access", (base, *steps)):
                remaining = deque(step for step in steps if isinstance(step, Node))
                term = self._access(self._compile(base), remaining)
                if remaining:
                    raise Refusal("there are more indexes than containers to index")
                return term
        return self._compile(node.children[0])

    def _literal(self, value: object) -> _Term:
        name = self._constant(value)
        is_number = type(value) is type(self._inspector.literal("1"))
        return _Term(name, self._inspector.scalar, native=name if is_number else "")

    def _name(self, variable: Variable) -> _Term:
        name, place = self._constant(variable.name), variable.place
        parts = split_place(place)
        fragment = f"({place} if {place} is not None else {self._call(unset, name)})"
        term = _Term(self._call(_existing, *parts, name) if parts else fragment, variable.type, variable)
        # A key in a slot may be a map's, which indexing would create.
        return (
            term
            if parts and SLOT.match(parts[1])
            else term._replace(native=place, numbers=frozenset([place]))
        )

    def _logic(self, left: _Term, joiner: str, right: _Term) -> _Term:
        careful = [self._truth(left), self._truth(right)]
        quick = [
            each.native * each.is_truth or text for each, text in zip((left, right), careful, strict=True)
        ]
        fragment, native = (f"({first} {joiner} {second})" for first, second in (careful, quick))
        numbers = left.numbers | right.numbers
        return _Term(fragment, self._inspector.scalar, is_truth=True, native=native, numbers=numbers)

    def _native(self, sign: str, left: _Term, right: _Term, careful: str) -> str:
        inspector = self._inspector
        if sign == "/" or not (left.native and right.native) or left.is_truth or right.is_truth:
            return ""
        if sign in inspector.operators and sign not in inspector.native_operators:
            if inspector.tolerance is None or sign in "+-*%":
                return ""
            apart = f"abs({left.native} - {right.native}) > {2 * inspector.tolerance}"
            return f"({left.native} {sign} {right.native} if {apart} else {careful})"
        if sign != "%":
            return f"({left.native} {sign} {right.native})"
        # Each use of the operands repeats them, so only plain ones will do.
        positive = f"{left.native} >= 0 < {right.native}"
        if type(inspector.literal("1")) is float:
            positive += f" and {left.native} < 1e308"  # infinity has no remainder
        return "" if "(" in positive else f"({left.native} % {right.native} if {positive} else {careful})"

    def _access(self, term: _Term, steps: deque[Node]) -> _Term:
        """In `v:w:k`, an index that is itself a container takes as many of the later parts as it needs."""
        while steps and isinstance(container := term.type, ContainerType):
            step = steps.popleft()
            first = step.children[0]
            if isinstance(first, int) and self._words[first].kind == "LENGTH":
                length = self._call(container.length, term.fragment)
                return _Term(self._call(self._inspector.count, length), self._inspector.scalar)
            given = self._compile(step)
            index = self._scalar(self._access(given, steps) if step.rule == "part" else given)
            key = self._call(container.key, term.fragment, index)
            element = self._call(_element, self._constant(container), term.fragment, index)
            term = _Term(element, container.element, term.variable, (*term.keys, key), (*term.indexes, index))
        return term

    def _binary(self, sign: str, left: _Term, right: _Term) -> _Term:
        scalar = self._inspector.scalar
        if sign in ("in", "not in"):
            if not isinstance(right.type, ContainerType):
                raise Refusal("`in` needs a container on its right")
            test = self._call(right.type.contains, right.fragment, self._scalar(left))
            return _Term(test if sign == "in" else f"(not {test})", scalar, is_truth=True)
        if sign in ("==", "!=") and isinstance(left.type, ContainerType):
            return _Term(f"({left.fragment} {sign} {right.fragment})", scalar, is_truth=True)
        operation = self._inspector.operators.get(sign, OPERATIONS[sign])
        fragment = self._call(operation, self._scalar(left), self._scalar(right))
        native, numbers = self._native(sign, left, right, fragment), left.numbers | right.numbers
        return _Term(fragment, scalar, is_truth=sign not in "+-*/%", native=native, numbers=numbers)

    def _scalar(self, term: _Term) -> str:
        if isinstance(term.type, ContainerType):
            name = quoted(term.variable.name) if term.variable else "this"
            raise Refusal(f"{name} is a whole {term.type.noun} here; name one element, or its `.length`")
        return term.fragment

    def _truth(self, term: _Term) -> str:
        return term.fragment if term.is_truth else self._call(truth, self._scalar(term))


def _existing(container: Any, key: Any, name: str) -> Any:
    value = peek(container, key)
    return unset(name) if value is None else value


def _element(type_: ContainerType, container: Any, index: Any) -> Any:
    return type_.get(container, type_.key(container, index))


def visible_variables(inspector: Inspector, pc: int) -> dict[str, Variable]:
    """What expressions can name at an instruction, by folded name."""
    visible: dict[str, Variable] = {}
    for variable in inspector.variables(pc):
        visible.setdefault(inspector.fold(variable.name), variable)
    return visible
