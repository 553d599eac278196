"""The world of a program that runs again after an edit, on the answers that an earlier run was given.

The edit may have changed what is asked and in what order. So input is one stream of bytes, and random numbers
and each clock have a queue of their own. Files and commands share one queue, since their order matters: an
effect that is next in it is not done again, and before any other the run stops to say so.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NoReturn

from ellkit_runtime.debugging.exchanges import EFFECT_KINDS, INPUT_KINDS, Exchange, contrast
from ellkit_runtime.debugging.recording import Blocked, RecordedWorld
from ellkit_runtime.debugging.transcript import ChangedOutput, Transcript
from ellkit_runtime.world import Question, Terminal

_DEPARTS = "The run departs from the record here: the program"
_SEALED = "A recording never reaches the real world, so go back, or continue to end the session."


class RerunWorld(RecordedWorld):
    """`earlier` is the output that is on the screen already."""

    _follows_another_run = True

    def __init__(
        self,
        terminal: Terminal,
        arguments: Sequence[str],
        folder: str | None,
        seed: int,
        earlier: Transcript,
        *,
        rereadable: bool,
    ) -> None:
        super().__init__(terminal, arguments, folder, seed, rereadable=rereadable)
        self.output = ChangedOutput(terminal, earlier)
        #: While the run is on its way to where the earlier one was: the tick at which to give that up.
        self.catching_up: int | None = None
        self._effects: deque[Exchange] = deque()
        self._queues: dict[str, deque[Exchange]] = defaultdict(deque)
        self._excused = -1  # the number of the question about which the user has been warned

    @staticmethod
    def after(earlier: RecordedWorld, most_ticks: int) -> "RerunWorld":
        """A world that takes over from another, whose record must be whole. It starts by catching up."""
        shown = earlier.transcript
        if isinstance(earlier, RerunWorld) and not earlier.output.differs:
            shown = earlier.output.earlier
        world = RerunWorld(
            earlier._terminal,
            earlier.arguments,
            earlier._folder,
            earlier.seed,
            shown,
            rereadable=earlier._rereadable,
        )
        world.sealed, world.catching_up = earlier.sealed, most_ticks
        world._expect(earlier._inheritance())
        world._transcoder, world._line_end = earlier._transcoder, earlier._line_end
        world._input_ended, world._input_ended_at = earlier._input_ended, earlier._input_ended_at
        world._started, world._noticed = earlier._started, earlier._noticed
        return world

    def finish_catching_up(self) -> None:
        self.catching_up = None
        self.output.release()

    def notice(self, message: str) -> None:
        """A language's notices tell of effects, and a sealed world has none."""
        if not self.sealed:
            super().notice(message)

    def horizon(self, latest: int) -> int | None:
        return self.catching_up

    def take_departure(self) -> str:
        departure, self.departure = self.departure, ""
        if departure:
            self._excused = self._asked
        return departure

    def conclude(self, status: int | None) -> int | None:
        if status is not None and (shortfall := self.output.shortfall()):
            self._terminal.notice(shortfall)
        return super().conclude(status)

    def forget_future(self) -> None:
        """A sealed world has no other answers than the recorded ones, so it offers those again."""
        if self.sealed:
            self._expect(each for each in self.exchanges(self._next) if each[0][0] not in INPUT_KINDS)
        else:
            self._effects.clear()
            self._queues.clear()
        self.stuck, self._excused = False, -1
        self.output.stop_comparing()
        super().forget_future()

    def _expect(self, exchanges: Iterable[Exchange]) -> None:
        """Put them ahead of all that is expected so far."""
        exchanges = list(exchanges)
        self._unread[:0] = b"".join(answer for _, answer in exchanges if type(answer) is bytes)
        for exchange in reversed(exchanges):
            if (kind := exchange[0][0]) not in INPUT_KINDS:
                (self._effects if kind in EFFECT_KINDS else self._queues[kind]).appendleft(exchange)

    def _inheritance(self) -> list[Exchange]:
        queued = (each for queue in (self._effects, *self._queues.values()) for each in queue)
        return [*super()._inheritance(), *queued]

    def _print(self, text: str) -> None:
        self.transcript.add(text)
        self.output.write(text, self.transcript.characters)

    def _read_more(self) -> bool:
        if not self._input_ended and self.sealed:
            self._depart(f"wants more input than was recorded. {_SEALED}", stuck=True)
        if not self._input_ended and self.catching_up is not None and not self._rereadable:
            self._depart("wants more input than it was given. Continue to type it.")
        return super()._read_more()

    def _answer(self, question: Question, action: Callable[[], Any]) -> Any:
        kind = question[0]
        if kind in EFFECT_KINDS:
            return self._effect(question, action)
        if queue := self._queues.get(kind):
            recorded, answer = queue.popleft()
            if recorded == question:
                return answer
        return None if kind == "sleep" and (self.sealed or self.catching_up is not None) else action()

    def _effect(self, question: Question, action: Callable[[], Any]) -> Any:
        effects = self._effects
        place = next((at for at, (recorded, _) in enumerate(effects) if recorded == question), None)
        # To leave out the reading of a file changes nothing for what follows.
        passed = (effects[at][0] for at in range(len(effects) if place is None else place))
        in_the_way = next((each for each in passed if each[0] != "read"), None)
        warned = self._excused == self._asked
        if place is not None and (warned or in_the_way is None):
            for _ in range(place):
                effects.popleft()
            return self._repeat(*effects.popleft())
        what = contrast(question, in_the_way or (effects[0][0] if effects else None))
        if place is not None:
            self._depart(f"{what}. The record has this effect later; continue to go on from there.")
        if self.sealed:
            self._depart(f"{what}. {_SEALED}", stuck=True)
        if not warned and (effects or self.catching_up is not None):
            self._depart(f"{what}. Continue to do that for real.")
        if question[0] != "read":
            effects.clear()  # The recorded ones were made, and answered, in a world without this one.
        return super()._answer(question, action)

    def _repeat(self, question: Question, answer: Any) -> Any:
        """What a command showed is on the screen already, unless the output around it is shown anew."""
        if question[0] == "command" and self.output.differs:
            for stream, text in answer.shown:
                self.output.show(stream, text)
        return answer

    def _depart(self, rest: str, *, stuck: bool = False) -> NoReturn:
        self.departure, self.stuck = f"{_DEPARTS} {rest}", stuck
        raise Blocked
