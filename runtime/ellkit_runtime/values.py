"""How a language shows, finds and changes its values in the debugger."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, Literal, NamedTuple

from ellkit_grammar.problems import counted


class Refusal(Exception):
    """A request of the debugger's user that cannot be met. The message says why."""


class ValueType(ABC):
    """What a variable or element may hold. In a dynamically typed language one type serves for all."""

    @abstractmethod
    def name(self, value: Any) -> str:
        """The language's word for the value's type."""

    @abstractmethod
    def show(self, value: Any) -> str:
        """The value as the language prints it, text in quotes (see `quote`)."""

    @abstractmethod
    def accept(self, value: Any) -> object:
        """Turn an expression's result (int, float, str or bool) into what is stored, or raise Refusal."""


class ContainerType(ValueType):
    """A container is reached by keys, which are Python's own; `key` makes one from a user's index."""

    key_width = 1  # an element overlaps those whose keys are less than this away
    indexed = True  # its elements are numbered from 0, so clients may page them

    def __init__(self, noun: str, element: ValueType) -> None:
        self.noun = noun
        self.element = element

    def name(self, value: Any) -> str:
        return self.noun

    def show(self, value: Any) -> str:
        """A summary with the first few elements."""
        length = self.length(value)
        shown = [self._preview(label, self.get(value, key)) for label, key in self.entries(value, 0, 6)]
        items = ", ".join(shown + ["…"] * (length > len(shown)))
        return f"({length}) [{items}]" if self.indexed else f"({length}) {{{items}}}"

    def _preview(self, label: str, element: Any) -> str:
        text = "…" if isinstance(self.element, ContainerType) else self.element.show(element)
        text = text if len(text) <= 24 else text[:23] + "…"
        return text if self.indexed else f"{label}: {text}"

    def accept(self, value: Any) -> object:
        raise Refusal(f"a whole {self.noun} cannot be replaced; set its elements one by one")

    def length(self, container: Any) -> int:
        return len(container)

    @abstractmethod
    def entries(self, container: Any, start: int, count: int) -> Iterable[tuple[str, Any]]:
        """The label and key of some of the elements, in the order in which they are shown."""

    @abstractmethod
    def key(self, container: Any, index: Any) -> Any:
        """The key for an index as a user writes it, or raise Refusal."""

    def index_text(self, container: Any, key: Any) -> str:
        """The index that `key` turns back into this key, as an expression."""
        return str(key)

    def get(self, container: Any, key: Any) -> Any:
        """The element. It must not change the container."""
        return container[key]

    def put(self, container: Any, key: Any, value: object) -> None:
        container[key] = value

    def contains(self, container: Any, value: Any) -> bool:
        return value in container


class ListType(ContainerType):
    def entries(self, container: Any, start: int, count: int) -> Iterable[tuple[str, Any]]:
        return [(f"[{index}]", index) for index in range(start, min(start + count, len(container)))]

    def key(self, container: Any, index: Any) -> int:
        if type(index) not in (int, float) or index % 1:
            raise Refusal("an index must be a whole number")
        if not 0 <= index < len(container):
            size = counted(len(container), "element")
            raise Refusal(f"index {int(index)} is outside this {self.noun}, which has {size}")
        return int(index)


class StackType(ListType):
    """A list whose last element is its top. It is shown, and indexed, from the top."""

    def entries(self, container: Any, start: int, count: int) -> Iterable[tuple[str, Any]]:
        return [(label, len(container) - 1 - key) for label, key in super().entries(container, start, count)]

    def key(self, container: Any, index: Any) -> int:
        return len(container) - 1 - super().key(container, index)

    def index_text(self, container: Any, key: Any) -> str:
        return str(len(container) - 1 - key)


class MapType(ContainerType):
    """A dict with text keys. `key_of` converts an index, and `default` makes a missing key's value."""

    indexed = False

    def __init__(
        self, noun: str, element: ValueType, key_of: Callable[[Any], str], default: Callable[[], object]
    ) -> None:
        super().__init__(noun, element)
        self._key_of = key_of
        self._default = default

    def entries(self, container: Any, start: int, count: int) -> Iterable[tuple[str, Any]]:
        return [(quote(key), key) for key in islice(container, start, start + count)]

    def key(self, container: Any, index: Any) -> str:
        return self._key_of(index)

    def index_text(self, container: Any, key: Any) -> str:
        return quote(key)

    def get(self, container: Any, key: Any) -> Any:
        return container[key] if key in container else self._default()

    def contains(self, container: Any, value: Any) -> bool:
        return self._key_of(value) in container


class Variable(NamedTuple):
    """`place` is a fragment that reads it and can be assigned to: a slot, or an element such as `v3[v4]`.

    A variable is not shown while its value is None or reading it raises LookupError.
    """

    name: str
    place: str
    type: ValueType


class Scope(NamedTuple):
    """`outermost` shows the slots as the main program has them, since calls may have reused them."""

    name: str
    variables: Sequence[Variable]
    hint: Literal["arguments", "locals", "registers"] | None = None
    outermost: bool = False


class Memory(NamedTuple):
    """A bytearray in `slot` that the program addresses from `base`."""

    slot: str
    base: int


class Inspector(ABC):
    """A language's part in debugging one program."""

    #: Shows the results of expressions: any of the language's scalars, and whatever `literal` returns.
    scalar: ValueType
    #: The language's own spellings, in upper case, for the operators of expressions, `in` and `not in`.
    phrases: Mapping[str, str] = {}
    #: Replacements for the meaning of `+ - * / % == != < <= > >=`. They may raise Fault or Refusal.
    operators: Mapping[str, Callable[[Any, Any], object]] = {}
    #: Those of `operators` that are Python's own for numbers like the literal `1`; `%` for positive ones.
    native_operators: Collection[str] = ()
    #: If set, the comparisons among `operators` are Python's own for numbers that lie further apart.
    tolerance: float | None = None
    #: How the results of comparisons are shown.
    truth_names = ("false", "true")
    #: Whether `entries` are labels, which count as entered by any arrival and not only by a call.
    entries_are_labels = False
    memory: Memory | None = None
    #: How the language writes an index after a container, where expressions read that too.
    element_form = "[{}]"
    #: The slot in which a call leaves its result, if calls have any.
    result = ""

    @abstractmethod
    def scopes(self, pc: int) -> Sequence[Scope]:
        """What a frame at this instruction shows, innermost first."""

    def variables(self, pc: int) -> Iterable[Variable]:
        """What expressions can name at this instruction. Of two with one name, the first wins."""
        return [variable for scope in self.scopes(pc) for variable in scope.variables]

    def fold(self, name: str) -> str:
        """The form in which names are compared."""
        return name

    def literal(self, text: str) -> object:
        """The value of a number in an expression: decimal, with a fraction or exponent, or `0x` and hex."""
        if text[:2].lower() == "0x":
            return int(text, 16)
        return int(text) if text.isdigit() else float(text)

    def count(self, length: int) -> object:
        """A container's length as a value in an expression."""
        return self.literal(str(length))

    @abstractmethod
    def body_of(self, pc: int) -> object:
        """Equal for the instructions of one procedure."""

    def can_jump(self, origin: int, target: int) -> bool:
        return self.body_of(origin) == self.body_of(target)

    @abstractmethod
    def entries(self, name: str) -> Iterable[int]:
        """The first instruction of each tag, sub-procedure or function that a user means by the name."""


_ESCAPES = {code: f"\\x{code:02x}" for code in (*range(32), 127)} | {
    ord(character): "\\" + letter for character, letter in zip('\n\r\t"\\', 'nrt"\\', strict=True)
}


def quote(text: str) -> str:
    """Text as the debugger shows it and as expressions read it."""
    return f'"{text.translate(_ESCAPES)}"'
