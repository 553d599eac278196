"""Tables of shortcuts that cost nothing until hot code asks for one."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping

from ellkit_runtime.program import Shortcut


class MadeOnDemand(Mapping[int, Shortcut]):
    def __init__(self, instructions: int) -> None:
        self._places = range(instructions)
        self._made: dict[int, Shortcut | None] = {}

    def __getitem__(self, pc: int) -> Shortcut:
        if pc not in self._made:
            self._made[pc] = self._make(pc) if pc in self._places else None
        if (shortcut := self._made[pc]) is None:
            raise KeyError(pc)
        return shortcut

    def __iter__(self) -> Iterator[int]:
        return (pc for pc in self._places if pc in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    @abstractmethod
    def _make(self, pc: int) -> Shortcut | None: ...

    def without_inferences(self) -> Mapping[int, Shortcut]:
        """Those that hold in any state. A table that has some must say which."""
        return {}


def without_inferences(shortcuts: Mapping[int, Shortcut]) -> Mapping[int, Shortcut]:
    """The same object, if there is nothing to leave out."""
    if isinstance(shortcuts, MadeOnDemand):
        return shortcuts.without_inferences()
    sound = {pc: shortcut for pc, shortcut in shortcuts.items() if not shortcut.inferred}
    return sound if len(sound) < len(shortcuts) else shortcuts
