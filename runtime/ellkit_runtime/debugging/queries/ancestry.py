"""Finds when the calls that are under way were made, and when the statements that made them began."""

from collections.abc import Collection
from typing import NamedTuple

from ellkit_runtime.debugging.queries.replay import Observer, Replay, Work, tick_of
from ellkit_runtime.engine.weaving import DEPTH, MOMENT, lines
from ellkit_runtime.values import Refusal


class MadeCall(NamedTuple):
    """`statement` is the moment of the calling statement, and `entry` that of the callee's first."""

    statement: int
    entry: int


class StatementStarts(Observer):
    """Keeps in `begun`, for each depth, when the last statement began that goes on after a call."""

    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        self.layout = replay.layout
        self.begun: dict[int, float] = {}

    def plain(self, pc: int, code: str) -> str:
        return lines(self._start(range(pc, pc + 1)), code)

    def fused(self, span: range, code: str) -> str | None:
        return lines(code, self._start(span))

    def _needs_start(self, pc: int) -> bool:
        return pc in self.layout.late

    def _start(self, span: range) -> str:
        stops = [pc for pc in span if self.layout.instructions[pc].stop]
        needed = stops and any(map(self._needs_start, self.layout.rest_of_statement(stops[-1])))
        return f"tap.begun[{DEPTH}] = {MOMENT}" if needed else ""


class Ancestry(StatementStarts):
    def __init__(self, replay: Replay) -> None:
        super().__init__(replay)
        self.called: dict[int, float] = {}

    def plain(self, pc: int, code: str) -> str:
        return lines(super().plain(pc, code), self._call(pc))

    def fused(self, span: range, code: str) -> str:
        return lines(code, self._start(span), self._call(span[-1]))

    def calls_from(self, depths: Collection[int], tick: int) -> Work[dict[int, MadeCall]]:
        """The calls from these depths that are under way at a tick, less any older than history."""
        replay, history = self.replay, self.replay.history
        begun: dict[int, float] = {}
        called: dict[int, float] = {}
        while tick > history.oldest and not begun.keys() >= set(depths):
            start = history.snapshot_before(tick)
            self.begun, self.called = {}, {}
            yield from replay.seek(start)
            yield from replay.run(self, tick)
            begun, called, tick = self.begun | begun, self.called | called, start
        return {
            depth: MadeCall(tick_of(begun.get(depth, history.oldest)), tick_of(called[depth]) + 1)
            for depth in depths
            if depth in called
        }

    def _needs_start(self, pc: int) -> bool:
        return self.layout.call_at(pc) is not None

    def _call(self, pc: int) -> str:
        return f"tap.called[{DEPTH}] = {MOMENT}" if self.layout.call_at(pc) else ""


def enter_call(replay: Replay, moment: int) -> Work[int]:
    """Replay into the call that has this moment. Returns the depth at which it runs."""
    machine = replay.machine
    if replay.history.oldest <= moment < replay.end:
        yield from replay.seek(moment)
        while not (machine.finished or replay.failure):
            pc = machine.pc
            if machine.tick > moment and replay.layout.instructions[pc].stop:
                break
            replay.step()
            if replay.layout.call_at(pc) and not replay.failure:
                return len(machine.frames)
    raise Refusal(f"history holds no call that was made at moment {moment}")
