"""Warnings about names and control flow, which need the whole program."""

from collections.abc import Iterator
from functools import cached_property

from ellkit_grammar.kit.checks import endless_loop_code, unused_name
from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.languages.l_xml import codes
from ellkit_grammar.languages.l_xml.binder import Mention, XmlBinder
from ellkit_grammar.languages.l_xml.codes import (
    EMPTY_STACK,
    SHADOWED_FUNCTION,
    UNCHECKED_INPUT,
    UNDECLARED_STACK,
)
from ellkit_grammar.languages.l_xml.diagnostics.element_checks import ElementChecks
from ellkit_grammar.languages.l_xml.diagnostics.errors import errors
from ellkit_grammar.languages.l_xml.diagnostics.fixes import Fixes, XmlFixer
from ellkit_grammar.languages.l_xml.diagnostics.salvage import salvaged
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.name_facts import NEEDED, Fact, FactKind, NameUsage, facts_about
from ellkit_grammar.languages.l_xml.syntax.literals import escaped
from ellkit_grammar.languages.l_xml.syntax.tree import XmlNode
from ellkit_grammar.languages.l_xml.usage import UNKNOWN_CALL, find, functions_reaching, names_in, usage_of
from ellkit_grammar.languages.l_xml.vocabulary import BUILTIN_WRITES, BUILTINS, SLOTS
from ellkit_grammar.problems import Problem, Related, quoted, replacing
from ellkit_grammar.text import Location

_INPUT_AND_OUTPUT = BUILTINS.keys() - {"break"}
# Where tags do not pair up, the blocks are a guess.
_NEED_SOUND_NESTING = (
    codes.USE_BEFORE_SET,
    codes.UNREACHABLE_CODE,
    codes.ENDLESS_LOOP,
    codes.LOOP_WITHOUT_EXIT,
)
# By what comes too late: the message, the help, and the note where it does come.
_EARLY_USES = {
    FactKind.SETS: ("the variable {} is read before it is set", "", "it is first set here"),
    FactKind.PUSHES: ("the stack {} is popped before anything is pushed", "", "the first push is here"),
    FactKind.DEFINES: (
        "the function {} is called before it is defined",
        "a `<func>` takes effect only when it is reached; move it up",
        "it is defined here",
    ),
}


def warnings(file: XmlFile) -> Iterator[Problem]:
    error_count = len(errors(file))
    if not error_count:
        yield from _warnings(file.binder)
    # At the limit the search for errors stops, so which elements count as sound depends on past edits.
    elif error_count < MAX_PROBLEMS_PER_FILE and (sound := salvaged(file.document, file.source.text)):
        for problem in _warnings(XmlBinder(file.source, sound, file.name_index)):
            if file.document.reusable or problem.code not in _NEED_SOUND_NESTING:
                yield problem


def _warnings(binder: XmlBinder) -> Iterator[Problem]:
    """The program must be free of errors."""
    checks, element_checks = _ProgramChecks(binder), ElementChecks(binder)
    yield from checks.undefined_names()
    yield from checks.early_uses()
    yield from element_checks.type_clashes()
    yield from checks.endless_loops()
    yield from checks.undeclared_stacks()
    yield from checks.shadowed_functions()
    yield from element_checks.local_problems()
    yield from checks.unused_names()
    yield from checks.unchecked_input()


def _calls_anywhere(usage: NameUsage) -> list[str]:
    return [name for kind, name in usage.facts if kind is FactKind.CALLS]


class _ProgramChecks:
    def __init__(self, binder: XmlBinder) -> None:
        self.binder = binder
        self.fixer = XmlFixer(binder.source)
        self.names_by_kind = names_by_kind = binder.names_by_kind
        self.variables = names_by_kind[FactKind.SETS]
        self.stacks = names_by_kind[FactKind.DECLARES] | names_by_kind[FactKind.PUSHES]
        self.functions = names_by_kind[FactKind.DEFINES]
        self.undefined_functions = names_by_kind[FactKind.CALLS] - self.functions - BUILTINS.keys()
        self._guesses: dict[Fact, str | None] = {}

    def at_top(self, title: str, *lines: str) -> Fixes:
        return self.fixer.insert_first(title, self.binder.document, *lines)

    def undefined_names(self) -> Iterator[Problem]:
        names = self.names_by_kind
        facts = facts_about(FactKind.READS, names[FactKind.READS] - self.variables)
        facts |= facts_about(FactKind.COMPUTES, names[FactKind.COMPUTES] - self.variables)
        facts |= facts_about(FactKind.CALLS, self.undefined_functions)
        facts |= facts_about(FactKind.POPS, names[FactKind.POPS] - names[FactKind.PUSHES])
        for mention in self.binder.mentions(facts):
            yield self._undefined(mention)

    def _undefined(self, mention: Mention) -> Problem:
        use, name, span = mention.fact[0], mention.name, self.binder.span_of(mention)
        shown, spelt = quoted(name), escaped(name)
        creation: Fixes = tuple
        if use is FactKind.POPS and name in self.stacks:
            return Problem(EMPTY_STACK, span, f"nothing is ever pushed on {shown}, so this `<pop>` fails")
        if use is FactKind.POPS:
            message, candidates = f"no stack is called {shown}", self.stacks
            help = "it is a variable; `<pop>` names the stack first" if name in self.variables else ""
        elif use is FactKind.CALLS:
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
        binder = self.binder
        early = binder.usage.needs & binder.facts
        origins = {mention.fact: mention for mention in binder.first_mentions(early)}
        for fact, leaf, start in _first_needs(binder.document, 0, set(origins)):
            wording, help, note = _EARLY_USES[fact[0]]
            message = wording.format(quoted(fact[1]))
            related = (Related(Location(binder.source, binder.span_of(origins[fact])), note),)
            span = leaf.text_span(start, binder.source.text)
            yield Problem(codes.USE_BEFORE_SET, span, message, help, related=related)

    @cached_property
    def _calls_that_may_break(self) -> set[str]:
        """A call of an undefined function has its own warning, and may be a misspelt `break`."""
        targets = ["break", UNKNOWN_CALL, *self.undefined_functions]
        return functions_reaching(self.binder.usage, targets, lambda body: body.calls)

    @cached_property
    def _calls_with_input_or_output(self) -> set[str]:
        return functions_reaching(self.binder.usage, _INPUT_AND_OUTPUT, _calls_anywhere)

    def endless_loops(self) -> Iterator[Problem]:
        for node, start, _, _ in find(self.binder.document, 0, {(FactKind.LOOPS_WITHOUT_BREAK, "")}):
            if node.tag != "loop":
                continue
            calls = set[str]().union(*[usage_of(child).calls for child in node.children])
            if "break" not in calls and calls.isdisjoint(self._calls_that_may_break):
                silent = self._calls_with_input_or_output.isdisjoint(_calls_anywhere(usage_of(node)))
                code = endless_loop_code(not silent)
                help = "run `<exec>break</exec>` in an `<if>` to leave it"
                yield Problem(code, node.start_tag(start), "no `break` can end this loop", help)

    def undeclared_stacks(self) -> Iterator[Problem]:
        declared = self.names_by_kind[FactKind.DECLARES]
        pushes = facts_about(FactKind.PUSHES, self.names_by_kind[FactKind.PUSHES] - declared)
        for mention in self.binder.first_mentions(pushes):
            shown = quoted(mention.name)
            help = "`<push>` creates it, but a `<stack>` says that this is meant"
            if guess := nearest(mention.name, sorted(declared)):
                help = f"did you mean {quoted(guess)}?"
            elif mention.name in self.variables:
                help = f"the variable {shown} is a different thing; `<push>` names the stack first"
            fixes = self.at_top(f"Declare the stack {shown}", f"<stack>{escaped(mention.name)}</stack>")
            message = f"the stack {shown} is never declared"
            yield Problem(UNDECLARED_STACK, self.binder.span_of(mention), message, help, fixes)

    def shadowed_functions(self) -> Iterator[Problem]:
        for mention in self.binder.mentions(facts_about(FactKind.DEFINES, BUILTINS)):
            message = f"this function can never be called, because `{mention.name}` is a builtin"
            yield Problem(SHADOWED_FUNCTION, self.binder.span_of(mention), message, "give it another name")

    def unused_names(self) -> Iterator[Problem]:
        names = self.names_by_kind
        facts = facts_about(FactKind.SETS, self.variables - names[FactKind.READS] - names[FactKind.COMPUTES])
        facts |= facts_about(FactKind.DEFINES, self.functions - names[FactKind.CALLS] - BUILTINS.keys())
        facts |= facts_about(FactKind.DECLARES, names[FactKind.DECLARES] - names[FactKind.POPS])
        facts |= facts_about(FactKind.PUSHES, names[FactKind.PUSHES] - names[FactKind.POPS])
        groups: dict[tuple[str, str], list[Mention]] = {}
        for mention in self.binder.mentions(facts):
            noun = {FactKind.SETS: "variable", FactKind.DEFINES: "function"}.get(mention.fact[0], "stack")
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
            yield unused_name(self.binder.span_of(mentions[0]), noun, name, fixes, verb=verb)

    def unchecked_input(self) -> Iterator[Problem]:
        if "feof" in self.names_by_kind[FactKind.CALLS]:
            return
        for node, start, _, _ in find(self.binder.document, 0, {(FactKind.CALLS, "getc")}):
            if node.tag == "exec":
                message = "`getc` fails at the end of the input, and the program never tests for that"
                help = "call `feof` first, and read only if `f` is 0"
                yield Problem(UNCHECKED_INPUT, node.text_span(start, self.binder.source.text), message, help)
                return


def _first_needs(node: XmlNode, start: int, pending: set[Fact]) -> Iterator[tuple[Fact, XmlNode, int]]:
    """The first leaf below the node that needs each pending fact, with the fact and the leaf's offset."""
    for index, child in enumerate(node.children if pending else ()):
        if pending.isdisjoint(usage_of(child).needs):
            continue
        at = start + node.offsets[index]
        for fact, leaf, leaf_start in names_in(child, at):
            if fact[0] in NEEDED and (needed := (NEEDED[fact[0]], fact[1])) in pending:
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
