"""The syntax tree, and the parse of words that have no mistakes of structure."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.parsing import Grammar, Mismatch, Node as Shape
from ellkit_grammar.languages.lcl.syntax.lexer import KEYWORDS, NAME, LclWord, scan

GRAMMAR = Grammar(__file__, "../lcl.lark")
CHUNK, CHUNK_WITH_DEFINITIONS = "chunk", "chunk with definitions"


class Chunk:
    """Some lines, parsed on their own. It is `complete` if each block in it both opens and closes there."""

    def __init__(self, text: str) -> None:
        self.words, self.comments = scan(text)
        tree = parse(self.words)
        self.complete = tree is not None
        self.nodes: list[LclNode] = tree.nodes if tree else []
        self.depth: int = tree.depth if tree else 0
        self.kind: str = CHUNK_WITH_DEFINITIONS if Definition in map(type, self.nodes) else CHUNK


class PlacedChunk(NamedTuple):
    """A complete chunk in the tree of a file. Offsets in it count from `start`."""

    start: int
    chunk: Chunk
    kind: str

    def words(self) -> "list[Item]":
        return [word.shifted(self.start) for word in self.chunk.words]


class Branch(NamedTuple):
    """`middle` is the `else`, or the `end` if there is none."""

    start: int
    opener: LclWord
    first: "list[LclNode]"
    middle: LclWord
    second: "list[LclNode]"
    closer: LclWord


class Loop(NamedTuple):
    start: int
    opener: LclWord
    condition: "list[LclNode]"
    middle: LclWord
    body: "list[LclNode]"
    closer: LclWord


class Definition(NamedTuple):
    start: int
    opener: LclWord
    name: LclWord
    parameters: list[LclWord]
    middle: LclWord
    body: "list[LclNode]"
    closer: LclWord

    @property
    def inline(self) -> bool:
        return self.opener.kind == "inline"

    @property
    def header_end(self) -> int:
        return (self.parameters or [self.name])[-1].end

    @property
    def noun(self) -> str:
        return "inline" if self.inline else "function"


Item = LclWord | PlacedChunk
LclNode = LclWord | PlacedChunk | Branch | Loop | Definition


class LclTree(NamedTuple):
    nodes: list[LclNode]
    depth: int


def parse(items: Sequence[Item]) -> LclTree | None:
    """None if the grammar refuses the items. Each top-level construct is parsed alone, as shapes recur."""
    nodes: list[LclNode] = []
    kinds: list[str] = []
    leaves: list[list[Item]] = []
    depth = deepest = 0
    in_header = False
    for item in items:
        kind = item.kind
        if kind not in KEYWORDS:
            if isinstance(item, PlacedChunk):
                deepest = max(deepest, depth + item.chunk.depth)
            if not depth:
                nodes.append(item)
                continue
            terminal = "DEFINITIONS" if kind == CHUNK_WITH_DEFINITIONS else "WORDS"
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
    return None if kinds else LclTree(nodes, deepest)


def _body(shape: Shape | int, leaves: list[list[Item]]) -> list[LclNode]:
    nodes: list[LclNode] = []
    for child in cast(Shape, shape).children:
        if isinstance(child, int):
            nodes += leaves[child]
        else:
            nodes.append(_construct(child, leaves))
    return nodes


def _construct(shape: Shape, leaves: list[list[Item]]) -> LclNode:
    children = shape.children
    opener, middle, closer = (cast(LclWord, leaves[cast(int, children[at])][0]) for at in (0, 2, -1))
    first = _body(children[1], leaves)
    second = _body(children[3], leaves) if len(children) > 3 else []
    if shape.rule == "branch":
        return Branch(opener.start, opener, first, middle, second, closer)
    if shape.rule == "loop":
        return Loop(opener.start, opener, first, middle, second, closer)
    name, *parameters = cast(list[LclWord], first)
    return Definition(opener.start, opener, name, parameters, middle, second, closer)


def sequences(node: Branch | Loop | Definition) -> tuple[list[LclNode], ...]:
    if isinstance(node, Branch):
        return node.first, node.second
    return (node.condition, node.body) if isinstance(node, Loop) else (node.body,)


def last_word(nodes: list[LclNode]) -> LclWord | None:
    if not nodes:
        return None
    last = nodes[-1]
    if isinstance(last, PlacedChunk):
        return last.chunk.words[-1].shifted(last.start)
    return last if isinstance(last, LclWord) else last.closer


def without_chunks(nodes: list[LclNode]) -> Iterator[LclNode]:
    """The nodes, with the contents of each chunk in its place. Only the offsets of words are adjusted."""
    for node in nodes:
        if isinstance(node, PlacedChunk):
            yield from (n.shifted(node.start) if isinstance(n, LclWord) else n for n in node.chunk.nodes)
        else:
            yield node
