"""Which statements of a body can be reached, and which of its loops cannot be left.

The body's flows become a graph of what can run after what, which kit/flow.py searches.
"""

from collections.abc import Collection
from typing import NamedTuple

from ellkit_grammar.kit.flow import endless_loops, reachable, unreachable_runs
from ellkit_grammar.languages.ldpl.syntax.blocks import BlockStructure
from ellkit_grammar.languages.ldpl.syntax.statements import ARMS, CLOSERS, LOOPS, Flow

_NO_NODE = frozenset((Flow.NONE, Flow.SUB, Flow.CREATE))
_NOT_CODE = frozenset((*_NO_NODE, *ARMS, *CLOSERS, Flow.LABEL))
_FINAL = frozenset((Flow.RETURN, Flow.EXIT))
_LEAVING = frozenset((*_FINAL, Flow.BREAK, Flow.CONTINUE, Flow.FOREVER))


class Reachability(NamedTuple):
    """Stretches of lines, each from its first to its last statement."""

    unreachable: list[tuple[int, int]]
    endless: list[tuple[int, int]]


def find_paths(structure: BlockStructure, entered: Collection[str]) -> Reachability:
    """`entered` are the labels that other files jump to. The structure must be sound."""
    flows = structure.flows
    if not structure.gotos and _LEAVING.isdisjoint(flows):
        return Reachability([], [])
    lines = _first_lines_of_nodes(flows)
    node_of = dict(zip(lines, range(len(lines)), strict=True))
    successors = _successors(structure, lines, node_of)
    reached = reachable(
        successors, [0, *(node_of[at] for name, at in structure.labels.items() if name in entered)]
    )
    lines.append(len(flows))
    stretches = (range(lines[run.start], lines[run.stop]) for run in unreachable_runs(reached[:-1]))
    unreachable = [code for stretch in stretches if (code := _code_within(flows, stretch))]
    endless = []
    if Flow.FOREVER in flows or any(structure.labels.get(name, at) < at for at, name in structure.gotos):
        calls = [node for node, at in enumerate(lines[:-1]) if flows[at] == Flow.CALL]
        endless = [(lines[loop[0]], lines[loop[-1]]) for loop in endless_loops(successors, reached, calls)]
    return Reachability(unreachable, endless)


def _first_lines_of_nodes(flows: tuple[Flow, ...]) -> list[int]:
    """Each statement is a node of the graph, except that a run of plain ones is a single node."""
    plain = Flow.PLAIN
    return [
        at
        for at, flow in enumerate(flows)
        if flow not in _NO_NODE and not (flow is plain and at and flows[at - 1] is plain)
    ]


def _code_within(flows: tuple[Flow, ...], stretch: range) -> tuple[int, int] | None:
    """The first and last statement that do something, up to any sub-procedure that interrupts them."""
    code = [at for at in stretch if flows[at] not in _NOT_CODE]
    if not code:
        return None
    end = next((at for at in range(code[0], code[-1]) if flows[at] == Flow.SUB), stretch.stop)
    return code[0], max(at for at in code if at < end)


def _successors(
    structure: BlockStructure, lines: list[int], node_of: dict[int, int]
) -> list[tuple[int, ...]]:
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
            successors[head] += () if flows[opener] == Flow.FOREVER else (following[tail],)
            continue
        for at in (*structure.arms.get(opener, ()), closer):
            successors[head] += () if flows[lines[head]] == Flow.ELSE else (node_of[at],)
            head = node_of[at]
    for at, loop in structure.loop_of.items():
        tail = node_of[ends[loop]]
        successors[node_of[at]] = (following[tail] if flows[at] == Flow.BREAK else tail,)
    for at, name in structure.gotos:
        successors[node_of[at]] = (node_of[structure.labels[name]],) if name in structure.labels else ()
    for node, at in enumerate(lines):
        if flows[at] in _FINAL:
            successors[node] = ()
    return successors
