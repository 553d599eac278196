"""The statements that reach beyond the program, all by way of the World."""

import math
import os
import re

from ellkit_runtime.languages.ldpl.builtins import WHITE_SPACE
from ellkit_runtime.program import Fault
from ellkit_runtime.world import World, without_line_end

#: Where in the world's `local_time` each statement looks.
CLOCK_FIELDS = {"year": 0, "month": 1, "day": 2, "hour": 3, "minutes": 4, "seconds": 5}
DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"


class Outside:
    """The file statements return the new ERRORCODE and ERRORTEXT last."""

    def __init__(self, world: World) -> None:
        self._world = world

    def accept_text(self) -> str:
        return without_line_end(self._world.read_line() or "")

    def accept_number(self) -> float:
        while (line := self._world.read_line()) is not None:
            if (number := self.read_number(line)) is not None:
                return number
            self._world.write("Redo from start: ")
        raise Fault("ACCEPT needs a number, but the input has ended")

    def read_number(self, line: str) -> float | None:
        return float(text) if re.fullmatch(DECIMAL, text := line.strip(WHITE_SPACE)) else None

    def accept_rest(self) -> str:
        return without_line_end(self._world.read_rest())

    def load(self, name: str) -> tuple[str, float, str]:
        contents = self._world.read_file(name, self.path)
        return (
            ("", 1.0, f"The file '{name}' couldn't be opened.") if contents is None else (contents, 0.0, "")
        )

    def save(self, text: str, name: str, append: bool) -> tuple[float, str]:
        failure = self._world.write_file(name, text, append, self.path)
        if failure is None:
            return 0.0, ""
        return (2.0, f"Could not write to {name}") if failure.opened else (1.0, f"Could not open {name}")

    def output_of(self, command: str) -> str:
        return self._world.shell(command, capture=True).output

    def status_of(self, command: str) -> float:
        return float(self._world.shell(command).status)

    def clock(self, field: int) -> float:
        return float(self._world.local_time()[field])

    def epoch(self) -> float:
        return float(math.floor(self._world.epoch_seconds()))

    def elapsed(self) -> float:
        return float(math.floor(self._world.elapsed_seconds() * 1000))

    def path(self, name: str) -> str:
        return os.path.join(os.path.expanduser("~"), name[1:].lstrip("/")) if name[:1] == "~" else name
