"""`read` and `write`."""

from ellkit_grammar.languages.l.syntax.lexer import CONSOLE, OUTPUT_FILE
from ellkit_grammar.problems import quoted
from ellkit_runtime.languages.l.operations import Value, described, show
from ellkit_runtime.program import Fault
from ellkit_runtime.world import World, without_line_end


class Streams:
    def __init__(self, world: World) -> None:
        self._world = world
        self._announced: set[str] = set()

    def read(self) -> str:
        line = self._world.read_line()
        if line is None:
            raise Fault("`read` found no more input")
        return without_line_end(line)

    def write(self, value: Value, destination: Value) -> None:
        if destination == CONSOLE:
            self._world.write(show(value) + "\n")
            return
        if not isinstance(destination, str):
            raise Fault(f"`{OUTPUT_FILE}` must be a string, not {described(destination)}")
        if failure := self._world.write_file(destination, show(value) + "\n", append=True):
            raise Fault(f"cannot write to the file {quoted(destination)}: {failure.reason}")
        if destination not in self._announced:
            self._announced.add(destination)
            self._world.notice(
                f"`write` is appending to {self._world.full_path(destination)}. "
                f'To see the output here, set {OUTPUT_FILE} := "{CONSOLE}".'
            )
