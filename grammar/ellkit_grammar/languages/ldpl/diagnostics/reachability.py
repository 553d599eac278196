"""Which statements of a body can be reached, and which of its loops cannot be left."""

from collections.abc import Collection
from typing import NamedTuple

from ellkit_grammar.kit.flow import endless_loops, reachable, unreachable_runs
from ellkit_grammar.languages.ldpl.syntax.structure import CLOSERS, LOOPS, Structure

_NO_NODE = ("", "sub", "create")
_ARMS = ("elif", "else")
_LEAVING = frozenset(("return", "exit", "break", "continue", "forever"))


class Paths(NamedTuple):
    """Stretches of lines, each from its first to its last statement."""

    unreachable: list[tuple[int, int]]
    endless: list[tuple[int, int]]


def find_paths(structure: Structure, entered: Collection[str]) -> Paths:
    """`entered` are the labels that other files jump to. The structure must be sound."""
    flows = structure.flows
    if not structure.gotos and _LEAVING.isdisjoint(flows):
        return Paths([], [])
    # A run of plain statements is one node.
    lines = [
        at
        for at, flow in enumerate(flows)
        if flow not in _NO_NODE and not (flow == "do" and at and flows[at - 1] == "do")
    ]
    node_of = dict(zip(lines, range(len(lines)), strict=True))
    successors = _successors(structure, lines, node_of)
    reached = reachable(
        successors, [0, *(node_of[at] for name, at in structure.labels.items() if name in entered)]
    )
    lines.append(len(flows))
    unreachable = []
    for run in unreachable_runs(reached[:-1]):
        stretch = range(lines[run.start], lines[run.stop])
        code = [
            at
            for at in stretch
            if flows[at] not in (*_NO_NODE, *_ARMS, *CLOSERS) and not flows[at].startswith("label ")
        ]
        if code:
            cut = next((at for at in range(code[0], code[-1]) if flows[at] == "sub"), stretch.stop)
            unreachable.append((code[0], max(at for at in code if at < cut)))
    endless = []
    if "forever" in flows or any(structure.labels.get(name, at) < at for at, name in structure.gotos):
        calls = [node for node, at in enumerate(lines[:-1]) if flows[at] == "call"]
        endless = [(lines[loop[0]], lines[loop[-1]]) for loop in endless_loops(successors, reached, calls)]
    return Paths(unreachable, endless)


def _successors(structure: Structure, lines: list[int], node_of: dict[int, int]) -> list[tuple[int, ...]]:
    """The node after the last stands for the body's end."""
    flows, ends = structure.flows, structure.ends
    following = list(range(1, len(lines) + 1))
    for opener, arms in structure.arms.items():
        for arm in arms:
            following[node_of[arm] - 1] = node_of[ends[opener]]
    successors: list[tuple[int, ...]] = [*zip(following), ()]
    for opener, closer in ends.items():
        head, tail = node_of[opener], node_of[closer]
        if flows[opener] in LOOPS:
            successors[tail] = (head,)
            successors[head] += () if flows[opener] == "forever" else (following[tail],)
            continue
        for at in (*structure.arms.get(opener, ()), closer):
            successors[head] += () if flows[lines[head]] == "else" else (node_of[at],)
            head = node_of[at]
    for at, loop in structure.loop_of.items():
        tail = node_of[ends[loop]]
        successors[node_of[at]] = (following[tail] if flows[at] == "break" else tail,)
    for at, name in structure.gotos:
        successors[node_of[at]] = (node_of[structure.labels[name]],) if name in structure.labels else ()
    for node, at in enumerate(lines):
        if flows[at] in ("return", "exit"):
            successors[node] = ()
    return successors
