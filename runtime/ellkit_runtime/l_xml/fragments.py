"""The Python for statements that do not jump."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ellkit_grammar.l_xml.literals import value_of
from ellkit_grammar.l_xml.tree import Node
from ellkit_grammar.l_xml.vocabulary import ARITHMETIC, BLOCKS
from ellkit_grammar.problems import quoted
from ellkit_runtime.builder import Builder, append_text
from ellkit_runtime.l_xml import operations
from ellkit_runtime.l_xml.scalars import Value
from ellkit_runtime.program import Fault
from ellkit_runtime.world import World


class Operand(NamedTuple):
    code: str
    check: str  # a line that fails if the variable is not set
    literal: Value | None = None


class Fragment(NamedTuple):
    code: str
    shortcut: str = ""
    explain: str = ""


class Fragments:
    def __init__(self, builder: Builder, world: World, root: Node) -> None:
        self._builder = builder
        self._world = world
        self._texts = _likely_texts(root)
        self.variables: dict[str, str] = defaultdict(builder.slot)
        self.stacks: dict[str, str] = defaultdict(builder.slot)

    def failure(self, message: str) -> str:
        return f"{self._builder.helper(operations.fail)}({self._builder.constant(message)})"

    def operand(self, node: Node) -> Operand:
        if node.tag == "name":
            return self._variable(node.text)
        value = value_of(node.elements()[0])
        return Operand(self._builder.constant(value), "", value)

    def statement(self, node: Node) -> Fragment:
        if node.tag == "exec":
            return self._builtin(node.text)
        if node.tag == "stack":
            return Fragment(f"{self.stacks[node.text]} = []")
        first, second = node.elements()
        if node.tag in ARITHMETIC:
            return self._arithmetic(node.tag, first.text, self.operand(second))
        if node.tag == "pop":
            stack = self.stacks[first.text]
            explain = f"{self._builder.helper(_pop_failure)}({self._builder.constant(first.text)}, {stack})"
            return Fragment(f"{self.variables[second.text]} = {stack}.pop()", explain=explain)
        if node.tag == "var":
            target = self.variables[first.text]
            value = self.operand(second)
            return Fragment(f"{value.check}{target} = {value.code}")
        stack, value = self.stacks[first.text], self.operand(second)
        push = f"{stack}.append({value.code})"
        return Fragment(f"{value.check}if {stack} is None: {stack} = []\n{push}", value.check + push)

    def _variable(self, name: str, user: str = "") -> Operand:
        slot = self.variables[name]
        message = f"the variable {quoted(name)} has not been set"
        if user:
            message = f"`{user}` prints the variable `{name}`, which has not been set"
        return Operand(slot, f"if {slot} is None: {self.failure(message)}\n")

    def _arithmetic(self, tag: str, name: str, operand: Operand) -> Fragment:
        target, right, literal = self._variable(name), operand.code, operand.literal
        left, checks = target.code, target.check + operand.check
        general = f"{self._builder.helper(operations.OPERATIONS[tag][1])}({left}, {right})"
        code = f"{checks}{left} = {general}"
        if name in self._texts and tag == "add" and not isinstance(literal, int | float):
            append = append_text(left, right).replace("\n", "; ")
            joining = f"if type({left}) is type({right}) is str: {append}\nelse: {left} = "
            return Fragment(checks + joining + general, f"{joining}{left} + {right}")
        if isinstance(literal, str) or (name in self._texts and tag in ("mul", "mod")):
            return Fragment(code)
        ints = f"type({left}) is int" if isinstance(literal, int) else f"type({left}) is type({right}) is int"
        if tag in ("add", "sub"):
            quick = f"{left} {operations.OPERATIONS[tag][0]} {right}"
        elif tag == "mul":
            # Python would repeat a string in cases where L-XML fails; unary plus refuses strings.
            quick = f"{left} * {right}" if literal is not None and literal >= 0 else f"+{left} * +{right}"
        elif tag == "div":
            quick = f"{left} // {right} if {ints} else {left} / {right}"
        else:
            modulo = self._builder.helper(operations.modulo)
            quick = f"{left} % {right} if {ints} else {modulo}(+{left}, +{right})"
        return Fragment(code, f"{left} = {quick}")

    def _builtin(self, name: str) -> Fragment:
        helper, world = self._builder.helper, self._world
        if name == "feof":
            return Fragment(f"{self.variables['f']} = 1 if {helper(world.at_end_of_input)}() else 0")
        if name == "getc":
            return Fragment(f"{self.variables['c']} = {helper(self._next_byte)}()")
        write = helper(world.write)
        if name == "puts":
            s = self._variable("s", name)
            return Fragment(f"{s.check}{write}({helper(operations.line_of)}({s.code}))")
        c, table = self._variable("c", name), self._builder.constant(operations.BYTES)
        general = f"{helper(operations.character_of)}({c.code})"
        text = f"{table}[{c.code} & 255] if type({c.code}) is int else {general}"
        return Fragment(f"{c.check}{write}({text})")

    def _next_byte(self) -> int:
        byte = self._world.read_byte()
        if byte is None:
            raise Fault("`getc` found the end of the input; test for that first with `feof`")
        return byte


def _pop_failure(name: str, stack: list[Value] | None) -> str:
    return f"cannot pop the stack {quoted(name)}, which {'does not exist' if stack is None else 'is empty'}"


def _likely_texts(root: Node) -> set[str]:
    """The variables that a string literal can reach. This chooses between codes that are both right."""
    flows: dict[tuple[str, str], list[tuple[str, str]]] = defaultdict(list)
    for source, target in _copies(root):
        flows[source].append(target)
    pending = [("string", "")]
    reached = set()
    while pending:
        reached.add(place := pending.pop())
        pending += flows.pop(place, ())
    return {name for kind, name in reached if kind == "variable"}


def _copies(parent: Node) -> Iterator[tuple[tuple[str, str], tuple[str, str]]]:
    """Where each `var`, `push` and `pop` takes its value from, and where it puts it."""
    for node in parent.children:
        if node.tag in BLOCKS or node.tag in ("if", "func"):
            yield from _copies(node)
        elif node.tag in ("var", "push", "pop"):
            first, second = node.elements()
            value = ("variable", second.text) if second.tag == "name" else (second.elements()[0].tag, "")
            place = ("variable" if node.tag == "var" else "stack", first.text)
            yield (place, value) if node.tag == "pop" else (value, place)
