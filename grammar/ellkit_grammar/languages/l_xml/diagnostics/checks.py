"""Warnings about names and control flow, which need the whole program."""

from collections.abc import Iterator
from functools import cached_property

from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.languages.l_xml import codes
from ellkit_grammar.languages.l_xml.binder import Mention, Names
from ellkit_grammar.languages.l_xml.codes import (
    EMPTY_STACK,
    SHADOWED_FUNCTION,
    UNCHECKED_INPUT,
    UNDECLARED_STACK,
)
from ellkit_grammar.languages.l_xml.diagnostics.fixes import Fixer, Fixes
from ellkit_grammar.languages.l_xml.diagnostics.lints import Lints
from ellkit_grammar.languages.l_xml.diagnostics.salvage import salvaged
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.syntax.literals import escaped
from ellkit_grammar.languages.l_xml.syntax.tree import Node
from ellkit_grammar.languages.l_xml.usage import (
    CALLS,
    COMPUTES,
    DECLARES,
    DEFINES,
    LOOPS_WITHOUT_BREAK,
    NEEDED,
    POPS,
    PUSHES,
    READS,
    SETS,
    UNKNOWN_CALL,
    Usage,
    find,
    functions_reaching,
    names_in,
    usage_of,
)
from ellkit_grammar.languages.l_xml.vocabulary import BUILTIN_WRITES, BUILTINS, SLOTS
from ellkit_grammar.problems import Problem, Related, quoted, replacing
from ellkit_grammar.text import Location, Source

_INPUT_AND_OUTPUT = BUILTINS.keys() - {"break"}
# Where tags do not pair up, the blocks are a guess.
_RESTING_ON_NESTING = (
    codes.USE_BEFORE_SET,
    codes.UNREACHABLE_CODE,
    codes.ENDLESS_LOOP,
    codes.LOOP_WITHOUT_EXIT,
)


def warnings(file: XmlFile) -> Iterator[Problem]:
    return _warnings_beside_errors(file.source, file.document) if file.errors else _warnings(file.names)


def _warnings(names: Names) -> Iterator[Problem]:
    """The program must be free of errors."""
    checks, lints = _Checks(names), Lints(names)
    yield from checks.undefined_names()
    yield from checks.early_uses()
    yield from lints.type_clashes()
    yield from checks.endless_loops()
    yield from checks.undeclared_stacks()
    yield from checks.shadowed_functions()
    yield from lints.local_problems()
    yield from checks.unused_names()
    yield from checks.unchecked_input()


def _warnings_beside_errors(source: Source, document: Node) -> Iterator[Problem]:
    sound = salvaged(document, source.text)
    for problem in _warnings(Names(source, sound)) if sound else ():
        if document.reusable or problem.code not in _RESTING_ON_NESTING:
            yield problem


def _calls_anywhere(usage: Usage) -> list[str]:
    return [fact[1:] for fact in usage.facts if fact[0] == CALLS]


class _Checks:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.fixer = Fixer(names.source)
        self.by_mark = by_mark = names.by_mark
        self.variables = by_mark[SETS]
        self.stacks = by_mark[DECLARES] | by_mark[PUSHES]
        self.functions = by_mark[DEFINES]
        self._guesses: dict[str, str | None] = {}

    def at_top(self, title: str, *lines: str) -> Fixes:
        """A fix that adds the first statement of the program."""
        return lambda: self.fixer.insert(title, self._first_statement(), *lines)()

    def _first_statement(self) -> tuple[Node, int]:
        root, start = next(top for top in self.names.document.parts(0) if top[0].tag == "root")
        return root.placed(start)[0]

    def undefined_names(self) -> Iterator[Problem]:
        by_mark = self.by_mark
        facts = {mark + name for mark in (READS, COMPUTES) for name in by_mark[mark] - self.variables}
        facts |= {CALLS + name for name in by_mark[CALLS] - self.functions if name not in BUILTINS}
        facts |= {POPS + name for name in by_mark[POPS] - by_mark[PUSHES]}
        for mention in self.names.mentions(facts):
            yield self._undefined(mention)

    def _undefined(self, mention: Mention) -> Problem:
        mark, name, span = mention.fact[0], mention.name, self.names.span_of(mention)
        shown, spelt = quoted(name), escaped(name)
        creation: Fixes = tuple
        if mark == POPS and name in self.stacks:
            return Problem(EMPTY_STACK, span, f"nothing is ever pushed on {shown}, so this `<pop>` fails")
        if mark == POPS:
            message, candidates = f"no stack is called {shown}", self.stacks
            help = "it is a variable; `<pop>` names the stack first" if name in self.variables else ""
        elif mark == CALLS:
            message, candidates = f"no function is called {shown}", self.functions | BUILTINS.keys()
            help = "define it with `<func>` before it is called"
            lines = ("<func>", f"\t<name>{spelt}</name>", "\t<body>", "\t</body>", "</func>")
            creation = self.at_top(f"Create the function {shown}", *lines)
        else:
            message, candidates = f"the variable {shown} is never set", self.variables
            help = "set it first with `<var>`"
            if mention.builtin:
                message, candidates = (
                    f"`{mention.builtin}` prints the variable {shown}, which is never set",
                    set(),
                )
            if name in self.stacks:
                help = f"{shown} is a stack; `<pop>` moves its top into a variable"
            for builtin, written in BUILTIN_WRITES.items():
                if name == written and not mention.builtin:
                    help = f"`<exec>{builtin}</exec>` sets it, but the program never calls that"
            line = f"<var><name>{spelt}</name><value>{_initial_value(mention)}</value></var>"
            creation = self.at_top(f"Declare the variable {shown}", line)
        if candidates and mention.fact not in self._guesses:
            self._guesses[mention.fact] = nearest(name, sorted(candidates))
        guess = self._guesses.get(mention.fact) if candidates and not mention.leaf.expanded else None
        if guess is None:
            return Problem(codes.UNDEFINED_NAME, span, message, help, creation)
        change = replacing(span, escaped(guess), f"Change to {quoted(guess)}")
        help = f"did you mean {quoted(guess)}?"
        return Problem(codes.UNDEFINED_NAME, span, message, help, lambda: [*change(), *creation()])

    def early_uses(self) -> Iterator[Problem]:
        names = self.names
        early = names.usage.needs & names.facts
        origins = {mention.fact: mention for mention in names.first_mentions(early)}
        for fact, leaf, start in _first_needs(names.document, 0, set(origins)):
            shown = quoted(fact[1:])
            message, note = {
                SETS: (f"the variable {shown} is read before it is set", "it is first set here"),
                PUSHES: (f"the stack {shown} is popped before anything is pushed", "the first push is here"),
                DEFINES: (f"the function {shown} is called before it is defined", "it is defined here"),
            }[fact[0]]
            help = "a `<func>` takes effect only when it is reached; move it up" if fact[0] == DEFINES else ""
            related = (Related(Location(names.source, names.span_of(origins[fact])), note),)
            span = leaf.text_span(start, names.source.text)
            yield Problem(codes.USE_BEFORE_SET, span, message, help, related=related)

    @cached_property
    def _ways_out(self) -> set[str]:
        """A call of an undefined function has its own warning, and may be a misspelt `break`."""
        undefined = self.by_mark[CALLS] - self.functions - BUILTINS.keys()
        return functions_reaching(
            self.names.usage, ["break", UNKNOWN_CALL, *undefined], lambda body: body.calls
        )

    @cached_property
    def _outside_calls(self) -> set[str]:
        return functions_reaching(self.names.usage, _INPUT_AND_OUTPUT, _calls_anywhere)

    def endless_loops(self) -> Iterator[Problem]:
        for node, start, _, _ in find(self.names.document, 0, {LOOPS_WITHOUT_BREAK}):
            if node.tag != "loop":
                continue
            calls = set[str]().union(*[usage_of(child).calls for child in node.children])
            if "break" not in calls and calls.isdisjoint(self._ways_out):
                silent = self._outside_calls.isdisjoint(_calls_anywhere(usage_of(node)))
                code = codes.ENDLESS_LOOP if silent else codes.LOOP_WITHOUT_EXIT
                help = "run `<exec>break</exec>` in an `<if>` to leave it"
                yield Problem(code, node.start_tag(start), "no `break` can end this loop", help)

    def undeclared_stacks(self) -> Iterator[Problem]:
        declared = self.by_mark[DECLARES]
        for mention in self.names.first_mentions(PUSHES + name for name in self.by_mark[PUSHES] - declared):
            shown = quoted(mention.name)
            help = "`<push>` creates it, but a `<stack>` says that this is meant"
            if guess := nearest(mention.name, sorted(declared)):
                help = f"did you mean {quoted(guess)}?"
            elif mention.name in self.variables:
                help = f"the variable {shown} is a different thing; `<push>` names the stack first"
            fixes = self.at_top(f"Declare the stack {shown}", f"<stack>{escaped(mention.name)}</stack>")
            message = f"the stack {shown} is never declared"
            yield Problem(UNDECLARED_STACK, self.names.span_of(mention), message, help, fixes)

    def shadowed_functions(self) -> Iterator[Problem]:
        for mention in self.names.mentions({DEFINES + name for name in BUILTINS}):
            message = f"this function can never be called, because `{mention.name}` is a builtin"
            yield Problem(SHADOWED_FUNCTION, self.names.span_of(mention), message, "give it another name")

    def unused_names(self) -> Iterator[Problem]:
        by_mark = self.by_mark
        facts = {SETS + name for name in self.variables - by_mark[READS] - by_mark[COMPUTES]}
        facts |= {DEFINES + name for name in self.functions - by_mark[CALLS] if name not in BUILTINS}
        facts |= {mark + name for mark in (DECLARES, PUSHES) for name in by_mark[mark] - by_mark[POPS]}
        groups: dict[tuple[str, str], list[Mention]] = {}
        for mention in self.names.mentions(facts):
            noun = {SETS: "variable", DEFINES: "function"}.get(mention.fact[0], "stack")
            groups.setdefault((noun, mention.name), []).append(mention)
        for (noun, name), mentions in groups.items():
            statements = [(mention.statement.node, mention.statement.start) for mention in mentions]
            # Popping into a variable, or `getc`, is the only way to drop a value.
            if any(node.tag in ("pop", "exec") for node, _ in statements):
                continue
            verb = {"variable": "read", "function": "called", "stack": "popped"}[noun]
            nested = any(len(usage_of(node).functions) > 1 for node, _ in statements)
            fixes = (
                tuple if nested else self.fixer.remove_each(f"Remove the {noun} {quoted(name)}", statements)
            )
            message = f"the {noun} {quoted(name)} is never {verb}"
            yield Problem(codes.UNUSED_NAME, self.names.span_of(mentions[0]), message, "", fixes)

    def unchecked_input(self) -> Iterator[Problem]:
        if "feof" in self.by_mark[CALLS]:
            return
        for node, start, _, _ in find(self.names.document, 0, {CALLS + "getc"}):
            if node.tag == "exec":
                message = "`getc` fails at the end of the input, and the program never tests for that"
                help = "call `feof` first, and read only if `f` is 0"
                yield Problem(UNCHECKED_INPUT, node.text_span(start, self.names.source.text), message, help)
                return


def _first_needs(node: Node, start: int, pending: set[str]) -> Iterator[tuple[str, Node, int]]:
    """The first leaf below the node that needs each pending fact, with the fact and the leaf's offset."""
    for index, child in enumerate(node.children if pending else ()):
        if pending.isdisjoint(usage_of(child).needs):
            continue
        at = start + node.offsets[index]
        for fact, leaf, leaf_start in names_in(child, at):
            if fact[0] in NEEDED and (needed := NEEDED[fact[0]] + fact[1:]) in pending:
                pending.remove(needed)
                yield needed, leaf, leaf_start
        if child.kind not in SLOTS:
            yield from _first_needs(child, at, pending)


def _initial_value(mention: Mention) -> str:
    """A literal of the type that the use suggests."""
    statement = mention.statement.node
    beside = [literal.tag for part in statement.elements() for literal in part.elements()]
    if mention.builtin == "puts" or "string" in beside:
        return "<string></string>"
    return "<float>0.0</float>" if "float" in beside else "<int>0</int>"
