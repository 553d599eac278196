"""What a run has printed, and how the output of an edited program is shown beside it.

Output may be endless. So a transcript is a digest of all of it, which a recording holds, and the text of its
beginning, with which a rerun is compared.
"""

from collections import deque
from functools import cached_property
from typing import Any

from ellkit_runtime.world import Terminal, encode

_KEPT_CHARACTERS = 1 << 20
_BATCH_CHARACTERS = 1 << 12
_HELD_CHARACTERS = 1 << 16


class Transcript:
    def __init__(self) -> None:
        self.characters = 0
        self._settled = 0
        self._pending: list[str] = []
        self._kept: list[str] = []
        self._bytes = 0

    def add(self, text: str) -> None:
        self._pending.append(text)
        self.characters += len(text)
        if self.characters - self._settled > _BATCH_CHARACTERS:
            self._settle()

    @property
    def beginning(self) -> str:
        self._settle()
        return "".join(self._kept)

    @property
    def fingerprint(self) -> tuple[int, str]:
        """The number of bytes and their SHA-256. After a `cut` it means nothing."""
        self._settle()
        return self._bytes, self._digest.hexdigest()

    def cut(self, characters: int) -> None:
        self._kept = [self.beginning[:characters]]
        self.characters = self._settled = characters

    @cached_property
    def _digest(self) -> Any:
        import hashlib  # Slow to import, and a run with little output may never need it.

        return hashlib.sha256()

    def _settle(self) -> None:
        text = "".join(self._pending)
        self._pending.clear()
        if self._settled < _KEPT_CHARACTERS:
            self._kept.append(text[: _KEPT_CHARACTERS - self._settled])
        self._settled = self.characters
        data = encode(text)
        self._bytes += len(data)
        self._digest.update(data)


class ChangedOutput:
    """Shows a rerun's output from the first line that is not on the screen already, under a heading.

    Until `release`, what is new is held back and only its end is kept, since the rerun may be in a loop.
    """

    def __init__(self, terminal: Terminal, earlier: Transcript) -> None:
        self.earlier = earlier
        #: Whether the rerun has printed anything that the earlier run did not.
        self.differs = False
        self._terminal = terminal
        self._expected = earlier.beginning
        self._matched = 0
        self._heading = ""
        self._held: deque[tuple[str, str, int | None]] | None = deque()
        self._held_size = 0
        self._left_out = 0

    def write(self, text: str, end: int) -> None:
        """`end` is how many characters the program has printed with this."""
        if not self.differs:
            if self._expected.startswith(text, self._matched):
                self._matched += len(text)
                return
            text = self._from_first_change(text)
        self.show("stdout", text, end - len(text))

    def show(self, stream: str, text: str, offset: int | None = None) -> None:
        """Output that is known to be new."""
        if self._held is None:
            if self._heading:
                self._terminal.notice(self._heading)
                self._heading = ""
            self._terminal.show(stream, text, offset)
            return
        self._held.append((stream, text, offset))
        self._held_size += len(text)
        while self._held_size - len(self._held[0][1]) >= _HELD_CHARACTERS:
            dropped = len(self._held.popleft()[1])
            self._held_size -= dropped
            self._left_out += dropped

    def release(self) -> None:
        held, self._held = self._held or (), None
        if self._left_out:
            self._heading = f"{self._heading[:-1]}, less its first {self._left_out:,} characters:"
        for piece in held:
            self.show(*piece)

    def stop_comparing(self) -> None:
        self.differs = True

    def shortfall(self) -> str:
        """For a rerun that has ended: a sentence, if all that is different is that its output ends sooner."""
        if self.differs or self._matched == self.earlier.characters:
            return ""
        if not self._matched:
            return "The edited program has printed nothing."
        last = self._expected.count("\n", 0, self._matched - 1) + 1
        where = "after" if self._expected[self._matched - 1] == "\n" else "within"
        return f"The edited program's output is as before, but it ends {where} line {last:,}."

    def _from_first_change(self, text: str) -> str:
        expected, same = self._expected, self._matched
        whole = expected[:same] + text
        while same < len(expected) and expected[same] == whole[same]:
            same += 1
        self.differs = True
        if same == self.earlier.characters:
            return whole[same:]  # It simply goes on where the earlier run had got to.
        start = whole.rfind("\n", 0, same) + 1
        line = whole.count("\n", 0, start) + 1
        if same == len(expected):
            self._heading = f"The output is too long to compare further. From line {line:,} on it is now:"
        else:
            self._heading = f"The output has changed. From line {line:,} on it is now:"
        return whole[start:]
