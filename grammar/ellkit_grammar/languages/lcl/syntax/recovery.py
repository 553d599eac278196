"""Explains why the grammar refused a file, and mends its words until the grammar takes them.

One pass mends the headers of definitions. A second supplies each missing `end` where the indentation has it.
A third matches the keywords of blocks, leaving out those that stray and supplying any that are still missing.
"""

import re
from collections.abc import Callable, Iterable
from functools import partial

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.languages.lcl import codes
from ellkit_grammar.languages.lcl.syntax.lexer import BUILTIN, KEYWORDS, NAME, LclWord
from ellkit_grammar.languages.lcl.syntax.missing_closers import adding_end, with_missing_ends
from ellkit_grammar.languages.lcl.syntax.parser import CHUNK_WITH_DEFINITIONS, Item, PlacedChunk
from ellkit_grammar.problems import Code, Fix, Problem, Related, quoted, replacing
from ellkit_grammar.text import Location, Source, Span

_DEFINERS = ("fn", "inline")
_DEFINER = re.compile(r"(?:fn|inline)(?!\S)")
_OTHER_DEFINERS = {
    **dict.fromkeys(("func", "function", "def", "proc", "f", "n"), "fn"),
    "macro": "inline",
    **{keyword: keyword for keyword in _DEFINERS},
}


def _supplied(offset: int, kind: str) -> LclWord:
    return LclWord(offset, "", kind, kind)


class _OpenBlock:
    """A block that has not met its `end`. `divider` is its `else` or `do`, once it has met that."""

    def __init__(self, opener: LclWord) -> None:
        self.opener = opener
        self.header: list[str] = []  # a definition's parameters, last first, and then its name
        self.divider: LclWord | None = None

    @property
    def lacks_do(self) -> bool:
        return self.opener.kind != "if" and not (self.divider and self.divider.text)


class BlockRecovery:
    """`items` are the mended ones. `excused` are names whose uses would fail only because of the mending."""

    def __init__(self, source: Source, items: list[Item]) -> None:
        self.source = source
        self.items: list[Item] = []
        self.problems: list[Problem] = []
        self.excused: set[str] = set()
        self._open: list[_OpenBlock] = []
        self._interrupted = 0  # blocks that a definition has ended, whose own `end` is yet to come
        self._too_deep = False
        self._skipped_levels = 0  # open blocks beyond the limit of nesting
        self._broken_headers: set[int] = set()  # the offsets of their first words
        items = self._mend_headers(items)
        kinds = [item.kind for item in items]
        self._ends_lacking = sum(map(kinds.count, ("if", "while", *_DEFINERS))) - kinds.count("end")
        if self._ends_lacking > 0:
            items = with_missing_ends(source, items, self._ends_lacking, self._mend_headers)
        self._mend_blocks(items)
        self._end_all(len(source.text))

    def _report(
        self,
        code: Code,
        word: LclWord,
        message: str,
        help: str = "",
        fixes: Callable[[], Iterable[Fix]] = tuple,
        related: Iterable[_OpenBlock] = (),
    ) -> None:
        notes = tuple(
            Related(Location(self.source, block.opener.span), f"this `{block.opener.kind}` is still open")
            for block in related
        )
        self.problems.append(Problem(code, word.span, message, help, fixes, notes))

    def _line(self, word: Item) -> int:
        return self.source.line_of(word.start) + 1

    def _mend_headers(self, items: list[Item]) -> list[Item]:
        mended: list[Item] = []
        index = depth = 0
        while index < len(items):
            item = items[index]
            index += 1
            if isinstance(item, LclWord) and item.kind in _DEFINERS:
                if item.kind == "inline" and index < len(items) and items[index].kind == "fn":
                    index += 1
                header = self._header_words(items, index)
                index += len(header)
                following = items[index] if index < len(items) else None
                if problem := self._header_problem(item, header, following):
                    self._broken_headers.add(item.start)
                    self.problems.append(problem)
                mended += _mended_header(item, header, following)
                depth = 1  # A definition ends whatever is open.
                continue
            if item.kind == "do" and not depth and self._mend_misspelt_definer(mended):
                depth = 1
            mended.append(item)
            depth = max(depth + (item.kind in ("if", "while")) - (item.kind == "end"), 0)
        return mended

    def _header_words(self, items: list[Item], start: int) -> list[LclWord]:
        """The words up to the `do`; without one, the names on the line of the `fn`."""
        words: list[LclWord] = []
        keyword: LclWord | None = None
        for index in range(start, len(items)):
            word = items[index]
            if word.kind == "do":
                return words
            if not isinstance(word, LclWord) or (keyword and word.kind != NAME):
                break
            if word.kind in KEYWORDS:
                # `fn range start end do` has a keyword for a parameter.
                if (words and word.kind == "while") or self._line(word) != self._line(items[start - 1]):
                    break
                keyword = word
            words.append(word)
        names: list[LclWord] = []
        for word in words:
            if word.kind != NAME or self._line(word) != self._line(items[start - 1]):
                break
            names.append(word)
        return names

    def _header_problem(
        self, opener: LclWord, header: list[LclWord], following: Item | None
    ) -> Problem | None:
        if not header:
            help = f"write `{opener.text} name do ... end`"
            return Problem(codes.SYNTAX, opener.span, f"`{opener.text}` needs a name", help, hides_name=True)
        if wrong := next((word for word in header if word.kind != NAME), None):
            role = "a name" if wrong is header[0] else "a parameter"
            if wrong.kind == BUILTIN or wrong.kind in KEYWORDS:
                help = "it is one of the language's own words; choose another"
            else:
                help = "a name starts with a letter or `_`, and the body starts after `do`"
            return Problem(codes.SYNTAX, wrong.span, f"{quoted(wrong.text)} cannot be {role}", help)
        if following is not None and following.kind != "do":
            is_beside = isinstance(following, LclWord) and self._line(following) == self._line(header[-1])
            word = following if is_beside and isinstance(following, LclWord) else header[-1]
            message = f"the header of {quoted(header[0].text)} needs `do` before its body"
            return Problem(
                codes.SYNTAX, word.span, message, "only a name and parameters may stand before `do`"
            )
        if opener.kind == "inline" and len(header) > 1:
            help = "it works on its user's stack; a function can have parameters"
            fixes = replacing(Span(opener.start, header[0].start), "fn ", "Make it a function")
            return Problem(codes.SYNTAX, header[1].span, "an inline cannot have parameters", help, fixes)
        return None

    def _mend_misspelt_definer(self, mended: list[Item]) -> bool:
        """Take `func twice n do`, as the start of a line outside all blocks, for a header."""
        if mended and isinstance(last := mended[-1], PlacedChunk):
            mended[-1:] = self._mend_headers(last.words())
        start = len(mended)
        while (
            start
            and mended[start - 1].kind == NAME
            and self._line(mended[start - 1]) == self._line(mended[-1])
        ):
            start -= 1
        word = mended[start] if start < len(mended) - 1 else None
        if not isinstance(word, LclWord):
            return False
        spelt = word.text.lower()
        if not (meant := _OTHER_DEFINERS.get(spelt) or nearest(spelt, _DEFINERS)):
            return False
        message = f"{quoted(word.text)} does not start a definition"
        self._report(codes.SYNTAX, word, message, f"did you mean `{meant}`?", replacing(word.span, meant))
        mended[start] = word._replace(kind=meant if start == len(mended) - 2 else "fn")
        return True

    def _mend_blocks(self, items: list[Item]) -> None:
        for item in items:
            if isinstance(item, PlacedChunk):
                misplaced = item.kind == CHUNK_WITH_DEFINITIONS and self._open
                if misplaced or len(self._open) + item.chunk.depth > MAX_NESTING:
                    self._mend_blocks(self._mend_headers(item.words()))
                else:
                    self.items.append(item)
            elif item.kind not in KEYWORDS:
                self.items.append(item)
            elif item.kind in _DEFINERS:
                self._skipped_levels = 0
                self._leave_blocks(item)
                self._enter(item)
            elif item.kind in ("if", "while"):
                if len(self._open) < MAX_NESTING:
                    self._enter(item)
                else:
                    self._skipped_levels += 1
                    self._refuse_depth(item)
            elif self._skipped_levels:
                self._skipped_levels -= item.kind == "end"
            elif item.kind == "end":
                # An `else` or `do` may have shown a better place for a supplied one.
                if item.text or (self._open and self._ends_lacking > 0):
                    self._end(item)
            else:
                self._divide(item)

    def _refuse_depth(self, word: LclWord) -> None:
        if not self._too_deep:
            self._too_deep = True
            message = f"blocks are nested more than {MAX_NESTING} deep"
            self._report(codes.TOO_DEEP, word, message, "move the inner ones to an inline or a function")

    def _enter(self, opener: LclWord) -> None:
        self._open.append(_OpenBlock(opener))
        self.items.append(opener)

    def _close(self, closer: LclWord) -> None:
        block = self._open.pop()
        if block.opener.kind != "if" and not block.divider:
            self.items.append(_supplied(closer.start, "do"))
        self.items.append(closer)

    def _leave_blocks(self, definer: LclWord) -> None:
        """A definition ends whatever is open. Should their `end`s come later after all, they pass."""
        blocks = [block for block in self._open if block.opener.text]
        if self._ends_lacking >= len(self._open):
            self._end_all(definer.start)
        elif blocks:
            inner = blocks[-1].opener
            message = "a definition cannot stand inside a block or another definition"
            help = (
                f"the `{inner.kind}` on line {self._line(inner)} is still open; move the definition above it"
            )
            self._report(codes.NESTED_DEFINITION, definer, message, help, related=blocks[-1:])
            self._interrupted += len(self._open)
            self.excused.update(*(block.header for block in blocks))
        while self._open:
            self._close(_supplied(definer.start, "end"))

    def _divide(self, word: LclWord) -> None:
        owners = ("if",) if word.kind == "else" else ("while", *_DEFINERS)

        def waits(block: _OpenBlock) -> bool:
            return block.opener.kind in owners and not block.divider

        if not self._open or not waits(self._open[-1]):
            if not self._open and self._interrupted:
                return
            unclosed = self._ends_lacking > 0 and len(self._open) > 1 and waits(self._open[-2])
            if unclosed:
                self._end(_supplied(word.start, "end"))
            else:
                self._explain_stray(word)
                if self._ends_lacking >= 0 or len(self._open) >= MAX_NESTING:
                    return
                self._ends_lacking += 1
                self._enter(_supplied(word.start, owners[0]))
        block = self._open[-1]
        block.divider = word
        if block.opener.kind in _DEFINERS:
            header = self.items[:-50:-1]
            names = next((at for at, item in enumerate(header) if item.kind != NAME), len(header))
            block.header = _texts(header[:names])
        self.items.append(word)

    def _explain_stray(self, word: LclWord) -> None:
        inner = self._open[-1].opener if self._open else None
        surplus = self._ends_lacking >= 0
        if word.kind == "do":
            message, help = "this `do` belongs to no `while`", "a loop is `while CONDITION do BODY end`"
            if inner and inner.kind == "if" and surplus:
                message, help = "`if` takes no `do`", "the condition comes first: `CONDITION if BODY end`"
        elif inner and inner.kind == "if" and surplus:
            message, help = (
                "this `if` already has an `else`",
                "put a further `if ... end` in the first `else`",
            )
        else:
            message, help = "this `else` is not directly in an `if`", "write `if ... else ... end`"
        self._report(codes.UNMATCHED_CLOSER, word, message, help)

    def _end(self, word: LclWord) -> None:
        if self._open:
            block = self._open[-1]
            if not word.text:
                self._report_unclosed(block, word.start)
            elif block.opener.kind == "while" and not block.divider:
                help = "a loop is `while CONDITION do BODY end`"
                self._report(codes.SYNTAX, block.opener, "this `while` has no `do`", help)
            self._close(word)
        elif self._interrupted:
            self._interrupted -= 1
        else:
            self._ends_lacking += 1
            message = "this `end` has nothing to close"
            self._report(codes.UNMATCHED_CLOSER, word, message, "remove it")

    def _end_all(self, offset: int) -> None:
        if self._open:
            # The uses that follow may only seem to be inside the definition.
            self.excused.update(self._open[0].header[-1:])
        while self._open:
            self._end(_supplied(offset, "end"))

    def _report_unclosed(self, block: _OpenBlock, end: int) -> None:
        """A block whose header is unfinished has been reported already."""
        self._ends_lacking -= 1
        opener = block.opener
        is_unfinished = opener.kind in _DEFINERS and block.lacks_do and opener.start in self._broken_headers
        if opener.text and not self._too_deep and not is_unfinished:
            help = "add `do`, the body and `end`" if block.lacks_do else "add `end` after its last word"
            fixes = partial(adding_end, self.source, opener, "do end" if block.lacks_do else "end", end)
            code, message = codes.UNCLOSED_BLOCK, f"this `{opener.kind}` is never closed"
            if _DEFINER.match(self.source.text, end):
                code = codes.NESTED_DEFINITION
                message += f", so the definition on line {self.source.line_of(end) + 1} stands inside it"
            self._report(code, opener, message, help, fixes)


def _mended_header(opener: LclWord, header: list[LclWord], following: Item | None) -> list[Item]:
    """The opener, a name and the parameters, and a `do` unless one follows."""
    has_do = following is not None and following.kind == "do"
    name = header[0] if header and header[0].kind == NAME else _supplied(opener.end, NAME)
    parameters = [word for word in header[1:] if word.kind == NAME]
    mended: list[Item] = [opener._replace(kind="fn") if parameters else opener, name, *parameters]
    return mended if has_do else [*mended, _supplied((header or [opener])[-1].end, "do")]


def _texts(items: Iterable[Item]) -> list[str]:
    return [item.text for item in items if isinstance(item, LclWord)]
