"""Cuts a line into phrases and parses each with l.lark.

Only the kinds of the line's words are looked at, never their spelling. The result is the line's shape, which
all lines with the same kinds of words share.
"""

from functools import lru_cache
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.parsing import LONGEST_CACHED_SHAPE, Grammar, Mismatch, Node
from ellkit_grammar.languages.l.syntax.lexer import STAND_INS
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    PhraseKind,
)

GRAMMAR = Grammar(__file__, "../l.lark")

_BLOCK_WORDS = {word: PhraseKind[word] for word in ("IF", "THEN", "ELSE", "WHILE", "DO", "BEGIN", "END")}
_STATEMENTS = {
    "TARGET": PhraseKind.ASSIGNMENT,
    "WRITE": PhraseKind.WRITE,
    "READ": PhraseKind.READ,
    "SKIP": PhraseKind.SKIP,
}
_KEYWORDS = {"IF", "THEN", "ELSE", "WHILE", "DO", "WRITE", "READ", "SKIP", "BOOLEAN"}
_NAMES = {"NAME", "FUNCTION"}
_ARGUMENTS = {"NUMBER", "STRING", "BOOLEAN", *_NAMES}
_OPERAND_STARTS = {"OPEN", "READ", "SKIP", "WRITE", *_ARGUMENTS}
_OPERAND_ENDS = {"NUMBER", "STRING", "BOOLEAN", "NAME", "CLOSE", "_CALL_CLOSE"}
BEFORE_OPERAND = {"OR", "AND", "COMPARE", "PLUS", "MINUS", "TIMES", "ASSIGN", "WRITE", "IF", "WHILE"}

Tree = Node | int


class PhraseCall(NamedTuple):
    """The indexes of a call's name and of the first word of each argument."""

    name: int
    arguments: tuple[int, ...]


class PhraseShape(NamedTuple):
    """A phrase without its spelling. `positions` index the line's words; other indexes are the phrase's."""

    kind: PhraseKind
    positions: tuple[int, ...]
    word_kinds: tuple[str, ...]
    tree: Tree | None = None
    mismatch: Mismatch | None = None
    reads: tuple[int, ...] = ()
    calls: tuple[PhraseCall, ...] = ()


class LineShape(NamedTuple):
    """`bad_words` are the words that are errors by themselves.

    `ambiguous` are the names that change the line's meaning if they are declared as functions.
    `packed_kinds` are the kinds of the phrases as bytes, which are quick to join and to compare.
    """

    phrases: tuple[PhraseShape, ...]
    packed_kinds: bytes
    bad_words: tuple[int, ...]
    ambiguous: tuple[int, ...]
    too_deep: bool
    broken: bool


def shape_of(kinds: tuple[str, ...]) -> LineShape:
    """Declared functions have the kind FUNCTION, wherever that matters."""
    return (_line_shape if len(kinds) > LONGEST_CACHED_SHAPE else _cached_shape)(kinds)


def first_word(tree: Tree) -> int:
    while isinstance(tree, Node):
        tree = tree.children[0]
    return tree


def _line_shape(written: tuple[str, ...]) -> LineShape:
    bad_words = {at for at, kind in enumerate(written) if kind in STAND_INS}
    positions = [at for at, kind in enumerate(written) if STAND_INS.get(kind, kind)]
    if written[:1] == ("RESERVED",) and "ARROW" in written[3:] and written[1] in _NAMES:
        del positions[0]  # `function f a <- {` still declares `f`
    kinds = [STAND_INS.get(written[at], written[at]) for at in positions]
    reserved = _find_headings(kinds) + _find_targets(kinds, [written[at] for at in positions])
    bad_words.update(positions[index] for index in reserved)
    ambiguous = _ambiguous_names(kinds)
    cuts, depth = _cut(kinds)
    too_deep = depth > MAX_NESTING
    phrases = tuple(
        _phrase_shape(
            own := tuple(positions[start:end]),
            tuple(kinds[start:end]),
            start == 0,
            not too_deep and bad_words.isdisjoint(own),
        )
        for start, end in zip(cuts, [*cuts[1:], len(kinds)], strict=False)
    )
    broken = bool(bad_words) or too_deep or any(shape.mismatch for shape in phrases)
    return LineShape(
        phrases,
        bytes(shape.kind for shape in phrases),
        tuple(sorted(bad_words)),
        tuple(positions[i] for i in ambiguous),
        too_deep,
        broken,
    )


_cached_shape = lru_cache(8192)(_line_shape)


def _find_headings(kinds: list[str]) -> list[int]:
    """Turn the names before each `<-` into DECLARED, and return those that are really reserved words."""
    reserved = []
    for arrow in [index for index, kind in enumerate(kinds) if kind == "ARROW"]:
        for index in range(_heading_start(kinds, arrow), arrow):
            if kinds[index] in _KEYWORDS:
                reserved.append(index)
            kinds[index] = "DECLARED" if kinds[index] in _KEYWORDS | _NAMES else "PUNCTUATION"
    return reserved


def _heading_start(kinds: list[str], arrow: int) -> int:
    """The first word of the heading that ends at `arrow`, even if it has parentheses or reserved words."""

    def run_start(allowed: set[str]) -> int:
        start = arrow
        while start and kinds[start - 1] in allowed:
            start -= 1
        return start

    start = run_start(_NAMES)
    before = kinds[start - 1] if start else ""
    if start == arrow and before == "CLOSE":
        return run_start({"OPEN", "CLOSE", "_COMMA", *_NAMES})
    if arrow - start < 2 and before in _KEYWORDS:
        return run_start(_KEYWORDS | _NAMES)
    # In `x := y f a <- {` the first of the names still belongs to the assignment.
    return start + 1 if before in BEFORE_OPERAND and arrow - start > 2 else start


def _find_targets(kinds: list[str], written: list[str]) -> list[int]:
    """Turn the names that are assigned into TARGET, and return those that are really reserved words."""
    reserved = []
    for index in range(len(kinds) - 1):
        before = kinds[index - 1] if index else ""
        if before in BEFORE_OPERAND or before in ("OPEN", "_COMMA"):
            continue
        if kinds[index] in _NAMES and written[index + 1] == "EQUALS":
            kinds[index + 1] = "ASSIGN"
        if kinds[index + 1] == "ASSIGN" and (kinds[index] in _NAMES or kinds[index] in _KEYWORDS):
            if kinds[index] in _KEYWORDS:
                reserved.append(index)
            kinds[index] = "TARGET"
    return reserved


def _ambiguous_names(kinds: list[str]) -> list[int]:
    padded = ["", *kinds, ""]
    return [
        index
        for index, kind in enumerate(kinds)
        if kind in _NAMES
        and (
            padded[index + 2] in _ARGUMENTS
            or (padded[index + 2] == "OPEN" and (padded[index] in _ARGUMENTS or padded[index] == "CLOSE"))
        )
    ]


def _cut(kinds: list[str]) -> tuple[list[int], int]:
    """Where phrases start, and the deepest nesting. Names and parentheses get their final kinds."""
    cuts: list[int] = []
    enclosing: list[tuple[str, bool]] = []
    deepest = 0
    taking_arguments = False
    before = "END"
    for index, kind in enumerate(kinds):
        after = kinds[index + 1] if index + 1 < len(kinds) else ""
        if kind not in _ARGUMENTS and kind != "OPEN":
            taking_arguments = False
        in_operand = taking_arguments or bool(enclosing)
        if _starts_phrase(kind, before, cuts[-1:] == [index - 1], in_operand):
            cuts.append(index)
            enclosing.clear()
        if kind in _NAMES:
            if after == "OPEN" and (kind == "FUNCTION" or not taking_arguments):
                kind = "CALLEE"
            elif kind == "FUNCTION" and after in _ARGUMENTS and not taking_arguments:
                kind, taking_arguments = "HEAD", True
            else:
                kind = "NAME"
        elif kind == "OPEN":
            kind, closer = ("_CALL_OPEN", "_CALL_CLOSE") if before == "CALLEE" else ("OPEN", "CLOSE")
            enclosing.append((closer, taking_arguments))
            deepest = max(deepest, len(enclosing))
            taking_arguments = False
        elif kind == "CLOSE" and enclosing:
            kind, taking_arguments = enclosing.pop()
        before = kinds[index] = kind
    return cuts, deepest


def _starts_phrase(kind: str, before: str, before_starts_phrase: bool, in_operand: bool) -> bool:
    """Nothing separates statements, so one starts at the first word that cannot continue the last."""
    if kind in _BLOCK_WORDS or before in _BLOCK_WORDS or before == "ARROW" or kind == "TARGET":
        return True
    if kind in ("DECLARED", "ARROW"):
        return before not in ("DECLARED", "PUNCTUATION")
    after_statement = before_starts_phrase and before in ("READ", "SKIP")
    if kind == "MINUS":
        return after_statement
    return kind in _OPERAND_STARTS and (before in _OPERAND_ENDS or after_statement) and not in_operand


def _phrase_shape(
    positions: tuple[int, ...], kinds: tuple[str, ...], leading: bool, is_parsable: bool
) -> PhraseShape:
    if kinds[0] in _BLOCK_WORDS:
        return PhraseShape(_BLOCK_WORDS[kinds[0]], positions, kinds)
    parse = _parse_phrase if len(kinds) > LONGEST_CACHED_SHAPE else _cached_parse_phrase
    shape = parse(kinds, leading, is_parsable)
    return PhraseShape(shape.kind, positions, *shape[2:])


def _parse_phrase(kinds: tuple[str, ...], leading: bool, is_parsable: bool) -> PhraseShape:
    if kinds[-1] == "ARROW":
        phrase_kind = {1: PhraseKind.ARROW, 2: PhraseKind.LONE_NAME_HEADING}.get(
            len(kinds), PhraseKind.HEADING
        )
    elif all(kind in ("NAME", "HEAD") for kind in kinds):
        phrase_kind = PhraseKind.LEADING_NAMES if leading else PhraseKind.NAMES
    else:
        phrase_kind = _STATEMENTS.get(kinds[0], PhraseKind.EXPRESSION)
    reads = tuple(index for index, kind in enumerate(kinds) if kind == "NAME")
    parsed = GRAMMAR.parse(kinds) if is_parsable else None
    calls = tuple(PhraseCall(index, ()) for index, kind in enumerate(kinds) if kind in ("CALLEE", "HEAD"))
    if isinstance(parsed, Node):
        return PhraseShape(phrase_kind, (), kinds, parsed.children[0], None, reads, calls and _calls(parsed))
    return PhraseShape(phrase_kind, (), kinds, None, parsed, reads, calls)


_cached_parse_phrase = lru_cache(4096)(_parse_phrase)


def _calls(root: Node) -> tuple[PhraseCall, ...]:
    nodes = [root]
    for node in nodes:
        nodes.extend(child for child in node.children if isinstance(child, Node))
    starts = ([*map(first_word, node.children)] for node in nodes if node.rule == "call")
    return tuple(sorted(PhraseCall(name, tuple(arguments)) for name, *arguments in starts))
