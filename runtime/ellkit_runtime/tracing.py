"""A runtime error as text, with the program's call stack."""

from ellkit_grammar.rendering import Paint, place, plain, render_message
from ellkit_runtime.machine import Machine
from ellkit_runtime.program import Fault

_INNERMOST = 12
_OUTERMOST = 4


def render_fault(machine: Machine, fault: Fault, paint: Paint = plain) -> str:
    location = machine.entry_at(len(machine.frames)).location
    return render_message(location, "error", str(fault), paint) + render_stack(machine)


def render_stack(machine: Machine) -> str:
    def frames(depths: range) -> list[str]:
        return [f"  in {name} at {place(location)}\n" for name, location in map(machine.entry_at, depths)]

    depths = range(len(machine.frames), -1, -1)
    left_out = len(depths) - _INNERMOST - _OUTERMOST
    if left_out <= 1:
        return "".join(frames(depths))
    gap = f"  ... {left_out:,} more calls ...\n"
    return "".join([*frames(depths[:_INNERMOST]), gap, *frames(depths[-_OUTERMOST:])])
