"""Drives a lark grammar over sequences of token kinds.

Lark costs about 90 microseconds a line, but ten thousand different lines have only a few hundred shapes.
So a language cuts its text into tokens, its grammar `%declare`s their kinds, and each distinct sequence of
kinds is parsed once. The leaves of the tree are indexes into the sequence.

Importing lark takes longer than running a short program. So lark only makes the tables, which are kept on
disk, and the loop that follows them is here.
"""

import marshal
import os
import sys
import zlib
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import lark

END = "$END"
_CACHED_SHAPES = 4096
_CHECKSUM_BYTES = 4
_TABLES_FORMAT = 2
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

    def build(self, *, strict: bool = False) -> "lark.Lark":
        """`strict` rejects shift/reduce conflicts, which lark otherwise passes in silence."""
        import lark

        options = {"parser": "lalr", "lexer": "basic", "maybe_placeholders": False, "strict": strict}
        return lark.Lark(self._text, start=list(self.starts), **options)

    def _parse(self, kinds: tuple[str, ...], start: str) -> Node | Mismatch:
        rows, first, last = self._tables
        states, accepting = [first[start]], last[start]
        values: list[Any] = []
        for index, kind in enumerate((*kinds, END)):
            while type(action := rows[states[-1]].get(kind)) is tuple:
                symbol, size, kept, name, collapses = action
                base = len(values) - size
                children = _children(values, base, kept)
                del values[base:], states[base + 1 :]
                if collapses and len(children) == 1:
                    values.append(children[0])
                else:
                    values.append(Node(name, tuple(children)) if name else children)
                states.append(rows[states[-1]][symbol])
                if kind == END and states[-1] == accepting:
                    return values[-1] if isinstance(values[-1], Node) else Node(start, (values[-1],))
            if action is None:
                break
            states.append(action)
            values.append(index)
        return Mismatch(index, frozenset(filter(str.isupper, rows[states[-1]])))

    @cached_property
    def _text(self) -> str:
        with open(self.path, encoding="utf-8") as file:
            return file.read()

    @cached_property
    def _tables(self) -> Any:
        version = zlib.crc32(repr((self._text, self.starts, _TABLES_FORMAT, sys.version)).encode())
        stored = os.path.join(cache_folder(), f"{os.path.basename(self.path)}-{version:08x}.tables")
        # A cache that is missing, damaged or unwritable only costs time.
        with suppress(Exception), open(stored, "rb") as file:
            checksum, saved = file.read(_CHECKSUM_BYTES), file.read()
            if checksum == _checksum(saved):
                return marshal.loads(saved)
        tables = _plain_tables(self.build())
        write_to_cache(stored, _checksum(saved := marshal.dumps(tables)) + saved)
        return tables


def _children(values: list[Any], base: int, kept: tuple[int, ...]) -> list[Any]:
    """A list among the values is spliced in. The first is reused, so that a long repetition stays linear."""
    children: list[Any] = []
    for offset in kept:
        value = values[base + offset]
        if type(value) is not list:
            children.append(value)
        elif children:
            children += value
        else:
            children = value
    return children


def _plain_tables(parser: "lark.Lark") -> tuple[Any, ...]:
    """The state or reduction that a symbol leads to in each state; and each start's first and last state."""
    table = parser.parser.parser._parse_table
    reductions = {rule: _reduction(rule) for rule in parser.rules}
    rows = {
        state: {str(symbol): reductions.get(to, to) for symbol, (_, to) in row.items()}
        for state, row in table.states.items()
    }
    return rows, table.start_states, table.end_states


def _reduction(rule: "lark.grammar.Rule") -> tuple[str, int, tuple[int, ...], str, bool]:
    """The symbol made, how many it takes, which stay, its node's name, and if an only child replaces that.

    A rule whose name starts with `_` makes no node, and so has no name here.
    """
    symbol, options = str(rule.origin.name), rule.options
    kept = tuple(
        index
        for index, part in enumerate(rule.expansion)
        if options.keep_all_tokens or not getattr(part, "filter_out", False)
    )
    name = "" if symbol.startswith("_") else str(rule.alias or options.template_source or symbol)
    return symbol, len(rule.expansion), kept, name, bool(options.expand1 and not rule.alias)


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
    """The tables are trusted, so they belong in the user's own folder and never in a shared one."""
    bases = [os.environ.get(name, "") for name in ("XDG_CACHE_HOME", "LOCALAPPDATA")]
    bases.append(os.path.expanduser(os.path.join("~", ".cache")))
    return os.path.join(next(filter(os.path.isabs, bases), os.devnull), "ellkit")
