"""The Python code of each built-in word, and the helpers that it calls."""

from typing import NoReturn

from ellkit_grammar.languages.lcl.primitives import LAST_ADDRESS, MEMORY_START
from ellkit_runtime.languages.lcl import messages
from ellkit_runtime.program import Fault


def wrapping(expression: str) -> str:
    """Code for the value of the expression as a signed 64-bit integer."""
    return f"(({expression}) + {2**63} & {2**64 - 1}) - {2**63}"


# `s` is the stack and `at` the storage.
# Each reads its deepest value before it changes anything, so that an underflow leaves the stack as it was.
WORD_CODE = {
    **{sign: "{s}[-2] = " + wrapping("{s}[-2] " + sign + " {s}[-1]") + "\n{s}.pop()" for sign in "+-"},
    **{
        word: "{s}[-2] = 1 if {s}[-2] " + sign + " {s}[-1] else 0\n{s}.pop()"
        for word, sign in {"<": "<", ">": ">", "=": "==", "!=": "!="}.items()
    },
    ".": "{at.write}('%d\\n' % {s}.pop())",
    "dup": "{s}.append({s}[-1])",
    "drop": "{s}.pop()",
    "swap": "{s}[-2], {s}[-1] = {s}[-1], {s}[-2]",
    "over": "{s}.append({s}[-2])",
    "rot": "{s}[-3], {s}[-2], {s}[-1] = {s}[-2], {s}[-1], {s}[-3]",
    "mem": "{s}.append(" + str(MEMORY_START) + ")",
    "!": "{s}[-1] = {at.load}({at.memory}, {at.offset}({s}[-1]))[0]",
    "@": "{at.store}({at.memory}, {at.offset}({s}[-2]), {s}[-1])\ndel {s}[-2:]",
}


def checked_offset(address: int) -> int:
    if not MEMORY_START <= address <= LAST_ADDRESS:
        raise Fault(f"{messages.ADDRESS}{address}{messages.OUTSIDE_MEMORY}")
    return address - MEMORY_START


def fail_with_overflow() -> NoReturn:
    raise Fault(messages.OVERFLOW)
