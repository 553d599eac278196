"""Fits a file's phrases into blocks and functions, going by their marks alone (see forms.py).

Places are indexes of phrases. In a file without errors an `if` or `while` at place p has its condition at
p + 1 and its `{` at p + 3, and the `{` of an `else` comes two places after the first block's `}`.
"""

import re
from typing import Literal, NamedTuple

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.languages.l.syntax import parser as forms

FaultKind = Literal[
    "no-condition",
    "assignment-as-condition",
    "no-keyword",
    "wrong-keyword",
    "no-begin",
    "no-else",
    "else-if",
    "stray-keyword",
    "stray-begin",
    "stray-end",
    "unclosed",
    "empty",
    "no-statement",
    "no-parameters",
    "no-name",
    "misplaced",
    "too-deep",
]

_PIECE = re.compile(r"i[enN]t\{|w[enN]d\{|[}\]](?:l\{?)?|[hg<tdl]\{?|\{|[iw](?:[aorsenN]*(?:[td]\{?|\{))?")
_BARE = forms.NAMES + forms.LEADING_NAMES


class Fault(NamedTuple):
    """`start` is where the construct that is at fault begins."""

    kind: FaultKind
    at: int
    start: int


class Body:
    """The program, which is number 0, or a function. Its statements lie between `begin` and `end`."""

    __slots__ = ("arrow", "begin", "children", "end", "number", "parent", "quiet_until", "start")

    def __init__(self, number: int, parent: int, start: int, arrow: int, begin: int) -> None:
        self.number = number
        self.parent = parent
        self.start = start
        self.arrow = arrow
        self.begin = self.end = begin
        self.children: list[Body] = []
        self.quiet_until = begin + 1  # only declarations come before this place


class Structure:
    """`ends` leads from each `{` to its `}`, and `starts` to the first phrase of its construct."""

    def __init__(self, marks: str) -> None:
        self.marks = marks
        self.bodies = [Body(0, -1, -1, -1, -1)]
        self.ends: dict[int, int] = {}
        self.starts: dict[int, int] = {}
        self.faults: list[Fault] = []
        self._body = self.bodies[0]
        self._open: list[tuple[str, int]] = []
        self._spare_ends = marks.count(forms.END) + marks.count(forms.MISSING_END) - marks.count(forms.BEGIN)
        self._awaited_elses = 0
        self._too_deep = False
        self._read()

    def _read(self) -> None:
        for match in _PIECE.finditer(self.marks):
            piece, at = match[0], match.start()
            first = piece[0]
            if first in "}]":
                self._end(piece, at)
            elif piece in ("iet{", "wed{"):
                self._begin(first, at + 3, at)
            elif first in "iw":
                self._conditional(piece, at)
            elif first in forms.HEADINGS:
                self._declaration(piece, at)
            else:
                self._stray(piece, at)
        self.bodies[0].end = len(self.marks)
        if self._spare_ends:
            # With the braces out of balance, these may only seem to be mistakes.
            self.faults = [fault for fault in self.faults if fault.kind not in ("no-else", "misplaced")]
        for _, begin in self._open:
            self.ends[begin] = len(self.marks)
            self._fault("unclosed", begin, self.starts[begin])
        while self._body.number:
            self._body.end = len(self.marks)
            self._body = self.bodies[self._body.parent]

    def _fault(self, kind: FaultKind, at: int, start: int) -> None:
        self.faults.append(Fault(kind, at, start))

    def _begin(self, owner: str, at: int, start: int) -> None:
        self._open.append((owner, at))
        self.starts[at] = start
        if len(self._open) > MAX_NESTING and not self._too_deep:
            self._too_deep = True
            self._fault("too-deep", at, start)

    def _begin_without_brace(self, owner: str, at: int, start: int) -> bool:
        """A construct that lacks its `{` still opens a block if there is a `}` to spare."""
        if self._spare_ends <= 0:
            return False
        self._spare_ends -= 1
        self._begin(owner, at, start)
        return True

    def _conditional(self, piece: str, at: int) -> None:
        owner, last = piece[0], at + len(piece) - 1
        condition = piece[1:].rstrip("td{")
        keyword = piece[1 + len(condition) :].rstrip("{")
        following = self.marks[at + 1 : at + 2]
        if following == forms.ASSIGNMENT:
            self._fault("assignment-as-condition", at + 1, at)
        elif not following or following not in forms.EXPRESSIONS:
            self._fault("no-condition", at, at)
        elif len(condition) != 1 or not keyword:
            self._fault("no-keyword", at + 1, at)
        elif keyword != (forms.THEN if owner == forms.IF else forms.DO):
            self._fault("wrong-keyword", at + 2, at)
        elif piece[-1] != forms.BEGIN:
            self._fault("no-begin", last, at)
        if piece[-1] == forms.BEGIN:
            self._begin(owner, last, at)
        elif not self._begin_without_brace(owner, last, at) and owner == forms.IF:
            self._awaited_elses += 1

    def _declaration(self, piece: str, at: int) -> None:
        marks, parent = self.marks, self._body
        start = at
        while start and marks[start - 1] in _BARE:
            start -= 1
        if start != parent.quiet_until:
            # After a statement the names share a line, though `<-` may still stand on the next.
            last_line = max(start, marks.rfind(forms.LEADING_NAMES, start, at))
            start = last_line if piece[0] == forms.ARROW else at
        if start == at and piece[0] != forms.HEADING:
            self._fault("no-name" if piece[0] == forms.ARROW else "no-parameters", at, at)
        elif len(piece) == 1:
            self._fault("no-begin", at, start)
        if self._open and self._open[-1][0] != forms.HEADING:
            self._fault("misplaced", start, start)
        begin = at + len(piece) - 1
        body = Body(len(self.bodies), parent.number, start, at, begin)
        self.bodies.append(body)
        parent.children.append(body)
        if len(piece) == 2:
            self._begin(forms.HEADING, begin, start)
        elif not self._begin_without_brace(forms.HEADING, begin, start):
            return
        self._body = body

    def _end(self, piece: str, at: int) -> None:
        if not self._open:
            self._fault("stray-end", at, at)
            if piece[-1] == forms.BEGIN:
                self._begin(forms.ELSE, at + 2, at + 1)
            return
        owner, begin = self._open.pop()
        self.ends[begin] = at
        written = piece[0] == forms.END
        if not written:
            self._fault("unclosed", begin, self.starts[begin])
        elif at == begin + 1 and self.marks[begin] == forms.BEGIN and owner != forms.BEGIN:
            self._fault("empty", begin, self.starts[begin])
        if owner == forms.HEADING:
            body = self._body
            body.end = at
            if written and body.children and body.quiet_until == at:
                self._fault("no-statement", at, body.start)
            self._body = self.bodies[body.parent]
            if self._body.quiet_until == body.start:
                self._body.quiet_until = at + 1
        if len(piece) == 1:
            if owner == forms.IF and written:
                self._fault("no-else", at, self.starts[begin])
        elif owner not in (forms.IF, forms.THEN, forms.BEGIN):
            self._stray(piece[1:], at + 1)
        elif len(piece) == 3:
            self._begin(forms.ELSE, at + 2, at + 1)
        elif self.marks[at + 2 : at + 3] == forms.IF:
            self._fault("else-if", at + 1, at + 1)
        else:
            self._fault("no-begin", at + 1, at + 1)
            self._begin_without_brace(forms.ELSE, at + 1, at + 1)

    def _stray(self, piece: str, at: int) -> None:
        if piece[0] == forms.ELSE and self._awaited_elses:
            self._awaited_elses -= 1
        elif piece[0] == forms.ELSE and self._spare_ends < 0 and self._open and self._open[-1][0] == forms.IF:
            self._spare_ends += 1
            _, begin = self._open.pop()
            self.ends[begin] = at
            self._fault("unclosed", begin, self.starts[begin])
        else:
            self._fault("stray-begin" if piece == forms.BEGIN else "stray-keyword", at, at)
        if piece[-1] == forms.BEGIN:
            self._begin(piece[0], at + len(piece) - 1, at)
