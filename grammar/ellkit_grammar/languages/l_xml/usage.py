"""What each element does with names, summed up from its children and kept with the element.

A fact is a name behind one of the marks below. With each element's set of facts, the checks of a whole
program are a few set operations, and a search enters only the elements that hold what it looks for.
"""

from collections.abc import Callable, Iterable, Iterator, Set as AbstractSet
from typing import NamedTuple

from ellkit_grammar.kit.flow import reachable
from ellkit_grammar.languages.l_xml.syntax.tree import CDATA, TEXT, Node
from ellkit_grammar.languages.l_xml.vocabulary import (
    ARITHMETIC,
    BLOCKS,
    BUILTIN_READS,
    BUILTIN_WRITES,
    BUILTINS,
    COMPARISONS,
    LEAVES,
    SLOTS,
)

SETS = "="
READS = "?"
COMPUTES = "%"  # reads a variable for arithmetic or a comparison
DECLARES = "["
PUSHES = ">"
POPS = "<"
DEFINES = "{"
CALLS = "!"
SETS_TO_TEXT = "t"
SETS_TO_ANYTHING = "a"
SETS_TO_NUMBER = "n"
MEETS_FLOAT = "f"  # sets a variable to a float literal, or computes with one

# Facts without a name.
COMPUTES_WITH_TEXT = "$"  # arithmetic or a comparison with a string literal
SUSPECT = "w"  # worth a look by the lints
LOOPS_WITHOUT_BREAK = "@"  # a loop that does not itself call `break`

UNKNOWN_CALL = "\0"  # what stands in for broken code; no function has this name

# What must have happened before each use of a name.
NEEDED = {READS: SETS, COMPUTES: SETS, POPS: PUSHES, CALLS: DEFINES}

# The marks of the uses of each kind of symbol.
NAME_MARKS = {
    "variable": SETS + READS + COMPUTES,
    "container": DECLARES + PUSHES + POPS,
    "function": DEFINES + CALLS,
}

OPERATIONS = frozenset((*ARITHMETIC, *COMPARISONS))
_MARKS = {
    **dict.fromkeys(OPERATIONS, (COMPUTES, COMPUTES)),
    "var": (SETS, READS),
    "push": (PUSHES, READS),
    "pop": (POPS, SETS),
    "func": (DEFINES, DEFINES),
}
_NOTHING: frozenset[str] = frozenset()


class Usage:
    __slots__ = ("always_breaks", "calls", "facts", "functions", "needs")

    def __init__(self, facts: AbstractSet[str], needs: AbstractSet[str] = _NOTHING) -> None:
        self.facts = facts
        # The facts that must come from earlier code, or the element fails when it is reached.
        self.needs = needs
        # What it calls outside loops and functions of its own, so that a `break` there would leave it.
        self.calls: AbstractSet[str] = _NOTHING
        self.always_breaks = False
        # The name and the body of each function that it defines, at any depth.
        self.functions: tuple[tuple[str, Usage], ...] = ()


class Found(NamedTuple):
    node: Node
    start: int
    parent: Node
    place: int  # its index among the parent's children


_UNUSED = Usage(_NOTHING)
_LOOSE_TEXT = Usage({SUSPECT})


def mark_of(parent: Node, is_first: bool) -> str:
    """What an element does with the `name` that is its first or a later child."""
    return _MARKS.get(parent.kind, (READS, READS))[not is_first]


def names_in(node: Node, start: int) -> list[tuple[str, Node, int]]:
    """The facts that the element itself states, each with the leaf that states it and the leaf's offset."""
    if node.tag == "stack":
        return [(DECLARES + node.text, node, start)] if node.text else []
    if node.tag == "exec":
        return [(_fact_of_call(node.text), node, start)] if node.text and node.text != "break" else []
    if node.kind not in _MARKS:
        return []
    return [
        (mark_of(node, index == 0) + part.text, part, at)
        for index, (part, at) in enumerate(node.parts(start))
        if part.tag == "name" and part.text
    ]


def _fact_of_call(name: str) -> str:
    if name in BUILTIN_READS:
        return READS + BUILTIN_READS[name]
    return SETS + BUILTIN_WRITES[name] if name in BUILTIN_WRITES else CALLS + name


def usage_of(node: Node) -> Usage:
    usage = node.usage
    if usage is None:
        usage = node.usage = _summed_up(node)
    return usage


def find(node: Node, start: int, facts: AbstractSet[str]) -> Iterator[Found]:
    """The nodes below `node` that hold any of the facts, in source order. `facts` may shrink meanwhile."""
    if facts.isdisjoint(usage_of(node).facts):
        return
    for index, child in enumerate(node.children):
        if not facts.isdisjoint((child.usage or usage_of(child)).facts):
            at = start + node.offsets[index]
            yield Found(child, at, node, index)
            if child.children and child.kind not in SLOTS:
                yield from find(child, at, facts)
            if not facts:
                return


def functions_reaching(
    program: Usage, targets: Iterable[str], calls: Callable[[Usage], Iterable[str]]
) -> set[str]:
    """The targets, and the functions from which a chain of the given calls leads to one."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(targets))}
    entries = range(len(numbers))
    edges = [
        (numbers.setdefault(callee, len(numbers)), numbers.setdefault(name, len(numbers)))
        for name, body in program.functions
        if name not in BUILTINS
        for callee in calls(body)
    ]
    callers: list[list[int]] = [[] for _ in numbers]
    for callee_number, caller_number in edges:
        callers[callee_number].append(caller_number)
    reached = reachable(callers, entries)
    return {name for name, number in numbers.items() if reached[number]}


def breaking_calls(program: Usage) -> set[str]:
    """`break`, and the functions that may break a loop of their caller."""
    return functions_reaching(program, ["break"], lambda body: body.calls)


def _summed_up(node: Node) -> Usage:
    tag = node.tag
    if node.kind in SLOTS:
        return _of_operands(node)
    if tag == "exec" and node.text:
        return _of_call(node.text)
    if tag == "stack" and node.text:
        return Usage({DECLARES + node.text})
    if tag in (TEXT, CDATA):
        return _LOOSE_TEXT
    if tag in LEAVES or not (node.children or node.is_element):
        return _UNUSED
    facts: set[str] = set()
    usage = _of_sequence(node, facts)
    if tag == "func":
        facts.update(fact for fact, _, _ in names_in(node, 0))
        parts = {part.tag: part for part in node.children}
        if "name" in parts and "body" in parts:
            usage.functions += ((parts["name"].text, usage_of(parts["body"])),)
        # What a function sets counts as set from its definition on, which spares following calls.
        usage.needs = usage.calls = _NOTHING
    elif tag == "loop":
        if "break" not in usage.calls:
            facts.add(LOOPS_WITHOUT_BREAK)
        usage.calls, usage.always_breaks = _NOTHING, False
        if not facts.isdisjoint(usage.needs):
            # A branch may be taken only in a later pass, when the whole loop has run.
            usage.needs = (usage.needs - facts) | _needed_in_first_pass(node, facts & usage.needs)
    elif tag not in BLOCKS:
        tags = [child.tag for child in node.children]
        if "and" in tags and "or" in tags:
            facts.add(SUSPECT)
        if tag == "if":
            branches = [usage_of(child) for child in node.children]
            usage.needs = _NOTHING.union(*[branch.needs for branch in branches])
            usage.always_breaks = sum(branch.always_breaks for branch in branches) == 2
    return usage


def _needed_in_first_pass(loop: Node, pending: set[str]) -> set[str]:
    """The pending facts that a plain statement of the loop needs before any statement provides them."""
    needed: set[str] = set()
    for child in loop.children:
        usage = usage_of(child)
        if not pending.isdisjoint(usage.facts) or not pending.isdisjoint(usage.needs):
            if child.tag not in ("if", "loop"):
                needed |= pending & usage.needs
            pending -= usage.facts
    return needed


def _of_sequence(node: Node, facts: set[str]) -> Usage:
    needs: set[str] = set()
    calls: set[str] = set()
    functions: list[tuple[str, Usage]] = []
    breaker = None
    for child in node.children:
        part = child.usage or usage_of(child)
        if not part.needs <= facts:
            needs |= part.needs - facts
        facts |= part.facts
        if part.calls:
            calls |= part.calls
            if part.always_breaks and breaker is None:
                breaker = child
        if part.functions:
            functions += part.functions
    usage = Usage(facts, needs or _NOTHING)
    usage.calls, usage.functions = calls or _NOTHING, tuple(functions)
    if breaker and node.kind in BLOCKS:
        usage.always_breaks = True
        if node.children.index(breaker) + 1 < len(node.children):
            facts.add(SUSPECT)
    return usage


def _of_call(name: str) -> Usage:
    usage = Usage({CALLS + name, _fact_of_call(name)})
    if name in BUILTIN_WRITES:
        usage.facts |= {SETS_TO_NUMBER + BUILTIN_WRITES[name]}
    elif name in BUILTIN_READS:
        usage.needs = {SETS + BUILTIN_READS[name]}
    elif name != "break":
        usage.needs = {DEFINES + name}
    usage.calls, usage.always_breaks = {name}, name == "break"
    return usage


def _of_operands(node: Node) -> Usage:
    facts: set[str] = set()
    needs: set[str] = set()
    mark, later_mark = _MARKS.get(node.kind, (READS, READS))
    target, setting = "", SETS_TO_ANYTHING
    for child in node.children:
        if child.tag == "name" and child.text:
            facts.add(mark + child.text)
            if mark == SETS:
                target = child.text
            elif mark != PUSHES:
                needs.add(NEEDED[mark] + child.text)
        elif child.tag == "value":
            for literal in child.children:
                if literal.is_element:
                    setting = SETS_TO_TEXT if literal.tag == "string" else SETS_TO_NUMBER
                if literal.tag == "float":
                    facts.add(MEETS_FLOAT + node.elements()[0].text)
                elif _is_suspect(literal, node):
                    facts.add(SUSPECT)
        elif not child.is_element:
            facts.add(SUSPECT)
            continue
        if setting == SETS_TO_TEXT and mark == COMPUTES:
            facts.add(COMPUTES_WITH_TEXT)
        mark = later_mark
    if target:
        facts.add(setting + target)
    return Usage(facts, needs or _NOTHING)


def _is_suspect(literal: Node, statement: Node) -> bool:
    tag, text = literal.tag, literal.text
    if tag == "int":
        return statement.tag in ("div", "mod") and not text.strip("+-0_")
    if tag == "char":
        return len(text) > 1 or not text.isascii()
    return tag != "string" or "\\" in text
