"""All that the repair search knows of a language: how its text falls into tokens, and which are its own."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ellkit_grammar.vocabulary import Entry

# The kinds of token that an author makes up. Each of the language's own tokens is a kind by itself.
NAME, NUMBER, TEXT, OTHER = OPEN_KINDS = "name ", "number ", "text ", "other "
# The kinds of line break, by how the indentation changes.
SAME, IN, OUT, FAR_OUT = BREAKS = "\n", "\n>", "\n<", "\n<<"

_BREAK = r"(?P<break>[\r\n][ \t]*)"


class Piece(NamedTuple):
    """A token, or all that lies between the last token of a line and the first of the next.

    `key` is the token's text as the language compares it.
    """

    start: int
    end: int
    key: str
    kind: str

    @property
    def is_break(self) -> bool:
        return self.kind in BREAKS


class Lexicon:
    """`pattern` matches a token or a comment. Its named groups are `comment`, `text`, `number` and `name`.

    `entries` are the vocabulary, whose examples show how tokens follow each other.
    `words` are the language's own tokens: its keywords and signs. `closers` are those that end something.
    `lines` are what may be missing as a whole line, such as a closer.
    `sample` is a program laid out as is usual, which stands in for the habits that a short file cannot show.
    It starts with a keyword.
    `joiner` is the sign that joins the parts of one operand.
    `may_lack` rules out tokens that a text cannot be short of, where counting can tell.
    """

    def __init__(
        self,
        pattern: str,
        *,
        entries: Iterable[Entry],
        words: Iterable[str],
        closers: Iterable[str],
        lines: Iterable[str],
        sample: str,
        quote: str = "",
        joiner: str = "",
        ignores_case: bool = False,
        may_lack: Callable[[str, str], bool] = lambda text, token: True,
    ) -> None:
        self.entries = tuple(entries)
        self.words = frozenset(words)
        self.closers = frozenset(closers)
        self.lines = tuple(lines)
        self.sample = sample
        self.quote = quote
        self.joiner = joiner
        self.ignores_case = ignores_case
        self.may_lack = may_lack
        self._pattern = re.compile(f"{_BREAK}|{pattern}")

    def key(self, token: str) -> str:
        return token.upper() if self.ignores_case else token

    def comments(self, text: str) -> list[str]:
        return [found[0].rstrip() for found in self._pattern.finditer(text) if found.lastgroup == "comment"]

    def pieces(self, text: str, margin: int = 0, step: int = 4) -> Iterator[Piece]:
        """`margin` is the indentation of the line that the text starts in, and `step` that of one level."""
        end, indentation = 0, None
        for found in self._pattern.finditer(text):
            group = found.lastgroup
            if group == "break":
                indentation = width(found[0][1:])
            elif group != "comment":
                start = found.start()
                if indentation is not None:
                    kind = _break_kind(indentation - margin, step)
                    yield Piece(end, start, kind, kind)
                    margin, indentation = indentation, None
                end, key = found.end(), found[0] if group == "text" else self.key(found[0])
                yield Piece(start, end, key, key if key in self.words else f"{group or 'other'} ")


def width(indentation: str) -> int:
    return len(indentation.expandtabs(4))


def _break_kind(change: int, step: int) -> str:
    """A blank too many is no level."""
    levels = (abs(change) + (step - 1) // 2) // step
    return SAME if not levels else IN if change > 0 else OUT if levels == 1 else FAR_OUT
