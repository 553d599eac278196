"""The syntax tree, and the parse of words that have no mistakes of structure."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, cast

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.parsing import Grammar, Mismatch, Node as Shape
from ellkit_grammar.languages.lcl.syntax.lexer import KEYWORDS, NAME, Word

if TYPE_CHECKING:
    from ellkit_grammar.languages.lcl.syntax.incremental import Chunk

GRAMMAR = Grammar(__file__, "../lcl.lark")
PART, PART_WITH_DEFINITIONS = "part", "definitions"


class Part(NamedTuple):
    """Lines of complete constructs that were parsed on their own. Offsets in them count from `start`."""

    start: int
    chunk: "Chunk"
    kind: str


class Branch(NamedTuple):
    """`middle` is the `else`, or the `end` if there is none."""

    start: int
    opener: Word
    first: "list[Node]"
    middle: Word
    second: "list[Node]"
    closer: Word


class Loop(NamedTuple):
    start: int
    opener: Word
    condition: "list[Node]"
    middle: Word
    body: "list[Node]"
    closer: Word


class Definition(NamedTuple):
    start: int
    opener: Word
    name: Word
    parameters: list[Word]
    middle: Word
    body: "list[Node]"
    closer: Word

    @property
    def inline(self) -> bool:
        return self.opener.kind == "inline"

    @property
    def noun(self) -> str:
        return "inline" if self.inline else "function"


Item = Word | Part
Node = Word | Part | Branch | Loop | Definition


class Tree(NamedTuple):
    nodes: list[Node]
    depth: int


def parse(items: Sequence[Item]) -> Tree | None:
    """None if the grammar refuses the items. Each top-level construct is parsed alone, as shapes recur."""
    nodes: list[Node] = []
    kinds: list[str] = []
    leaves: list[list[Item]] = []
    depth = deepest = 0
    in_header = False
    for item in items:
        kind = item.kind
        if kind not in KEYWORDS:
            if isinstance(item, Part):
                deepest = max(deepest, depth + item.chunk.depth)
            if not depth:
                nodes.append(item)
                continue
            terminal = "DEFINITIONS" if kind == PART_WITH_DEFINITIONS else "WORDS"
            if in_header and kind == NAME:
                terminal = "NAME"
            elif terminal == kinds[-1]:
                leaves[-1].append(item)
                continue
        elif kind == "fn" and kinds == ["INLINE"]:
            terminal = "_FN_AFTER_INLINE"
        else:
            terminal = kind.upper()
            in_header = kind in ("fn", "inline")
            depth += -1 if kind == "end" else kind not in ("else", "do")
            deepest = max(deepest, depth)
        kinds.append(terminal)
        leaves.append([item])
        if depth <= 0:
            shape = GRAMMAR.parse(tuple(kinds))
            if isinstance(shape, Mismatch) or deepest > MAX_NESTING:
                return None
            nodes += _body(shape, leaves)
            kinds, leaves = [], []
    return None if kinds else Tree(nodes, deepest)


def _body(shape: Shape | int, leaves: list[list[Item]]) -> list[Node]:
    nodes: list[Node] = []
    for child in cast(Shape, shape).children:
        if isinstance(child, int):
            nodes += leaves[child]
        else:
            nodes.append(_construct(child, leaves))
    return nodes


def _construct(shape: Shape, leaves: list[list[Item]]) -> Node:
    children = shape.children
    opener, middle, closer = (cast(Word, leaves[cast(int, children[at])][0]) for at in (0, 2, -1))
    first = _body(children[1], leaves)
    second = _body(children[3], leaves) if len(children) > 3 else []
    if shape.rule == "branch":
        return Branch(opener.start, opener, first, middle, second, closer)
    if shape.rule == "loop":
        return Loop(opener.start, opener, first, middle, second, closer)
    name, *parameters = cast(list[Word], first)
    return Definition(opener.start, opener, name, parameters, middle, second, closer)


def sequences(node: Branch | Loop | Definition) -> tuple[list[Node], ...]:
    if isinstance(node, Branch):
        return node.first, node.second
    return (node.condition, node.body) if isinstance(node, Loop) else (node.body,)


def last_word(nodes: list[Node]) -> Word | None:
    if not nodes:
        return None
    last = nodes[-1]
    if isinstance(last, Part):
        return last.chunk.words[-1].shifted(last.start)
    return last if isinstance(last, Word) else last.closer
