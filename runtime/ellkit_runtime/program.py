"""The interface between the languages and the engine: a program as a list of instructions.

Instructions hold fragments of Python, which the engine joins into functions. A fragment may use

- slots (`v0`, `v1`, ...), which hold all of the program's state;
- constants and helpers (`k0`, `k1`, ...), the only way for the program's own text to reach it;
- `frames`, the call stack, to test whether it is empty;
- Python's built-ins, and temporaries, which last for one instruction and may not take a name of the engine's.

A temporary whose name begins with `pure` is set only on a line of its own, from nothing but the slots named
there, which hold no containers. Hot code leaves that line out while the temporary still has the value.

A slot holds None while it is unset, an immutable value, or a container: a list, dict or bytearray. A
container's elements are either all containers or all immutable. Snapshots rely on both rules.

Data breakpoints find writes by reading the fragments. They see statements that assign to a slot, stores to
and deletions of `container[key]`, calls of the changing methods of lists and dicts, and calls of helpers
that were declared to write.

`validate` in engine/validation.py checks these rules.
"""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from ellkit_grammar.text import Location

if TYPE_CHECKING:
    from collections.abc import Callable

    from ellkit_runtime.values import Inspector

Writes = Literal["container", "element"]


class Fault(Exception):
    """A runtime error of the user's program. The message is in the style of a Problem's."""


class Label:
    """A place in the list of instructions. Running past the last one ends the program."""

    __slots__ = ("pc",)

    def __init__(self) -> None:
        self.pc = -1


class Procedure(NamedTuple):
    """Something to call. A call saves the slots in `saves`, and returning restores them.

    That gives fresh parameters and locals, and it is all that dynamic scope needs.
    """

    name: str
    entry: Label
    saves: tuple[str, ...] = ()
    may_recurse: bool = True  # False, if none of its callees can either, spares the test of the depth


class Jump(NamedTuple):
    """Go to `target`, if `condition` is empty or true."""

    target: Label
    condition: str = ""


class Call(NamedTuple):
    """Evaluate the expressions in `arguments` in order, push a frame, and assign each to its saved slot."""

    procedure: Procedure
    arguments: tuple[tuple[str, str], ...] = ()


class Return(NamedTuple):
    """Pop a frame, whose procedure must have these `saves`, and go on after its call."""

    saves: tuple[str, ...] = ()


class Instruction(NamedTuple):
    """Run `code`, then make the `transfer` or go on to the next instruction.

    A `stop` begins a statement: the debugger can rest before it, and it advances the clock. The other
    instructions belong to the step in which they run. Every loop must pass a stop. `location` is the
    statement for a stop; it is also where errors and callers' frames point.

    Code may raise Fault. It may also simply let Python fail, which costs nothing until it happens: then
    `explain` is evaluated for the message, with the temporaries as they are and the exception as `error`.
    An instruction that fails should not have changed a variable.
    """

    location: Location
    stop: bool
    code: str = ""
    transfer: Jump | Call | Return | None = None
    explain: str = ""


class Shortcut(NamedTuple):
    """A quicker way to do exactly what the instructions up to `end` do, the last of which alone may jump.

    The engine takes it in hot code that has no breakpoint inside. If it raises anything, it must not yet have
    changed or printed anything: the engine then runs the plain instructions, which fail in their own words.
    """

    end: int
    code: str
    jump: Jump | Call | None = None
    inferred: bool = False  # it relies on inferred types, so an edit in the debugger drops it


class Fusing(Mapping[int, Shortcut]):
    """Shortcuts that are made as they are wanted, and so can be made shorter too."""

    @abstractmethod
    def within(self, span: range) -> Shortcut | None:
        """One that starts with the span and does not reach beyond it."""


class Program(NamedTuple):
    """A program, ready for one run. It starts at instruction 0."""

    instructions: Sequence[Instruction]
    slots: Sequence[object]
    constants: Mapping[str, object]
    writing_helpers: Mapping[str, Writes]
    shortcuts: Mapping[int, Shortcut]
    call_limit: int
    inspector: "Callable[[], Inspector]"  # called only by the debugger
