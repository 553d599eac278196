"""Cuts a line's sequence of word kinds into phrases and parses them. Lines of one shape share the result.

Each phrase has a one-character mark, and a file's marks are all that its block structure depends on.
"""

from functools import lru_cache
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.parsing import LONGEST_CACHED_SHAPE, Grammar, Mismatch, Node
from ellkit_grammar.languages.l.syntax.lexer import STAND_INS

GRAMMAR = Grammar(__file__, "../l.lark")

ASSIGNMENT, WRITE, READ, SKIP, EXPRESSION = "a", "o", "r", "s", "e"
# Nothing but names: an expression, unless it turns out to be part of a heading that spans lines.
NAMES, LEADING_NAMES = "n", "N"
HEADING, LONE_NAME_HEADING, ARROW = "h", "g", "<"
IF, THEN, ELSE, WHILE, DO, BEGIN, END = "i", "t", "l", "w", "d", "{", "}"
MISSING_END = "]"
EXPRESSIONS = EXPRESSION + NAMES + LEADING_NAMES
SIMPLE_STATEMENTS = ASSIGNMENT + WRITE + READ + SKIP + EXPRESSIONS
HEADINGS = HEADING + LONE_NAME_HEADING + ARROW

_FRAMEWORK = {"IF": IF, "THEN": THEN, "ELSE": ELSE, "WHILE": WHILE, "DO": DO, "BEGIN": BEGIN, "END": END}
_STATEMENTS = {"TARGET": ASSIGNMENT, "WRITE": WRITE, "READ": READ, "SKIP": SKIP}
_KEYWORDS = {"IF", "THEN", "ELSE", "WHILE", "DO", "WRITE", "READ", "SKIP", "BOOLEAN"}
_NAMES = {"NAME", "FUNCTION"}
_ARGUMENTS = {"NUMBER", "STRING", "BOOLEAN", *_NAMES}
_OPERAND_STARTS = {"OPEN", "READ", "SKIP", "WRITE", *_ARGUMENTS}
_OPERAND_ENDS = {"NUMBER", "STRING", "BOOLEAN", "NAME", "CLOSE", "_CALL_CLOSE"}
BEFORE_OPERAND = {"OR", "AND", "COMPARE", "PLUS", "MINUS", "TIMES", "ASSIGN", "WRITE", "IF", "WHILE"}

Tree = Node | int


class Call(NamedTuple):
    """The indexes of a call's name and of the first word of each argument."""

    name: int
    arguments: tuple[int, ...]


class Form(NamedTuple):
    """A phrase without its spelling. `places` index the line's words; all other indexes are into `places`."""

    mark: str
    places: tuple[int, ...]
    kinds: tuple[str, ...]
    tree: Tree | None = None
    mismatch: Mismatch | None = None
    reads: tuple[int, ...] = ()
    calls: tuple[Call, ...] = ()


class Shape(NamedTuple):
    """`flaws` are the words that are errors by themselves.

    `doubtful` are the names that change the line's meaning if they are declared as functions.
    """

    forms: tuple[Form, ...]
    marks: str
    flaws: tuple[int, ...]
    doubtful: tuple[int, ...]
    too_deep: bool
    broken: bool


def shape_of(kinds: tuple[str, ...]) -> Shape:
    """Declared functions have the kind FUNCTION, wherever that matters."""
    return (_shape if len(kinds) > LONGEST_CACHED_SHAPE else _cached_shape)(kinds)


def first_word(tree: Tree) -> int:
    while isinstance(tree, Node):
        tree = tree.children[0]
    return tree


def _shape(written: tuple[str, ...]) -> Shape:
    flaws = {place for place, kind in enumerate(written) if kind in STAND_INS}
    places = [place for place, kind in enumerate(written) if STAND_INS.get(kind, kind)]
    if written[:1] == ("RESERVED",) and "ARROW" in written[3:] and written[1] in _NAMES:
        del places[0]  # `function f a <- {` still declares `f`
    kinds = [STAND_INS.get(written[place], written[place]) for place in places]
    reserved = _find_headings(kinds) + _find_targets(kinds, [written[place] for place in places])
    flaws.update(places[index] for index in reserved)
    doubtful = _doubtful(kinds)
    cuts, depth = _cut(kinds)
    too_deep = depth > MAX_NESTING
    forms = tuple(
        _form(
            own := tuple(places[start:end]),
            tuple(kinds[start:end]),
            start == 0,
            not too_deep and flaws.isdisjoint(own),
        )
        for start, end in zip(cuts, [*cuts[1:], len(kinds)], strict=False)
    )
    broken = bool(flaws) or too_deep or any(form.mismatch for form in forms)
    marks = "".join(form.mark for form in forms)
    return Shape(forms, marks, tuple(sorted(flaws)), tuple(places[i] for i in doubtful), too_deep, broken)


_cached_shape = lru_cache(8192)(_shape)


def _find_headings(kinds: list[str]) -> list[int]:
    """Turn the names before each `<-` into DECLARED, and return those that are really reserved words."""
    reserved = []
    for arrow in [index for index, kind in enumerate(kinds) if kind == "ARROW"]:
        start = arrow
        if arrow and kinds[arrow - 1] == "CLOSE":
            while start and kinds[start - 1] in ("NAME", "FUNCTION", "OPEN", "CLOSE", "_COMMA"):
                start -= 1
        else:
            while start and kinds[start - 1] in _NAMES:
                start -= 1
            if arrow - start < 2 and start and kinds[start - 1] in _KEYWORDS:
                while start and (kinds[start - 1] in _KEYWORDS or kinds[start - 1] in _NAMES):
                    start -= 1
            elif start and kinds[start - 1] in BEFORE_OPERAND and arrow - start > 2:
                start += 1
        for index in range(start, arrow):
            if kinds[index] in _KEYWORDS:
                reserved.append(index)
            kinds[index] = (
                "DECLARED" if kinds[index] in _KEYWORDS or kinds[index] in _NAMES else "PUNCTUATION"
            )
    return reserved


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


def _doubtful(kinds: list[str]) -> list[int]:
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
        if (
            kind in _FRAMEWORK
            or before in _FRAMEWORK
            or before == "ARROW"
            or kind == "TARGET"
            or (kind in ("DECLARED", "ARROW") and before not in ("DECLARED", "PUNCTUATION"))
            or (
                kind in _OPERAND_STARTS
                and (before in _OPERAND_ENDS or (before in ("READ", "SKIP") and cuts[-1] == index - 1))
                and not (taking_arguments or enclosing)
            )
            or (kind == "MINUS" and before in ("READ", "SKIP") and cuts[-1] == index - 1)
        ):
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


def _form(places: tuple[int, ...], kinds: tuple[str, ...], leading: bool, is_parsable: bool) -> Form:
    if kinds[0] in _FRAMEWORK:
        return Form(_FRAMEWORK[kinds[0]], places, kinds)
    judge = _unplaced if len(kinds) > LONGEST_CACHED_SHAPE else _cached_unplaced
    form = judge(kinds, leading, is_parsable)
    return Form(form.mark, places, *form[2:])


def _unplaced(kinds: tuple[str, ...], leading: bool, is_parsable: bool) -> Form:
    if kinds[-1] == "ARROW":
        mark = (ARROW, LONE_NAME_HEADING, HEADING)[min(len(kinds) - 1, 2)]
    elif all(kind in ("NAME", "HEAD") for kind in kinds):
        mark = LEADING_NAMES if leading else NAMES
    else:
        mark = _STATEMENTS.get(kinds[0], EXPRESSION)
    reads = tuple(index for index, kind in enumerate(kinds) if kind == "NAME")
    parsed = GRAMMAR.parse(kinds) if is_parsable else None
    calls = tuple(Call(index, ()) for index, kind in enumerate(kinds) if kind in ("CALLEE", "HEAD"))
    if isinstance(parsed, Node):
        return Form(mark, (), kinds, parsed.children[0], None, reads, calls and _calls(parsed))
    return Form(mark, (), kinds, None, parsed, reads, calls)


_cached_unplaced = lru_cache(4096)(_unplaced)


def _calls(root: Node) -> tuple[Call, ...]:
    nodes = [root]
    for node in nodes:
        nodes.extend(child for child in node.children if isinstance(child, Node))
    starts = ([*map(first_word, node.children)] for node in nodes if node.rule == "call")
    return tuple(sorted(Call(name, tuple(arguments)) for name, *arguments in starts))
