"""The Python for statements that do not jump."""

from collections import defaultdict
from typing import NamedTuple

from ellkit_grammar.languages.l_xml.syntax.literals import value_of
from ellkit_grammar.languages.l_xml.syntax.tree import XmlNode
from ellkit_grammar.languages.l_xml.vocabulary import ARITHMETIC
from ellkit_grammar.problems import quoted
from ellkit_runtime.builder import Builder, append_text
from ellkit_runtime.languages.l_xml import builtins
from ellkit_runtime.languages.l_xml.inference import PossibleTypes
from ellkit_runtime.program import Fault
from ellkit_runtime.world import World


class OperandCode(NamedTuple):
    code: str
    check: str  # a line that fails if the variable is not set


class StatementCode(NamedTuple):
    code: str
    shortcut: str = ""
    explain: str = ""
    inferred: bool = False  # the shortcut is right only for the inferred types and order of statements


class StatementWriter:
    def __init__(self, builder: Builder, world: World, root: XmlNode) -> None:
        self._builder = builder
        self._world = world
        self._types = PossibleTypes(root)
        self.variables: dict[str, str] = defaultdict(builder.slot)
        self.stacks: dict[str, str] = defaultdict(builder.slot)
        #: The variables that earlier statements of the blocks around have set, the latest last.
        self.settled: dict[str, None] = {}

    def failure(self, message: str) -> str:
        return f"{self._builder.helper(builtins.fail)}({self._builder.constant(message)})"

    def operand(self, node: XmlNode) -> OperandCode:
        if node.tag == "name":
            return self._variable(node.text)
        return OperandCode(self._builder.constant(value_of(node.elements()[0])), "")

    def is_set(self, operand: XmlNode) -> bool:
        return operand.tag != "name" or operand.text in self.settled

    def is_a_number(self, operand: XmlNode) -> bool:
        return self.is_set(operand) and not self._types.may_be_text(operand)

    def statement(self, node: XmlNode) -> StatementCode:
        if node.tag == "exec":
            return self._builtin(node.text)
        if node.tag == "stack":
            return StatementCode(f"{self.stacks[node.text]} = []")
        first, second = node.elements()
        known = second.tag == "name" and self.is_set(second)
        if node.tag != "push":
            self.settled[(second if node.tag == "pop" else first).text] = None
        if node.tag in ARITHMETIC:
            return self._arithmetic(node.tag, first.text, second)
        if node.tag == "pop":
            stack = self.stacks[first.text]
            explain = f"{self._builder.helper(_pop_failure)}({self._builder.constant(first.text)}, {stack})"
            return StatementCode(f"{self.variables[second.text]} = {stack}.pop()", explain=explain)
        if node.tag == "var":
            target, value = self.variables[first.text], self.operand(second)
            copy = f"{target} = {value.code}"
            return StatementCode(value.check + copy, copy if known else "", inferred=known)
        stack, value = self.stacks[first.text], self.operand(second)
        push = f"{stack}.append({value.code})"
        code = f"{value.check}if {stack} is None: {stack} = []\n{push}"
        return StatementCode(code, push if known else value.check + push, inferred=known)

    def _variable(self, name: str, user: str = "") -> OperandCode:
        slot = self.variables[name]
        message = f"the variable {quoted(name)} has not been set"
        if user:
            message = f"`{user}` prints the variable `{name}`, which has not been set"
        return OperandCode(slot, f"if {slot} is None: {self.failure(message)}\n")

    def _arithmetic(self, tag: str, name: str, node: XmlNode) -> StatementCode:
        target, operand = self._variable(name), self.operand(node)
        left, right, checks = target.code, operand.code, target.check + operand.check
        sign, operation = builtins.OPERATIONS[tag]
        general = f"{self._builder.helper(operation)}({left}, {right})"
        code = f"{checks}{left} = {general}"
        may_be_text, may_be_float = self._types.may_be("string", name), self._types.may_be("float", name)
        if may_be_text and tag == "add":
            append = append_text(left, right).replace("\n", "; ")
            joining = f"if type({left}) is type({right}) is str: {append}\nelse: {left} = "
            return StatementCode(checks + joining + general, f"{joining}{left} + {right}")
        if tag in ("add", "sub"):
            return StatementCode(code, f"{left} = {left} {sign} {right}")
        if not (may_be_text or may_be_float or self._types.may_be_text(node)):
            return StatementCode(code, f"{left} = {left} {sign.replace('/', '//')} {right}", inferred=True)
        ints = f"type({left}) is type({right}) is int"
        if tag == "div":
            return StatementCode(code, f"{left} = {left} // {right} if {ints} else {left} / {right}")
        if may_be_text:
            return StatementCode(code)
        # Unary plus refuses strings, which Python would repeat or format by its own rules.
        zero = f" or {general}" if tag == "mod" else ""
        return StatementCode(code, f"{left} = +{left} {sign} +{right}{zero}")

    def _builtin(self, name: str) -> StatementCode:
        helper, world = self._builder.helper, self._world
        if name == "feof":
            return StatementCode(f"{self.variables['f']} = 1 if {helper(world.at_end_of_input)}() else 0")
        if name == "getc":
            return StatementCode(f"{self.variables['c']} = {helper(self._next_byte)}()")
        write = helper(world.write)
        if name == "puts":
            s = self._variable("s", name)
            return StatementCode(f"{s.check}{write}({helper(builtins.line_of)}({s.code}))")
        c, table = self._variable("c", name), self._builder.constant(builtins.BYTES)
        general = f"{helper(builtins.character_of)}({c.code})"
        text = f"{table}[{c.code} & 255] if type({c.code}) is int else {general}"
        return StatementCode(f"{c.check}{write}({text})")

    def _next_byte(self) -> int:
        byte = self._world.read_byte()
        if byte is None:
            raise Fault("`getc` found the end of the input; test for that first with `feof`")
        return byte


def _pop_failure(name: str, stack: list[object] | None) -> str:
    return f"cannot pop the stack {quoted(name)}, which {'does not exist' if stack is None else 'is empty'}"
