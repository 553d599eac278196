"""Where a running program keeps its state, and the helpers that reach memory."""

from struct import Struct
from typing import NoReturn

from ellkit_grammar.languages.lcl.syntax.lexer import LAST_ADDRESS, MEMORY_SIZE, MEMORY_START, REGISTERS
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.lcl import messages
from ellkit_runtime.languages.lcl.steps import Body
from ellkit_runtime.program import Fault
from ellkit_runtime.world import World

CELL_FORMAT = Struct("<q")


class Storage:
    """The names that fragments use. An inline's stack slot is set, on each use, to the list of its user."""

    def __init__(self, builder: Builder, bodies: list[Body], world: World) -> None:
        memory = bytearray(MEMORY_SIZE)
        self.stacks = [builder.slot(None if body.is_inline else []) for body in bodies]
        self.parameters = [[builder.slot() for _ in body.parameters] for body in bodies]
        self.registers = {name: builder.slot(0) for name in REGISTERS}
        self.result = builder.slot()
        self.memory = builder.slot(memory)
        # Going back refills the same bytearray, so a view of it stays right.
        self.native_cells = builder.constant(memoryview(memory).cast("q"))
        self.load = builder.helper(CELL_FORMAT.unpack_from)
        self.store = builder.helper(CELL_FORMAT.pack_into, writes="element")
        self.offset = builder.helper(_offset)
        self.overflow = builder.helper(_overflow)
        self.write = builder.helper(world.write)


def wrapping(expression: str) -> str:
    return f"(({expression}) + {2**63} & {2**64 - 1}) - {2**63}"


def _offset(address: int) -> int:
    if not MEMORY_START <= address <= LAST_ADDRESS:
        raise Fault(f"{messages.ADDRESS}{address}{messages.OUTSIDE_MEMORY}")
    return address - MEMORY_START


def _overflow() -> NoReturn:
    raise Fault(messages.OVERFLOW)
