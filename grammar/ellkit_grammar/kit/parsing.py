"""Drives a lark grammar over sequences of token kinds.

Lark costs about 90 microseconds a line, but ten thousand different lines have only a few hundred shapes.
So a language cuts its text into tokens, its grammar `%declare`s their kinds, and each distinct sequence of
kinds is parsed once. The leaves of the tree are indexes into the sequence.
"""

import io
import os
import sys
import zlib
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import NamedTuple

import lark

END = "$END"
_CACHED_SHAPES = 4096
_CHECKSUM_BYTES = 4
LONGEST_CACHED_SHAPE = 256


class Node(NamedTuple):
    """A rule or alias of the grammar. Kinds whose names start with `_` leave no leaf."""

    rule: str
    children: "tuple[Node | int, ...]"


class Mismatch(NamedTuple):
    """The token at `at` does not fit; `at` is the number of tokens if they ended too early.

    `expected` holds token kinds and END. They are not words for a user.
    """

    at: int
    expected: frozenset[str]


class Grammar:
    def __init__(self, module_file: str, name: str, starts: tuple[str, ...] = ("start",)) -> None:
        """The grammar in the file `name`, a path from the folder of the module whose `__file__` is given."""
        self.path = os.path.join(os.path.dirname(module_file), name)
        self.starts = starts
        self._parse_cached = lru_cache(_CACHED_SHAPES)(self._parse)

    def parse(self, kinds: tuple[str, ...], start: str = "start") -> Node | Mismatch:
        return (self._parse if len(kinds) > LONGEST_CACHED_SHAPE else self._parse_cached)(kinds, start)

    def build(self, *, strict: bool = False) -> lark.Lark:
        """`strict` rejects shift/reduce conflicts, which lark otherwise passes in silence."""
        options = {"parser": "lalr", "lexer": "basic", "maybe_placeholders": False, "strict": strict}
        return lark.Lark(self._text, start=list(self.starts), **options)

    def _parse(self, kinds: tuple[str, ...], start: str) -> Node | Mismatch:
        parser = self._lark.parse_interactive("", start)
        result = None
        for index, kind in enumerate((*kinds, END)):
            try:
                result = parser.feed_token(lark.Token(kind, "", index))
            except lark.UnexpectedToken as error:
                return Mismatch(index, frozenset(error.expected))
        return _plain(result) if isinstance(result, lark.Tree) else Node(start, (_index(result),))

    @cached_property
    def _text(self) -> str:
        with open(self.path, encoding="utf-8") as file:
            return file.read()

    @cached_property
    def _lark(self) -> lark.Lark:
        """Building the tables takes longer than running a short program, so they are kept on disk."""
        version = zlib.crc32(repr((self._text, self.starts, lark.__version__, sys.version)).encode())
        stored = os.path.join(cache_folder(), f"{os.path.basename(self.path)}-{version:08x}.tables")
        # A cache that is missing, damaged or unwritable only costs time.
        with suppress(Exception), open(stored, "rb") as file:
            checksum, tables = file.read(_CHECKSUM_BYTES), file.read()
            if checksum == _checksum(tables):
                return lark.Lark.load(io.BytesIO(tables))
        parser = self.build()
        parser.save(saved := io.BytesIO())
        write_to_cache(stored, _checksum(saved.getvalue()) + saved.getvalue())
        return parser


def _checksum(tables: bytes) -> bytes:
    """Damaged tables may well load, and fail only in the middle of a parse."""
    return zlib.crc32(tables).to_bytes(_CHECKSUM_BYTES)


def write_to_cache(path: str, content: bytes) -> bool:
    """Whether it could be written. Another process never sees half of it."""
    try:
        os.makedirs(cache_folder(), mode=0o700, exist_ok=True)
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with open(f"{path}.{os.getpid()}", "wb") as draft:
            draft.write(content)
        os.replace(draft.name, path)
    except OSError:
        return False
    return True


def cache_folder() -> str:
    """The tables are pickles, so they belong in the user's own folder and never in a shared one."""
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or ""
    if not os.path.isabs(base):
        base = os.path.expanduser(os.path.join("~", ".cache"))
    return os.path.join(base if os.path.isabs(base) else os.devnull, "ellkit")


def _plain(root: "lark.Tree[lark.Token]") -> Node:
    """Convert without recursion, since a long chain of operators makes a deep tree."""
    trees = [root]
    for tree in trees:
        trees.extend(child for child in tree.children if isinstance(child, lark.Tree))
    nodes: dict[int, Node] = {}
    for tree in reversed(trees):
        children = (nodes[id(c)] if isinstance(c, lark.Tree) else _index(c) for c in tree.children)
        nodes[id(tree)] = Node(str(tree.data), tuple(children))
    return nodes[id(root)]


def _index(token: lark.Token | None) -> int:
    assert token is not None and token.start_pos is not None
    return token.start_pos
