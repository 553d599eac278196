"""What a `variablesReference` stands for. The client holds only its number, which lasts for one stop."""

from typing import NamedTuple

from ellkit_runtime.debugging.inspection import VariablePath
from ellkit_runtime.values import Scope


class Handle(NamedTuple):
    """A scope, or a container from its element `start` on. `listed` has the children that were shown."""

    depth: int
    content: Scope | VariablePath
    listed: dict[str, VariablePath]
    start: int = 0
