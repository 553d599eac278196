"""Works out the facts of each element from those of its children, and searches the tree by them.

The result is kept with the element, so after an edit only the elements around it are looked at again.
"""

from collections.abc import Callable, Iterable, Iterator, Set as AbstractSet
from typing import NamedTuple

from ellkit_grammar.kit.flow import reachable
from ellkit_grammar.languages.l_xml.name_facts import (
    NEEDED,
    NO_CALLS,
    NO_FACTS,
    Fact,
    FactKind,
    NameUsage,
)
from ellkit_grammar.languages.l_xml.syntax.tree import CDATA, TEXT, XmlNode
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

UNKNOWN_CALL = "\0"  # what stands in for broken code; no function has this name

OPERATIONS = frozenset((*ARITHMETIC, *COMPARISONS))

# What an element does with a `name` that is its first child, and with a later one.
_OPERAND_USES = {
    **dict.fromkeys(OPERATIONS, (FactKind.COMPUTES, FactKind.COMPUTES)),
    "var": (FactKind.SETS, FactKind.READS),
    "push": (FactKind.PUSHES, FactKind.READS),
    "pop": (FactKind.POPS, FactKind.SETS),
    "func": (FactKind.DEFINES, FactKind.DEFINES),
}
_ONLY_READS = (FactKind.READS, FactKind.READS)
_MAY_HAVE_WARNING = (FactKind.MAY_HAVE_WARNING, "")
# Looking a member up in its enum is slow, and these are needed for each statement of the file.
_SETS, _TO_TEXT = FactKind.SETS, FactKind.SETS_TO_TEXT
_TO_NUMBER, _TO_ANYTHING = FactKind.SETS_TO_NUMBER, FactKind.SETS_TO_ANYTHING


class FoundNode(NamedTuple):
    node: XmlNode
    start: int
    parent: XmlNode
    place: int  # its index among the parent's children


_UNUSED = NameUsage(NO_FACTS)
_LOOSE_TEXT = NameUsage({_MAY_HAVE_WARNING})


def operand_use(parent: XmlNode, is_first: bool) -> FactKind:
    """What an element does with the `name` that is its first or a later child."""
    return _OPERAND_USES.get(parent.kind, _ONLY_READS)[not is_first]


def names_in(node: XmlNode, start: int) -> list[tuple[Fact, XmlNode, int]]:
    """The facts that the element itself states, each with the leaf that states it and the leaf's offset."""
    if node.tag == "stack":
        return [((FactKind.DECLARES, node.text), node, start)] if node.text else []
    if node.tag == "exec":
        return [(_fact_of_call(node.text), node, start)] if node.text and node.text != "break" else []
    if node.kind not in _OPERAND_USES:
        return []
    return [
        ((operand_use(node, index == 0), part.text), part, at)
        for index, (part, at) in enumerate(node.parts(start))
        if part.tag == "name" and part.text
    ]


def _fact_of_call(name: str) -> Fact:
    if name in BUILTIN_READS:
        return (FactKind.READS, BUILTIN_READS[name])
    return (FactKind.SETS, BUILTIN_WRITES[name]) if name in BUILTIN_WRITES else (FactKind.CALLS, name)


def usage_of(node: XmlNode) -> NameUsage:
    usage = node.usage
    if usage is None:
        usage = node.usage = _usage_from_children(node)
    return usage


def find(node: XmlNode, start: int, facts: AbstractSet[Fact]) -> Iterator[FoundNode]:
    """The nodes below `node` that hold any of the facts, in source order. `facts` may shrink meanwhile."""
    if facts.isdisjoint(usage_of(node).facts):
        return
    for index, child in enumerate(node.children):
        if not facts.isdisjoint((child.usage or usage_of(child)).facts):
            at = start + node.offsets[index]
            yield FoundNode(child, at, node, index)
            if child.children and child.kind not in SLOTS:
                yield from find(child, at, facts)
            if not facts:
                return


def functions_reaching(
    program: NameUsage, targets: Iterable[str], calls: Callable[[NameUsage], Iterable[str]]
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


def breaking_calls(program: NameUsage) -> set[str]:
    """`break`, and the functions that may break a loop of their caller."""
    return functions_reaching(program, ["break"], lambda body: body.calls)


def _usage_from_children(node: XmlNode) -> NameUsage:
    tag = node.tag
    if node.kind in SLOTS:
        return _of_operands(node)
    if tag == "exec" and node.text:
        return _of_call(node.text)
    if tag == "stack" and node.text:
        return NameUsage({(FactKind.DECLARES, node.text)})
    if tag in (TEXT, CDATA):
        return _LOOSE_TEXT
    if tag in LEAVES or not (node.children or node.is_element):
        return _UNUSED
    facts: set[Fact] = set()
    usage = _of_sequence(node, facts)
    if tag == "func":
        _add_function(node, usage, facts)
    elif tag == "loop":
        _add_loop(node, usage, facts)
    elif tag not in BLOCKS:
        _add_condition(node, usage, facts)
    return usage


def _add_function(node: XmlNode, usage: NameUsage, facts: set[Fact]) -> None:
    facts.update(fact for fact, _, _ in names_in(node, 0))
    parts = {part.tag: part for part in node.children}
    if "name" in parts and "body" in parts:
        usage.functions += ((parts["name"].text, usage_of(parts["body"])),)
    # What a function sets counts as set from its definition on, which spares following calls.
    usage.needs, usage.calls = NO_FACTS, NO_CALLS


def _add_loop(node: XmlNode, usage: NameUsage, facts: set[Fact]) -> None:
    if "break" not in usage.calls:
        facts.add((FactKind.LOOPS_WITHOUT_BREAK, ""))
    usage.calls, usage.always_breaks = NO_CALLS, False
    if not facts.isdisjoint(usage.needs):
        # A branch may be taken only in a later pass, when the whole loop has run.
        usage.needs = (usage.needs - facts) | _needed_in_first_pass(node, facts & usage.needs)


def _add_condition(node: XmlNode, usage: NameUsage, facts: set[Fact]) -> None:
    """For an `if`, a `not` or a `sub` around a condition."""
    tags = [child.tag for child in node.children]
    if "and" in tags and "or" in tags:
        facts.add(_MAY_HAVE_WARNING)
    if node.tag == "if":
        branches = [usage_of(child) for child in node.children]
        usage.needs = NO_FACTS.union(*[branch.needs for branch in branches])
        usage.always_breaks = sum(branch.always_breaks for branch in branches) == 2


def _needed_in_first_pass(loop: XmlNode, pending: set[Fact]) -> set[Fact]:
    """The pending facts that a plain statement of the loop needs before any statement provides them."""
    needed: set[Fact] = set()
    for child in loop.children:
        usage = usage_of(child)
        if not pending.isdisjoint(usage.facts) or not pending.isdisjoint(usage.needs):
            if child.tag not in ("if", "loop"):
                needed |= pending & usage.needs
            pending -= usage.facts
    return needed


def _of_sequence(node: XmlNode, facts: set[Fact]) -> NameUsage:
    needs: set[Fact] = set()
    calls: set[str] = set()
    functions: list[tuple[str, NameUsage]] = []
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
    usage = NameUsage(facts, needs or NO_FACTS)
    usage.calls, usage.functions = calls or NO_CALLS, tuple(functions)
    if breaker and node.kind in BLOCKS:
        usage.always_breaks = True
        if node.children.index(breaker) + 1 < len(node.children):
            facts.add(_MAY_HAVE_WARNING)
    return usage


def _of_call(name: str) -> NameUsage:
    usage = NameUsage({(FactKind.CALLS, name), _fact_of_call(name)})
    if name in BUILTIN_WRITES:
        usage.facts |= {(FactKind.SETS_TO_NUMBER, BUILTIN_WRITES[name])}
    elif name in BUILTIN_READS:
        usage.needs = {(FactKind.SETS, BUILTIN_READS[name])}
    elif name != "break":
        usage.needs = {(FactKind.DEFINES, name)}
    usage.calls, usage.always_breaks = {name}, name == "break"
    return usage


def _of_operands(node: XmlNode) -> NameUsage:
    facts: set[Fact] = set()
    needs: set[Fact] = set()
    use, later_use = _OPERAND_USES.get(node.kind, _ONLY_READS)
    target, setting = "", _TO_ANYTHING
    for child in node.children:
        if child.tag == "name" and child.text:
            facts.add((use, child.text))
            if use is _SETS:
                target = child.text
            elif use in NEEDED:
                needs.add((NEEDED[use], child.text))
        elif child.tag == "value":
            for literal in child.children:
                if literal.is_element:
                    setting = _TO_TEXT if literal.tag == "string" else _TO_NUMBER
                if literal.tag == "float":
                    facts.add((FactKind.MEETS_FLOAT, node.elements()[0].text))
                elif _may_have_warning(literal, node):
                    facts.add(_MAY_HAVE_WARNING)
        elif not child.is_element:
            facts.add(_MAY_HAVE_WARNING)
            continue
        if setting is _TO_TEXT and use is FactKind.COMPUTES:
            facts.add((FactKind.COMPUTES_WITH_TEXT, ""))
        use = later_use
    if target:
        facts.add((setting, target))
    return NameUsage(facts, needs or NO_FACTS)


def _may_have_warning(literal: XmlNode, statement: XmlNode) -> bool:
    tag, text = literal.tag, literal.text
    if tag == "int":
        return statement.tag in ("div", "mod") and not text.strip("+-0_")
    if tag == "char":
        return len(text) > 1 or not text.isascii()
    return tag != "string" or "\\" in text
