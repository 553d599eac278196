"""Control flow, for the checks that all languages share.

A language numbers its statements, or better its straight runs of statements, from 0 and lists the
successors of each. A node with no successors ends the program or leaves its procedure.
"""

from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush

Graph = Sequence[Sequence[int]]


def reachable(successors: Graph, entries: Iterable[int]) -> bytearray:
    """1 for each node that some path from an entry reaches."""
    seen = bytearray(len(successors))
    pending = list(entries)
    for node in pending:
        if not seen[node]:
            seen[node] = 1
            pending += successors[node]
    return seen


def unreachable_runs(reached: bytearray) -> Iterator[range]:
    """Each stretch of neighbouring nodes that was not reached."""
    start = reached.find(0)
    while start >= 0:
        end = reached.find(1, start)
        yield range(start, end if end >= 0 else len(reached))
        start = reached.find(0, end) if end >= 0 else -1


def endless_loops(successors: Graph, reached: bytearray, exits: Iterable[int] = ()) -> list[list[int]]:
    """The reached loops that no path leaves, each as its nodes in order.

    `exits` are nodes that may leave although they have successors, such as a call that may end the program.
    """
    predecessors: list[list[int]] = [[] for _ in successors]
    ends = list(exits)
    for node, following in enumerate(successors):
        if not following:
            ends.append(node)
        for successor in following:
            predecessors[successor].append(node)
    escapes = reachable(predecessors, ends)
    trapped = [node for run in unreachable_runs(escapes) for node in run if reached[node]]
    # Taken in reverse finishing order of the reversed graph, each search stays within one component.
    loops = []
    component: dict[int, int] = {}
    for root in reversed(_finishing_order(predecessors, trapped)):
        if root in component:
            continue
        component[root] = root
        members, closed = [root], True
        for node in members:
            for successor in successors[node]:
                if successor not in component:
                    component[successor] = root
                    members.append(successor)
                closed = closed and component[successor] == root
        if closed:
            loops.append(sorted(members))
    return sorted(loops)


def _finishing_order(graph: Graph, nodes: list[int]) -> list[int]:
    """The order in which a depth-first search that keeps to `nodes` is done with them."""
    unvisited = set(nodes)
    order = []
    path = [(-1, iter(nodes))]
    while path:
        following = next((node for node in path[-1][1] if node in unvisited), None)
        if following is None:
            order.append(path.pop()[0])
        else:
            unvisited.remove(following)
            path.append((following, iter(graph[following])))
    return order[:-1]


def possibly_set(successors: Graph, entry: int, sets: Sequence[int], initial: int = 0) -> list[int | None]:
    """For each node, the names that some path has set on arrival; None where no path arrives.

    Names are bits, and `sets` holds those that each node may set. Reading any other name is certain to fail.
    """
    arriving: list[int | None] = [None] * len(successors)
    arriving[entry] = initial
    pending = [entry]
    while pending:
        node = heappop(pending)
        leaving = (arriving[node] or 0) | sets[node]
        for successor in successors[node]:
            known = arriving[successor]
            merged = leaving if known is None else known | leaving
            if merged != known:
                arriving[successor] = merged
                heappush(pending, successor)
    return arriving
