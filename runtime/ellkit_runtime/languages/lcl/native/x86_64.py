"""Compiles a program to GNU assembler text for x86-64 Linux. support.s says what each register holds.

Labels are made of numbers. The program's own names and its path appear only as escaped bytes of data.
"""

import os

from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.primitives import CELL, MEMORY_SIZE, MEMORY_START, REGISTERS
from ellkit_runtime.languages.lcl import messages
from ellkit_runtime.languages.lcl.steps import STACK_LIMIT, FlatProgram, Step
from ellkit_runtime.world import encode

_ESCAPES = [chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else f"\\{byte:03o}" for byte in range(256)]
_PUSH_RAX = ("mov [rbx], rax", "add rbx, 8")
_POP_RAX = ("sub rbx, 8", "mov rax, [rbx]")
_BUILT_IN: dict[str, tuple[str, ...]] = {
    "+": (*_POP_RAX, "add [rbx - 8], rax"),
    "-": (*_POP_RAX, "sub [rbx - 8], rax"),
    **{
        word: (*_POP_RAX, "xor ecx, ecx", "cmp [rbx - 8], rax", f"set{condition} cl", "mov [rbx - 8], rcx")
        for word, condition in {"<": "l", ">": "g", "=": "e", "!=": "ne"}.items()
    },
    ".": (*_POP_RAX, "call print"),
    "dup": ("mov rax, [rbx - 8]", *_PUSH_RAX),
    "drop": ("sub rbx, 8",),
    "over": ("mov rax, [rbx - 16]", *_PUSH_RAX),
    "swap": ("mov rax, [rbx - 8]", "mov rcx, [rbx - 16]", "mov [rbx - 16], rax", "mov [rbx - 8], rcx"),
    "rot": (
        *("mov rax, [rbx - 24]", "mov rcx, [rbx - 16]", "mov rdx, [rbx - 8]"),
        *("mov [rbx - 24], rcx", "mov [rbx - 16], rdx", "mov [rbx - 8], rax"),
    ),
    "mem": ("mov eax, MEMORY_START", *_PUSH_RAX),
    # Their test of the address leaves its offset in rax.
    "!": ("lea rcx, [rip + memory]", "mov rax, [rcx + rax]", "mov [rbx - 8], rax"),
    "@": ("lea rcx, [rip + memory]", "mov rdx, [rbx - 8]", "mov [rcx + rax], rdx", "sub rbx, 16"),
    **{
        f"@{name}": (*_POP_RAX, f"mov [rip + registers + {CELL * at}], rax")
        for at, name in enumerate(REGISTERS)
    },
    **{
        f"!{name}": (f"mov rax, [rip + registers + {CELL * at}]", *_PUSH_RAX)
        for at, name in enumerate(REGISTERS)
    },
}


def assembly(model: LclFile) -> str:
    """The model must be free of errors."""
    return _AssemblyWriter(model).text()


class _AssemblyWriter:
    def __init__(self, model: LclFile) -> None:
        self._source = model.source
        self._program = FlatProgram(model.nodes)
        self._code: list[str] = []
        self._failures: list[str] = []
        self._data: list[str] = []

    def text(self) -> str:
        bodies = self._program.bodies
        for pc, step in enumerate(self._program.steps):
            self._step(pc, step)
        sizes = {
            "MEMORY_START": MEMORY_START,
            "MEMORY_SIZE": MEMORY_SIZE,
            "STACK_SIZE": CELL * STACK_LIMIT,
            "STACKS_SIZE": CELL * (self._most_values() + 1),
            "RETURNS_SIZE": 2 * CELL * (len(bodies) + 32),
        }
        texts = {
            "file": self._source.shown,
            "newline": "\n",
            "empty": messages.EMPTY,
            "holds_only": messages.HOLDS_ONLY,
            "overflow": messages.OVERFLOW,
            "outside_memory": messages.OUTSIDE_MEMORY,
            "out_of_memory": ":1:1: error: the program has run out of memory",
            "cannot_write": ":1:1: error: the output cannot be written",
        }
        with open(os.path.join(os.path.dirname(__file__), "support.s"), encoding="ascii") as file:
            support = file.read()
        lines = [
            *(f"    .equ {name}, {value}" for name, value in sizes.items()),
            "",
            support,
            *self._code,
            "",
            *self._failures,
            "\n    .section .rodata",
            *(_string(f"text_{name}", text) for name, text in texts.items()),
            *self._data,
            "\n    .bss\n    .balign 8",
            *(f"parameters{b.number}: .skip {CELL * len(b.parameters)}" for b in bodies if b.parameters),
        ]
        return "\n".join(lines) + "\n"

    def _most_values(self) -> int:
        """The stacks of the functions in a chain of calls lie one above the other."""
        bodies = self._program.bodies
        callees: list[set[int]] = [set() for _ in bodies]
        for step in self._program.steps:
            if step.action == "call":
                callees[step.body.number].add(step.operand)
        needs: dict[int, int] = {}
        for body in [*bodies[1:], bodies[0]]:
            own = 0 if body.is_inline else int(min(body.peak, STACK_LIMIT))
            needs[body.number] = own + max((needs[callee] for callee in callees[body.number]), default=0)
        return needs[0]

    def _emit(self, *instructions: str) -> None:
        self._code += ["    " + instruction for instruction in instructions]

    def _step(self, pc: int, step: Step) -> None:
        body = step.body
        line = self._source.line_of(step.word.start)
        place = f"{line + 1}:{step.word.start - self._source.line_starts[line] + 1}"
        if pc == body.entry:
            self._code.append(f"\nbody{body.number}:")
            if body.is_function:
                self._emit("push r12", "mov r12, rbx")
        if pc in self._program.targets:
            self._code.append(f".Lstep{pc}:")
        self._emit(f"# {place} {step.word.plain if step.action == 'builtin' else step.action}")
        takes, leaves = self._program.arity(step)
        if takes:
            self._emit(f"lea rax, [r12 + {CELL * takes}]", "cmp rbx, rax")
            self._fail("jb", "underflow", place, messages.underflow_start(step, takes))
        if leaves > takes and body.may_overflow:
            self._emit("lea rax, [r12 + STACK_SIZE]", "cmp rbx, rax")
            self._fail("jae", "overflow", place, "")
        if step.action == "builtin" and step.word.plain in ("!", "@"):
            self._emit(
                f"mov rax, [rbx - {CELL * takes}]", "sub rax, MEMORY_START", "cmp rax, MEMORY_SIZE - 8"
            )
            self._fail("ja", "bad_address", place, messages.ADDRESS)
        self._emit(*_instructions(step, takes))

    def _fail(self, jump: str, handler: str, place: str, message: str) -> None:
        number = len(self._data)
        self._emit(f"{jump} .Lfail{number}")
        self._failures.append(f".Lfail{number}:\n    lea rsi, [rip + .Lmessage{number}]\n    jmp {handler}")
        self._data.append(_string(f".Lmessage{number}", f":{place}: error: {message}"))


def _instructions(step: Step, takes: int) -> tuple[str, ...]:
    operand = step.operand
    match step.action:
        case "number":
            return (f"mov rax, {operand}", *_PUSH_RAX)
        case "parameter":
            return (f"mov rax, [rip + parameters{step.body.number} + {CELL * operand}]", *_PUSH_RAX)
        case "builtin":
            return _BUILT_IN[step.word.plain]
        case "test":
            return (*_POP_RAX, "test rax, rax", f"jz .Lstep{operand}")
        case "jump":
            return (f"jmp .Lstep{operand}",)
        case "pass":
            moves = (
                (*_POP_RAX, f"mov [rip + parameters{operand} + {CELL * at}], rax") for at in range(takes)
            )
            return tuple(instruction for move in moves for instruction in move)
        case "call":
            return (f"call body{operand}",)
        case "receive":
            return ("mov [rbx], r14", "add rbx, 8")
        case "finish":
            return (*["mov r14, [rbx - 8]"] * takes, "mov rbx, r12", "pop r12")
        case "return":
            return ("ret",)


def _string(label: str, text: str) -> str:
    return f'{label}: .asciz "{"".join(_ESCAPES[byte] for byte in encode(text))}"'
