"""Finds the one type to advise for a variable that is not declared, from all the lines that use it."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.languages.ldpl.datatypes import UNKNOWN, DataType
from ellkit_grammar.languages.ldpl.diagnostics.wording import MistakeWording
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.mistakes import LineMistake, MistakeKind

_OF_OPERANDS = (MistakeKind.BROKEN, MistakeKind.BAD_CALL)


class UndeclaredTypes:
    def __init__(self, file: LdplFile, mistakes: Sequence[LineMistake]) -> None:
        self._file = file
        self._mistakes = [each for each in mistakes[:MAX_PROBLEMS_PER_FILE] if each.kind in _OF_OPERANDS]

    def agreed(self, key: str, wanted: DataType) -> DataType:
        """What the first use that cares asks for. A use as a container is the surest sign."""
        asked: list[DataType] = [*self._asked.get(key, []), wanted]
        return max(asked, key=lambda datatype: (datatype != UNKNOWN, datatype.is_container))

    @cached_property
    def _asked(self) -> dict[str, list[DataType]]:
        asked: dict[str, list[DataType]] = defaultdict(list)

        def note(key: str, wanted: DataType) -> DataType:
            asked[key].append(wanted)
            return wanted

        for mistake in sorted(self._mistakes) if len(self._mistakes) > 1 else ():
            MistakeWording(self._file, mistake.at, note).word(mistake)
        return asked
