"""Where a running program keeps its stacks, parameters, registers and memory."""

from struct import Struct

from ellkit_grammar.languages.lcl.primitives import MEMORY_SIZE, REGISTERS
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.lcl.builtins import checked_offset, fail_with_overflow
from ellkit_runtime.languages.lcl.steps import LclBody
from ellkit_runtime.world import World

CELL_FORMAT = Struct("<q")


class LclStorage:
    """The names that fragments use. An inline's stack slot is set, on each use, to the list of its user."""

    def __init__(self, builder: Builder, bodies: list[LclBody], world: World) -> None:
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
        self.offset = builder.helper(checked_offset)
        self.overflow = builder.helper(fail_with_overflow)
        self.write = builder.helper(world.write)
