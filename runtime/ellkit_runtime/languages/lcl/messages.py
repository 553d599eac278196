"""The words of runtime errors, which the interpreter and compiled programs share."""

from ellkit_grammar.languages.lcl.primitives import LAST_ADDRESS, MEMORY_START
from ellkit_grammar.problems import counted, quoted
from ellkit_runtime.languages.lcl.steps import STACK_LIMIT, Step

OVERFLOW = f"the stack cannot hold more than {STACK_LIMIT:,} values; does a loop keep adding to it?"
EMPTY = "is empty"
HOLDS_ONLY = "holds only "
ADDRESS = "address "
OUTSIDE_MEMORY = f" is outside memory, whose cells run from {MEMORY_START} (`mem`) to {LAST_ADDRESS}"


def underflow_start(step: Step, takes: int) -> str:
    """EMPTY, or HOLDS_ONLY and a number, completes it."""
    if step.action == "finish":
        return f"{quoted(step.body.name)} must return a value after {quoted(step.word.text)}, but its stack "
    stack = "the function's own stack" if step.body.is_function else "the stack"
    return f"{quoted(step.word.text)} needs {counted(takes, 'value')}, but {stack} "
