"""The world of a recording. It is sealed: no question ever reaches a file, a command or the real input.

The run is held in step with the recording, question for question, and at its end its output and status are
compared too. Once the user changes something, the answers are handed out as for any rerun.
"""

import time
from collections.abc import Callable
from typing import Any

from ellkit_runtime.debugging.exchanges import INPUT_KINDS, Exchange, contrast, deed
from ellkit_runtime.debugging.recording import DEPARTED, Blocked
from ellkit_runtime.debugging.recording_format import Recording
from ellkit_runtime.debugging.rerun import RerunWorld
from ellkit_runtime.debugging.transcript import Transcript
from ellkit_runtime.input_encoding import Transcoder
from ellkit_runtime.world import Question, Terminal, decode, encode

# Another release may count statements a little differently, so a run gets this much leeway.
_LEEWAY_FACTOR = 4
_LEEWAY_TICKS = 1000
_CUT_OFF = {
    "interrupted": "the recorded run was interrupted",
    "saved": "it was saved before the program had ended",
    "full": "it had reached the greatest size that a recording may have",
}


class PlaybackWorld(RerunWorld):
    sealed = True

    def __init__(self, terminal: Terminal, recording: Recording) -> None:
        program = recording.program
        super().__init__(terminal, program.arguments, None, program.seed, Transcript(), rereadable=True)
        self.recording = recording
        #: Whether the run has so far been the recorded one.
        self.in_step = True
        self._ending = recording.ending
        self._cut_off = self._ending.how in _CUT_OFF
        self._ran_out = False
        self._room = self._ending.output_bytes
        self._take_over_input_and_clock()
        self.output.stop_comparing()
        self.output.release()

    @property
    def is_whole(self) -> bool:
        return self.in_step or super().is_whole

    def horizon(self, latest: int) -> int | None:
        if not self.in_step:
            return None
        moment = self._ending.moment
        furthest = moment * _LEEWAY_FACTOR + _LEEWAY_TICKS
        if not self._cut_off:
            return furthest
        # A statement that was cut short may have printed or asked something first.
        unfinished = self._room > 0 or self._asked < len(self.recording.exchanges)
        return 0 if self._ran_out else min(max(moment, latest + unfinished), furthest)

    def take_departure(self) -> str:
        if self.departure:
            self._leave_step()
        return super().take_departure()

    def conclude(self, status: int | None) -> int | None:
        if not self.in_step:
            return status
        if difference := self._difference(status):
            self._terminal.notice(f"The replay departs from the recording: {difference}.")
            return DEPARTED
        if self._cut_off:
            self._terminal.notice(f"The recording ends here: {_CUT_OFF[self._ending.how]}.")
        return self._ending.status

    def forget_future(self) -> None:
        self._leave_step()
        super().forget_future()

    def _difference(self, status: int | None) -> str:
        ending, exchanges = self._ending, self.recording.exchanges
        if status is None and not self._cut_off:
            return "the program runs on where the recorded run had ended"
        if self._asked < len(exchanges):
            return f"the program ends where the recorded run {deed(exchanges[self._asked][0])}"
        if self.transcript.fingerprint != (ending.output_bytes, ending.output_digest):
            return "its output is not what the recorded run printed"
        if not self._cut_off and status != ending.status:
            return f"it ends with status {status}, and the recorded run with {ending.status}"
        return ""

    def _take_over_input_and_clock(self) -> None:
        """Work out from the answers what a rerun needs to know beyond them."""
        given = [each for each in self.recording.exchanges if each[0][0] in INPUT_KINDS]
        lines = [answer for (kind,), answer in given if kind == "line"]
        self._transcoder = Transcoder(b"", whole=True)  # what was recorded is UTF-8 already
        self._line_end = b"\r" if lines and lines[0].endswith(b"\r") else b"\n"
        self._input_ended = any(
            not answer or kind == "rest" or (kind == "line" and not answer.endswith(self._line_end))
            for (kind,), answer in given
        )
        elapsed = (answer for question, answer in self.recording.exchanges if question[0] == "elapsed")
        self._started = time.monotonic() - max(elapsed, default=0.0)

    def _leave_step(self) -> None:
        if self.in_step:
            self.in_step = False
            self._expect(self.recording.exchanges[self._asked :])

    def _inheritance(self) -> list[Exchange]:
        return self.recording.exchanges if self.in_step else super()._inheritance()

    def _print(self, text: str) -> None:
        if self.in_step and self._cut_off:
            data = encode(text)
            text = text if len(data) <= self._room else decode(data[: self._room])
            self._room = max(self._room - len(data), 0)
        super()._print(text)

    def _answer(self, question: Question, action: Callable[[], Any]) -> Any:
        if not self.in_step:
            return super()._answer(question, action)
        exchanges = self.recording.exchanges
        recorded, answer = exchanges[self._asked] if self._asked < len(exchanges) else (None, None)
        if recorded == question:
            return self._repeat(question, answer)
        if recorded is None and self._cut_off:
            self._ran_out = True
        else:
            what = contrast(question, recorded)
            self.departure = f"The replay departs from the recording here: the program {what}."
        raise Blocked
