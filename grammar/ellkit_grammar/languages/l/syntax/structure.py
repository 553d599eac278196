"""Fits a file's phrases into blocks and functions, going by their kinds alone.

Places are indexes of phrases. In a file without errors an `if` or `while` at place p has its condition at
p + 1 and its `{` at p + 3, and the `{` of an `else` comes two places after the first block's `}`.
"""

from copy import copy
from enum import Enum, auto
from functools import cached_property

from ellkit_grammar.kit.findings import Mistake
from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.series import change_between
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    BARE_NAMES,
    BLOCK_ENDS,
    CONDITION_KEYWORDS,
    EXPRESSIONS,
    HEADINGS,
    SIMPLE_STATEMENTS,
    PhraseKind,
)

# Looking a member up in its enum is slow, and these are tested for each block of the file.
_IF, _THEN, _ELSE, _DO = PhraseKind.IF, PhraseKind.THEN, PhraseKind.ELSE, PhraseKind.DO
_BEGIN, _END, _HEADING = PhraseKind.BEGIN, PhraseKind.END, PhraseKind.HEADING
_SIMPLE = bytes(SIMPLE_STATEMENTS)
_BY_VALUE = {kind.value: kind for kind in PhraseKind}


class BlockMistake(Enum):
    NO_CONDITION = auto()
    ASSIGNMENT_AS_CONDITION = auto()
    NO_KEYWORD = auto()
    WRONG_KEYWORD = auto()
    NO_BEGIN = auto()
    NO_ELSE = auto()
    ELSE_IF = auto()
    STRAY_KEYWORD = auto()
    STRAY_BEGIN = auto()
    STRAY_END = auto()
    UNCLOSED = auto()
    EMPTY = auto()
    NO_STATEMENT = auto()
    NO_PARAMETERS = auto()
    NO_NAME = auto()
    MISPLACED = auto()
    TOO_DEEP = auto()


class LBody:
    """The program, which is number 0, or a function. Its statements lie between `begin` and `end`."""

    __slots__ = ("arrow", "begin", "children", "declarations_end", "end", "number", "parent", "start")

    def __init__(self, number: int, parent: int, start: int, arrow: int, begin: int) -> None:
        self.number = number
        self.parent = parent
        self.start = start
        self.arrow = arrow
        self.begin = self.end = begin
        self.children: list[LBody] = []
        self.declarations_end = begin + 1  # only declarations come before this place


class BlockNesting:
    """`ends` leads from each `{` to its `}`, and `starts` to the first phrase of its construct.

    The `other` of a mistake is the first phrase of the construct that it is in.
    """

    def __init__(self, packed_kinds: bytes) -> None:
        self.packed_kinds = packed_kinds
        self.kinds = [_BY_VALUE[value] for value in packed_kinds]
        self.bodies = [LBody(0, -1, -1, -1, -1)]
        self.ends: dict[int, int] = {}
        self.starts: dict[int, int] = {}
        self.mistakes: list[Mistake[BlockMistake]] = []
        self._padded = [
            *self.kinds,
            None,
            None,
        ]  # so that looking ahead needs no test for the end of the file
        self._body = self.bodies[0]
        self._open: list[tuple[PhraseKind, int]] = []  # what owns each open block, and where that begins
        self._spare_ends = sum(map(packed_kinds.count, BLOCK_ENDS)) - packed_kinds.count(_BEGIN)
        self._awaited_elses = 0
        self._too_deep = False
        self._read()

    @cached_property
    def lengths(self) -> list[int]:
        """For each place, how much further on the construct that starts there ends; -1 if none starts."""
        lengths = [-1] * len(self.kinds)
        for begin, start in self.starts.items():
            lengths[start] = self.ends[begin] - start
        return lengths

    def with_statements(self, packed_kinds: bytes) -> "BlockNesting | None":
        """The nesting after an edit that only turns simple statements into others, if it has no mistakes."""
        start, old_stop, stop = change_between(self.packed_kinds, packed_kinds)
        before = self.packed_kinds[:start].rstrip(_SIMPLE)
        after = self.packed_kinds[old_stop:].lstrip(_SIMPLE)
        runs = (kinds[len(before) : len(kinds) - len(after)] for kinds in (self.packed_kinds, packed_kinds))
        if self.mistakes or not all(run and not run.strip(_SIMPLE) for run in runs):
            return None
        # These may be a condition, or the names of a heading.
        if self.kind_at(len(before) - 1) in CONDITION_KEYWORDS or (after and after[0] in HEADINGS):
            return None
        nesting = copy(self)
        nesting.packed_kinds, nesting.kinds = packed_kinds, self.kinds.copy()
        nesting.kinds[start:old_stop] = map(_BY_VALUE.__getitem__, packed_kinds[start:stop])
        if stop != old_stop:
            nesting._move(len(before), stop - old_stop)
        return nesting

    def _move(self, last: int, distance: int) -> None:
        """Move the places beyond `last`, in new tables."""
        self.__dict__.pop("lengths", None)
        self.ends, self.starts = (
            {a + distance * (a > last): b + distance * (b > last) for a, b in table.items()}
            for table in (self.ends, self.starts)
        )
        old, self.bodies = self.bodies, []
        for body in old:
            places = body.start, body.arrow, body.begin, body.end, body.declarations_end
            start, arrow, begin, end, declarations_end = [at + distance * (at > last) for at in places]
            self.bodies.append(moved := LBody(body.number, body.parent, start, arrow, begin))
            moved.end, moved.declarations_end = end, declarations_end
            if body.number:
                self.bodies[body.parent].children.append(moved)

    def kind_at(self, place: int) -> PhraseKind | None:
        """None outside the file."""
        return self.kinds[place] if 0 <= place < len(self.kinds) else None

    def _read(self) -> None:
        """Each of the four readers takes the place of its first phrase and returns that of its last."""
        last = -1
        for at, kind in enumerate(self.kinds):
            if at <= last or kind in SIMPLE_STATEMENTS:
                continue
            if kind in BLOCK_ENDS:
                last = self._end(at)
            elif kind in CONDITION_KEYWORDS:
                last = self._conditional(at)
            elif kind in HEADINGS:
                last = self._declaration(at)
            else:
                last = self._stray(at)
        self.bodies[0].end = end = len(self.kinds)
        if self._spare_ends:
            # With the braces out of balance, these may only seem to be mistakes.
            unsure = (BlockMistake.NO_ELSE, BlockMistake.MISPLACED)
            self.mistakes = [mistake for mistake in self.mistakes if mistake.kind not in unsure]
        for _, begin in self._open:
            self.ends[begin] = end
            self._note(BlockMistake.UNCLOSED, begin, self.starts[begin])
        while self._body.number:
            self._body.end = end
            self._body = self.bodies[self._body.parent]

    def _note(self, kind: BlockMistake, at: int, start: int) -> None:
        self.mistakes.append(Mistake(at, kind, start))

    def _begin(self, owner: PhraseKind, at: int, start: int) -> None:
        self._open.append((owner, at))
        self.starts[at] = start
        if len(self._open) > MAX_NESTING and not self._too_deep:
            self._too_deep = True
            self._note(BlockMistake.TOO_DEEP, at, start)

    def _begin_without_brace(self, owner: PhraseKind, at: int, start: int) -> bool:
        """A construct that lacks its `{` still opens a block if there is a `}` to spare."""
        if self._spare_ends <= 0:
            return False
        self._spare_ends -= 1
        self._begin(owner, at, start)
        return True

    def _conditional(self, at: int) -> int:
        """Read `if … then {` or `while … do {`, as far as it is there."""
        kinds, owner = self._padded, self.kinds[at]
        keyword = at + 1
        while kinds[keyword] in SIMPLE_STATEMENTS:
            keyword += 1
        has_keyword = kinds[keyword] in (_THEN, _DO)
        has_brace = kinds[keyword + has_keyword] is _BEGIN
        last = keyword + has_keyword if has_brace else keyword if has_keyword else at
        if kinds[at + 1] not in EXPRESSIONS:
            if kinds[at + 1] is PhraseKind.ASSIGNMENT:
                self._note(BlockMistake.ASSIGNMENT_AS_CONDITION, at + 1, at)
            else:
                self._note(BlockMistake.NO_CONDITION, at, at)
        elif keyword != at + 2 or not has_keyword:
            self._note(BlockMistake.NO_KEYWORD, at + 1, at)
        elif kinds[keyword] is not (_THEN if owner is _IF else _DO):
            self._note(BlockMistake.WRONG_KEYWORD, keyword, at)
        elif not has_brace:
            self._note(BlockMistake.NO_BEGIN, last, at)
        if has_brace:
            self._begin(owner, last, at)
        elif not self._begin_without_brace(owner, last, at) and owner is _IF:
            self._awaited_elses += 1
        return last

    def _declaration(self, at: int) -> int:
        kind, parent, start = self.kinds[at], self._body, self._heading_start(at)
        has_brace = self._padded[at + 1] is _BEGIN
        if start == at and kind is not _HEADING:
            self._note(
                BlockMistake.NO_NAME if kind is PhraseKind.ARROW else BlockMistake.NO_PARAMETERS, at, at
            )
        elif not has_brace:
            self._note(BlockMistake.NO_BEGIN, at, start)
        if self._open and self._open[-1][0] is not _HEADING:
            self._note(BlockMistake.MISPLACED, start, start)
        body = LBody(len(self.bodies), parent.number, start, at, at + has_brace)
        self.bodies.append(body)
        parent.children.append(body)
        if has_brace:
            self._begin(_HEADING, body.begin, start)
        if has_brace or self._begin_without_brace(_HEADING, body.begin, start):
            self._body = body
        return body.begin

    def _heading_start(self, arrow: int) -> int:
        """Before a body's first statement, the names of a heading may stand on any number of lines."""
        kinds, start = self.kinds, arrow
        while start and kinds[start - 1] in BARE_NAMES:
            start -= 1
        if start == self._body.declarations_end:
            return start
        # After a statement the names share a line, though `<-` may still stand on the next.
        if kinds[arrow] is not PhraseKind.ARROW:
            return arrow
        return max((at for at in range(start, arrow) if kinds[at] is PhraseKind.LEADING_NAMES), default=start)

    def _end(self, at: int) -> int:
        """Read a `}`, and the `else {` that may follow it."""
        kinds = self._padded
        has_else = kinds[at + 1] is _ELSE
        if not self._open:
            self._note(BlockMistake.STRAY_END, at, at)
            if has_else and kinds[at + 2] is _BEGIN:
                return self._else(at + 1)
            return at + has_else
        owner, begin = self._open.pop()
        self.ends[begin] = at
        written = kinds[at] is _END
        if not written:
            self._note(BlockMistake.UNCLOSED, begin, self.starts[begin])
        elif at == begin + 1 and kinds[begin] is _BEGIN and owner is not _BEGIN:
            self._note(BlockMistake.EMPTY, begin, self.starts[begin])
        if owner is _HEADING:
            self._end_function(at, written)
        if has_else:
            return self._else(at + 1) if owner in (_IF, _THEN, _BEGIN) else self._stray(at + 1)
        if owner is _IF and written:
            self._note(BlockMistake.NO_ELSE, at, self.starts[begin])
        return at

    def _end_function(self, at: int, written: bool) -> None:
        body = self._body
        body.end = at
        if written and body.children and body.declarations_end == at:
            self._note(BlockMistake.NO_STATEMENT, at, body.start)
        self._body = self.bodies[body.parent]
        if self._body.declarations_end == body.start:
            self._body.declarations_end = at + 1

    def _else(self, at: int) -> int:
        following = self._padded[at + 1]
        if following is _BEGIN:
            self._begin(_ELSE, at + 1, at)
            return at + 1
        if following is _IF:
            self._note(BlockMistake.ELSE_IF, at, at)
        else:
            self._note(BlockMistake.NO_BEGIN, at, at)
            self._begin_without_brace(_ELSE, at, at)
        return at

    def _stray(self, at: int) -> int:
        """Read a `then`, `else`, `do` or `{` that belongs to nothing before it."""
        kind = self.kinds[at]
        if kind is _ELSE and self._awaited_elses:
            self._awaited_elses -= 1
        elif kind is _ELSE and self._spare_ends < 0 and self._open and self._open[-1][0] is _IF:
            self._spare_ends += 1
            _, begin = self._open.pop()
            self.ends[begin] = at
            self._note(BlockMistake.UNCLOSED, begin, self.starts[begin])
        else:
            self._note(BlockMistake.STRAY_BEGIN if kind is _BEGIN else BlockMistake.STRAY_KEYWORD, at, at)
        brace = at if kind is _BEGIN else at + 1
        if self._padded[brace] is not _BEGIN:
            return at
        self._begin(kind, brace, at)
        return brace
