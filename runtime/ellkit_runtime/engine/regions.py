"""Writes the Python source of a region: the code that runs from one instruction until it must hand back.

A region is a function without arguments that returns the number of the next instruction. Slots are closure
cells, so entering and leaving cost little and the state is whole wherever an exception strikes. Jumps
become loops and branches where the shape allows; anywhere else the region returns the jump's target, which
is always right. That also keeps the code within Python's limits on nesting.

A callee's code follows its call in line, as inlining.py describes.

Under the debugger a region burns `fuel`, one unit a statement. The units are added up while writing and
subtracted only where paths meet or leave; `pending` is what has not been subtracted yet. A short loop is
written several times over, so that its passes share one subtraction and one test.
"""

import re
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import contextmanager
from itertools import compress
from typing import NamedTuple

from ellkit_runtime.engine.inlining import Inlined, is_literal, realise
from ellkit_runtime.engine.reusing import are_needed
from ellkit_runtime.program import Call, Fusing, Instruction, Jump, Program, Return, Shortcut

SLOT = re.compile(r"\bv\d+\b")
HOT_BUDGET = 600
COLD_BUDGET = 100
ANY_DEPTH = -1
_STRAY_BUDGET = 16
_UNROLLED_BUDGET = 60
_MAX_COPIES = 10
_MAX_INDENT = 40
_MAX_LOOPS = 12
_MAX_INLINED_DEPTH = 4
SLOT_OR_FRAMES = re.compile(SLOT.pattern + r"|\bframes\b")
_RETURNED = 1 << 62  # where the Return of an inlined call leads


class Instrumentation(NamedTuple):
    """What the debugger has compiled into regions."""

    #: For some stops, a condition under which to call `probe(pc, fuel)`; if that is true the region halts.
    probes: Mapping[int, str] = {}
    #: Rewrites fragments so that they report writes. Each statement then first asks `noticed()`.
    rewrite: Callable[[str], str] | None = None
    #: Calls from this depth, or from ANY_DEPTH, are reported to `called(fuel)`.
    call_depth: int | None = None


class Mark(NamedTuple):
    """What a line of a region belongs to."""

    pc: int
    pending: int
    calls: tuple[Inlined, ...] = ()
    shortcut_end: int = 0  # 0 outside a shortcut


class Region(NamedTuple):
    lines: list[str]
    marks: list[Mark]
    weight: int  # no more statements than this run between two tests of the fuel
    is_cut: bool = False  # it would be longer, had it been allowed to repeat more of other regions


class _Loop:
    def __init__(self, head: int, exit: int, pending: int, weight: int, probed: int) -> None:
        self.head = head
        self.exit = exit
        self.pending = pending
        self.exit_pending: int | None = None
        self.weight = weight  # of the region, where the loop begins
        self.probed = probed  # the same for its probes
        self.copies = 1


class _Reach(NamedTuple):
    """How far a walk may go: below `limit`, and out of its Python block only at `follow`."""

    limit: int
    follow: int | None = None
    loop: _Loop | None = None


def setting_wanted(condition: str) -> str:
    """Code that tests a breakpoint's condition. One that fails is a reason to stop too, to say why."""
    return f"try: wanted = {condition}\nexcept Exception: wanted = True"


def loop_ends(program: Program) -> dict[int, int]:
    """For each target of a backward jump, the instruction after the last such jump."""
    return {
        transfer.target.pc: pc + 1
        for pc, (_, _, _, transfer, _) in enumerate(program.instructions)
        if type(transfer) is Jump and transfer.target.pc <= pc
    }


def jump_targets(program: Program) -> set[int]:
    return {transfer.target.pc for _, _, _, transfer, _ in program.instructions if type(transfer) is Jump}


class RegionWriter:
    """Writes one region. `instrumentation` is None for a plain run, which keeps no clock."""

    def __init__(
        self, program: Program, loops: Mapping[int, int], instrumentation: Instrumentation | None
    ) -> None:
        self._program = program
        self._end = len(program.instructions)
        self._loops = loops
        self._counting = instrumentation is not None
        self._probes, self._rewrite, self._call_depth = instrumentation or Instrumentation()
        self._lines: list[str] = []
        self._marks: list[Mark] = []
        self._mark = Mark(0, 0)
        self._calls: tuple[Inlined, ...] = ()
        self._calls_outside: list[tuple[Inlined, ...]] = []  # as they were where each open block began
        self._indent = 0
        self._open_loops = 0
        self._weight = self._probed = 0
        self._is_single = False
        self._known: Container[int] = ()
        self._repeats = 0
        self._is_cut = False
        self._unwinds_to: int | None = None
        self._start: int | None = None  # of a hot region
        self._starts_again = False
        #: The first instruction of all that has been written, as often as it has.
        self.written: list[int] = []

    def single(self, pc: int) -> Region:
        """Exactly one instruction, with no probe."""
        self._probes, self._is_single = {}, True
        self._depart(*self._instruction(pc, 0), _Reach(self._end))
        return Region(self._lines, self._marks, self._weight)

    def cold(self, pc: int, targets: Container[int]) -> Region:
        """Straight on, up to the next of the `targets` of jumps, so that cold regions do not overlap."""
        pending, reach = 0, _Reach(self._end)
        while True:
            pc, pending, transfer = self._instruction(pc, pending)
            if self._weight >= COLD_BUDGET or pc == self._end or pc in targets:
                break
            if isinstance(transfer, Jump) and transfer.condition:
                self._leave_if(self._fragment(transfer.condition), transfer.target.pc, pending, reach)
            elif transfer:
                break
        self._depart(pc, pending, transfer, reach)
        return Region(self._lines, self._marks, self._weight)

    def hot(self, pc: int, known: Container[int] = (), repeats: int = 0) -> Region:
        """It takes in at most `repeats` of the `known` instructions, which other hot regions have."""
        self._known, self._repeats = known, repeats
        self._start = pc
        call = self._program.instructions[pc - 1].transfer if pc else None
        if isinstance(call, Call) and call.procedure.may_recurse and call.procedure.entry.pc < pc:
            self._unwinds_to = pc
        self._walk(pc, 0, _Reach(self._end))
        if self._starts_again:
            self._lines = ["while True:", *(" " + line for line in self._lines)]
            self._marks.insert(0, Mark(pc, 0))
        needed = list(are_needed(self._lines))
        lines, marks = list(compress(self._lines, needed)), list(compress(self._marks, needed))
        return Region(lines, marks, self._weight, self._is_cut)

    def _walk(self, pc: int, pending: int, reach: _Reach, *, entering: bool = False) -> int | None:
        """Write the code from `pc`. Returns what is pending if control can fall out, to `reach.follow`."""
        loop, floor = reach.loop, pc
        while pc != reach.follow:
            if not floor <= pc < reach.limit or (loop and pc == loop.head and not entering):
                self._stray(pc, pending, reach)
                return None
            if self._weight >= HOT_BUDGET or self._indent >= _MAX_INDENT or self._must_leave(pc):
                self._leave(pc, pending, reach)
                return None
            floor = pc + 1
            arrival: int | None
            if pc in self._loops and not entering and self._open_loops < _MAX_LOOPS:
                pc, arrival = self._loop(pc, pending, reach)
            else:
                pc, pending, transfer = self._instruction(pc, pending)
                if loop and self._unrolled(pc, pending, transfer, reach):
                    pc, floor, entering = loop.head, loop.head, True
                    continue
                floor = pc
                pc, arrival = self._transfer(pc, pending, transfer, reach)
            if arrival is None:
                return None
            pending, entering = arrival, False
        return pending

    def _transfer(
        self, after: int, pending: int, transfer: Jump | Call | Return | None, reach: _Reach
    ) -> tuple[int, int | None]:
        """Write a transfer. Returns where the walk goes on, and what is pending if it does."""
        if transfer is None:
            return after, pending
        if isinstance(transfer, Jump):
            if transfer.condition:
                return self._branch(after, pending, transfer, reach)
            return transfer.target.pc, pending
        if isinstance(transfer, Call) and self._may_inline():
            if transfer.procedure.may_recurse and not self._calls:
                # One test covers all the calls that are inlined below; near the limit they go one by one.
                self._open(f"if len(frames) >= {self._program.call_limit - _MAX_INLINED_DEPTH}:")
                self._depart(after, pending, transfer, reach)
                self._close()
            with self._inside(after, pending, transfer):
                arrival = self._walk(transfer.procedure.entry.pc, pending, _Reach(self._end, _RETURNED))
            return after, arrival
        if isinstance(transfer, Return) and reach.follow == _RETURNED:
            # A stale reference to a text would make the next append to it a copy.
            call = self._calls[-1]
            if stale := [call.names[slot] for slot in call.saves if slot not in call.unset]:
                self._write(f"del {', '.join(stale)}")
            return _RETURNED, pending
        self._depart(after, pending, transfer, reach)
        return after, None

    def _may_inline(self) -> bool:
        roomy = self._weight < HOT_BUDGET * 3 // 4 and len(self._calls) < _MAX_INLINED_DEPTH
        return roomy and not self._rewrite

    def _must_leave(self, pc: int) -> bool:
        """A probe needs real frames."""
        if self._repeats <= 0 and pc in self._known:
            self._is_cut = True
            return True
        return bool(self._calls) and pc in self._probes

    def _unrolled(
        self, after: int, pending: int, transfer: Jump | Call | Return | None, reach: _Reach
    ) -> bool:
        """Whether this is a short loop's last jump, and has been written to lead into another copy of it."""
        loop = reach.loop
        if not (loop and self._counting and reach.follow is None and after == loop.exit):
            return False
        longer = (self._weight - loop.weight) // loop.copies * (loop.copies + 1)
        if longer > _UNROLLED_BUDGET or loop.copies == _MAX_COPIES or self._rewrite:
            return False
        if not isinstance(transfer, Jump) or transfer.target.pc != loop.head or self._probed > loop.probed:
            return False
        loop.copies += 1
        if transfer.condition:
            self._leave_if(f"not ({self._fragment(transfer.condition)})", after, pending, reach)
        return True

    def _loop(self, head: int, pending: int, reach: _Reach) -> tuple[int, int | None]:
        self._set_locals()
        loop = _Loop(head, min(self._loops[head], reach.limit), pending, self._weight, self._probed)
        self._mark = Mark(head, pending, self._calls)
        self._open("while True:")
        self._open_loops += 1
        if self._counting:
            self._leave_if("fuel <= 0.0", head, pending, _Reach(self._end))
        self._walk(head, pending, _Reach(loop.exit, None, loop), entering=True)
        self._open_loops -= 1
        self._close()
        return loop.exit, loop.exit_pending

    def _branch(self, after: int, pending: int, jump: Jump, reach: _Reach) -> tuple[int, int | None]:
        target, condition = jump.target.pc, self._fragment(jump.condition)
        if target != reach.follow and not after <= target < reach.limit:
            self._open(f"if {condition}:")
            self._stray(target, pending, reach)
            self._close()
            return after, pending
        join = self._join(after, target, reach)
        if join != _RETURNED:
            self._set_locals()
        arm = reach._replace(limit=min(join, reach.limit), follow=join)
        self._open(f"if not ({condition}):")
        fallen = self._walk(after, pending, arm)
        if join == target:
            self._settle(fallen, pending)
            self._close()
            return join, pending
        self._close()
        self._open("else:")
        taken = self._walk(target, pending, arm)
        if fallen is not None:
            self._settle(taken, fallen)
        self._close()
        return join, taken if fallen is None else fallen

    def _join(self, after: int, target: int, reach: _Reach) -> int:
        """Where the arms of a forward branch meet: past the target if the first arm ends by skipping it."""
        last = self._program.instructions[target - 1].transfer if after < target else None
        if isinstance(last, Jump) and not last.condition and last.target.pc > target != reach.follow:
            beyond = last.target.pc
            return beyond if beyond < reach.limit or beyond == reach.follow else target
        return _RETURNED if isinstance(last, Return) and reach.follow == _RETURNED else target

    def _stray(self, pc: int, pending: int, reach: _Reach) -> None:
        """Follow a jump out of the structure for a little way, in case it soon rejoins the loop."""
        stop_at = min(self._weight + _STRAY_BUDGET, HOT_BUDGET)
        exit = reach.loop.exit if reach.loop else None
        while self._weight < stop_at and pc not in self._loops and pc not in (exit, self._end):
            if self._must_leave(pc):
                break
            pc, pending, transfer = self._instruction(pc, pending)
            if isinstance(transfer, Jump) and not transfer.condition:
                pc = transfer.target.pc
            elif transfer:
                return self._depart(pc, pending, transfer, reach)
        return self._leave(pc, pending, reach)

    def _depart(self, after: int, pending: int, transfer: Jump | Call | Return | None, reach: _Reach) -> None:
        """Write a transfer after which this path has no more code."""
        if isinstance(transfer, Return) and self._calls:
            calls, self._calls = self._calls, self._calls[:-1]
            self._leave(calls[-1].back, pending, _Reach(self._end))
            self._calls = calls
        elif isinstance(transfer, Return):
            self._write(f"{', '.join(['back', *transfer.saves])} = frames.pop()")
            self._settle(pending, 0)
            if self._unwinds_to is not None and not self._open_loops:
                may_go_on = " and fuel > 0.0 and (floor is None or len(frames) > floor)" * self._counting
                self._start_again(f"back == {self._unwinds_to}{may_go_on}")
            self._write("return back")
        elif isinstance(transfer, Call):
            if transfer.procedure.may_recurse and not self._calls:
                self._write(f"if len(frames) >= {self._program.call_limit}: too_deep()")
            with self._inside(after, pending, transfer):
                self._leave(transfer.procedure.entry.pc, pending, _Reach(self._end))
        elif transfer and transfer.condition:
            self._leave_if(self._fragment(transfer.condition), transfer.target.pc, pending, reach)
            self._leave(after, pending, reach)
        else:
            self._leave(transfer.target.pc if transfer else after, pending, reach)

    def _leave_if(self, condition: str, pc: int, pending: int, reach: _Reach) -> None:
        self._open(f"if {condition}:")
        self._leave(pc, pending, reach)
        self._close()

    def _leave(self, pc: int, pending: int, reach: _Reach) -> None:
        loop = reach.loop
        if loop and pc == loop.head:
            self._settle(pending, loop.pending)
            self._write("continue")
        elif loop and pc == loop.exit:
            if loop.exit_pending is None:
                loop.exit_pending = pending
            self._settle(pending, loop.exit_pending)
            self._write("break")
        else:
            for statement in realise(self._calls):
                self._write(self._rewrite(statement) if self._rewrite else statement)
            self._settle(pending, 0)
            if pc == self._start and self._calls and not self._open_loops:
                self._start_again("fuel > 0.0" if self._counting else "True")
            self._write(f"return {pc}")

    def _start_again(self, condition: str) -> None:
        """A recursion comes to the same place again and again, for which it need not leave the region."""
        self._starts_again = True
        self._write(f"if {condition}: continue")

    def _instruction(self, pc: int, pending: int) -> tuple[int, int, Jump | Call | Return | None]:
        """Write the code of one instruction or shortcut. Returns the next pc, `pending` and the transfer."""
        instructions = self._program.instructions
        shortcut = None if self._is_single else self._shortcut(pc)
        self.written.append(pc)
        self._repeats -= pc in self._known
        if shortcut:
            self._before(pc, pending, instructions[pc])
            self._set_locals(shortcut.code, shortcut.jump)
            self._mark = Mark(pc, pending, self._calls, shortcut.end)
            self._write(self._fragment(shortcut.code))
            self._weight += shortcut.end - pc
            return shortcut.end, pending + sum(i.stop for i in instructions[pc : shortcut.end]), shortcut.jump
        instruction = instructions[pc]
        self._before(pc, pending, instruction)
        self._set_locals(instruction.code, instruction.transfer)
        self._mark = Mark(pc, pending + instruction.stop, self._calls)
        self._write(self._fragment(instruction.code))
        self._weight += 1
        return pc + 1, pending + instruction.stop, instruction.transfer

    def _shortcut(self, pc: int) -> Shortcut | None:
        """None that would hide a probe, or a write from the statement that follows."""
        shortcuts = self._program.shortcuts
        shortcut = shortcuts.get(pc)
        if shortcut and (probed := [at for at in range(pc + 1, shortcut.end) if at in self._probes]):
            shortcut = shortcuts.within(range(pc, probed[0])) if isinstance(shortcuts, Fusing) else None
        if shortcut is None or self._rewrite is None or shortcut.end == pc + 1:
            return shortcut
        parts = self._program.instructions[pc : shortcut.end]
        codes = [shortcut.code, *(part.code for part in parts)]
        return shortcut if parts[0].stop and all(self._rewrite(code) == code for code in codes) else None

    def _before(self, pc: int, pending: int, instruction: Instruction) -> None:
        self._mark = Mark(pc, pending, self._calls)
        if self._rewrite and instruction.stop and not self._is_single:
            self._leave_if("written and noticed()", pc, pending, _Reach(self._end))
        if (guard := self._probes.get(pc)) is not None:
            self._probed += 1
            self._write(setting_wanted(guard))
            self._write(f"if wanted and probe({pc}, fuel - {pending}.0): raise Halt")

    @contextmanager
    def _inside(self, after: int, pending: int, call: Call) -> Iterator[None]:
        """Write the start of a call. What is written in the context belongs to the callee."""
        outer, procedure = self._calls, call.procedure
        level = len(outer)
        own = {slot: f"{slot}_{level}" for slot in procedure.saves}
        given = dict(call.arguments)
        literals = {slot: expression for slot, expression in call.arguments if is_literal(expression)}
        # A saved slot without an argument starts as the caller has it, which is dynamic scope.
        for slot, expression in (*call.arguments, *((slot, slot) for slot in own if slot not in given)):
            if slot not in literals:
                self._write(f"{slot}_{level} = {self._fragment(expression)}")
        if self._call_depth == ANY_DEPTH:
            self._write(f"called(fuel - {pending}.0)")
        elif self._call_depth is not None:
            self._write(f"if len(frames) == {self._call_depth - level}: called(fuel - {pending}.0)")
        names = {**(outer[-1].names if outer else {}), **own, **literals}
        self._calls = (*outer, Inlined(after, procedure.saves, names, tuple(literals)))
        yield
        self._calls = outer

    def _set_locals(self, code: str | None = None, transfer: Jump | Call | Return | None = None) -> None:
        """Those of the unset ones that an instruction uses. All, where paths will meet or a call follows."""
        if not self._calls or not (call := self._calls[-1]).unset:
            return
        used: Container[str] = call.unset
        if code is not None and not isinstance(transfer, Call):
            used = SLOT.findall(f"{code} {transfer.condition if isinstance(transfer, Jump) else ''}")
        for slot in [each for each in call.unset if each in used]:
            local = f"{slot}_{len(self._calls) - 1}"
            self._write(f"{local} = {call.names[slot]}")
            call = call.with_local(slot, local)
        self._calls = (*self._calls[:-1], call)

    def _settle(self, pending: int | None, remaining: int) -> None:
        """Subtract so much that `remaining` is left pending. Fuel is a float, as those add up fastest."""
        if self._counting and pending is not None and pending != remaining:
            self._write(f"fuel -= {pending - remaining}.0")

    def _fragment(self, code: str) -> str:
        if self._calls:
            # Fragments only ask whether there are frames.
            names = {**self._calls[-1].names, "frames": "True"}
            code = SLOT_OR_FRAMES.sub(lambda found: names.get(found[0], found[0]), code)
        return self._rewrite(code) if self._rewrite and code else code

    def _open(self, header: str) -> None:
        self._write(header)
        self._indent += 1
        self._calls_outside.append(self._calls)

    def _close(self) -> None:
        if len(self._lines[-1]) - len(self._lines[-1].lstrip(" ")) < self._indent:
            self._write("pass")
        self._indent -= 1
        self._calls = self._calls_outside.pop()

    def _write(self, code: str) -> None:
        for line in code.split("\n") if code else ():
            self._lines.append(" " * self._indent + line)
            self._marks.append(self._mark)
