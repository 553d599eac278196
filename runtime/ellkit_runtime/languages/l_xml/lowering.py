"""Turns the tree of an L-XML program into instructions.

Any variable may hold any type, so an instruction calls the general operation. Its shortcut is Python's own
operator, written so that it either gives the same result or raises.
"""

from typing import TYPE_CHECKING, NamedTuple

from ellkit_grammar.kit.declaration import ProgramAnalysis
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.syntax.tree import Placed, XmlNode
from ellkit_grammar.languages.l_xml.usage import breaking_calls, usage_of
from ellkit_grammar.languages.l_xml.vocabulary import BRANCHES, BUILTINS
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Location, Span
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.l_xml.conditions import ConditionLowering
from ellkit_runtime.languages.l_xml.fragments import StatementWriter
from ellkit_runtime.languages.l_xml.fusing import Chains
from ellkit_runtime.program import Call, Jump, Label, Procedure, Program, Return, Shortcut
from ellkit_runtime.world import World

if TYPE_CHECKING:
    from ellkit_runtime.values import Inspector


class _BreakTarget(NamedTuple):
    """Where `break` leads. Out of a function it travels as a flag, which callers test."""

    label: Label
    leaves_function: bool = False


class _XmlFunction(NamedTuple):
    procedure: Procedure
    slot: str  # the number of the definition in force
    bodies: list[Placed]


def lower(analysis: ProgramAnalysis[XmlFile], world: World) -> Program:
    return _XmlLowering(analysis.models[0], world).program()


class _XmlLowering:
    def __init__(self, file: XmlFile, world: World) -> None:
        self.source = file.source
        self.root, self.root_start = file.document.parts(0)[0]
        self.builder = Builder()
        self.fragments = StatementWriter(self.builder, world, self.root)
        self.conditions = ConditionLowering(self.builder, self.fragments, self.source)
        self.breaking = breaking_calls(usage_of(self.root))
        self.break_flag = self.builder.slot(False)
        self.functions: dict[str, _XmlFunction] = {}
        self.body_starts: dict[str, list[int]] = {}
        self.numbers: dict[Placed, int] = {}  # of each body among those of its function

    def program(self) -> Program:
        builder = self.builder
        self.declare_functions(self.root, self.root_start)
        self.block(self.root, self.root_start, _BreakTarget(builder.end))
        if self.functions:
            builder.follow(self.end_tag(self.root, self.root_start), transfer=Jump(builder.end))
        for function in self.functions.values():
            self.function(function)
        return builder.finish(self.inspector)

    def inspector(self) -> "Inspector":
        from ellkit_runtime.languages.l_xml.inspector import XmlInspector

        return XmlInspector(self.fragments.variables, self.fragments.stacks, self.body_starts)

    def declare_functions(self, parent: XmlNode, start: int) -> None:
        for node, at in parent.parts(start):
            if not usage_of(node).functions:
                continue
            if node.tag == "func":
                name, body = _name_and_body(node, at)
                if name not in self.functions:
                    self.functions[name] = _XmlFunction(Procedure(name, Label()), self.builder.slot(), [])
                bodies = self.functions[name].bodies
                self.numbers[body] = len(bodies)
                bodies.append(body)
            self.declare_functions(node, at)

    def function(self, function: _XmlFunction) -> None:
        """A function with several definitions begins by jumping to the one in force."""
        builder = self.builder
        builder.place(function.procedure.entry)
        labels = [Label() for _ in function.bodies]
        for number, (body, start) in list(enumerate(function.bodies))[1:]:
            jump = Jump(labels[number], f"{function.slot} == {number}")
            builder.follow(Location(self.source, body.start_tag(start)), transfer=jump)
        for label, (body, start) in zip(labels, function.bodies, strict=True):
            self.body_starts.setdefault(function.procedure.name, []).append(builder.place(label).pc)
            leave = Label()
            self.block(body, start, _BreakTarget(leave, leaves_function=True))
            builder.place(leave)
            builder.follow(self.end_tag(body, start), transfer=Return())

    def end_tag(self, node: XmlNode, start: int) -> Location:
        end = start + node.length
        return Location(self.source, Span(end - node.tail if node.tail else start, end))

    def block(self, block: XmlNode, start: int, exit: _BreakTarget) -> None:
        known_before, chains = len(self.fragments.settled), Chains(self.builder)
        for node, at in block.parts(start):
            if node.tag == "if":
                self.conditional(node, at, exit)
            elif node.tag == "loop":
                self.loop(node, at)
            elif node.tag == "func":
                name, body = _name_and_body(node, at)
                code = f"{self.functions[name].slot} = {self.numbers[body]}"
                self.builder.statement(Location(self.source, node.start_tag(at)), code)
            elif node.tag == "exec" and node.text not in BUILTINS:
                self.call(node.text, Location(self.source, node.span(at)), exit)
            elif node.tag == "exec" and node.text == "break":
                code = f"{self.break_flag} = True" if exit.leaves_function else ""
                self.builder.statement(Location(self.source, node.span(at)), code, Jump(exit.label))
            else:
                code, quick, explain, inferred = self.fragments.statement(node)
                if quick:
                    chains.add(Shortcut(self.builder.pc + 1, quick, inferred=inferred))
                self.builder.statement(Location(self.source, node.span(at)), code, explain=explain)
        while len(self.fragments.settled) > known_before:
            self.fragments.settled.popitem()

    def loop(self, node: XmlNode, start: int) -> None:
        builder = self.builder
        head, done = builder.place(Label()), Label()
        builder.statement(Location(self.source, node.start_tag(start)))
        self.block(node, start, _BreakTarget(done))
        builder.follow(self.end_tag(node, start), transfer=Jump(head))
        builder.place(done)

    def conditional(self, node: XmlNode, start: int, exit: _BreakTarget) -> None:
        builder = self.builder
        branches = {part.tag: (part, at) for part, at in node.parts(start) if part.tag in BRANCHES}
        otherwise, done = Label(), Label()
        self.conditions.jump_unless(node, start, otherwise)
        if "body" in branches:
            self.block(*branches["body"], exit)
        if "else" in branches:
            builder.follow(self.end_tag(*branches.get("body", (node, start))), transfer=Jump(done))
        builder.place(otherwise)
        if "else" in branches:
            self.block(*branches["else"], exit)
        builder.place(done)

    def call(self, name: str, location: Location, exit: _BreakTarget) -> None:
        builder, flag = self.builder, self.break_flag
        function = self.functions.get(name)
        if function is None:
            builder.statement(location, self.fragments.failure(f"no function is called {quoted(name)}"))
            return
        message = f"the function {quoted(name)} is not defined yet; its `<func>` has not been reached"
        check = f"if {function.slot} is None: {self.fragments.failure(message)}"
        builder.statement(location, check, Call(function.procedure))
        if name in self.breaking and exit.leaves_function:
            builder.follow(location, transfer=Jump(exit.label, flag))
        elif name in self.breaking:
            builder.follow(location, f"broke = {flag}\n{flag} = False", Jump(exit.label, "broke"))


def _name_and_body(function: XmlNode, start: int) -> tuple[str, Placed]:
    parts = {part.tag: (part, at) for part, at in function.parts(start)}
    return parts["name"][0].text, parts["body"]
