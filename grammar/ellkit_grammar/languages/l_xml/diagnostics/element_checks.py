"""Warnings about one element and its near neighbours."""

import re
from collections.abc import Iterator, Set as AbstractSet
from itertools import dropwhile, pairwise

from ellkit_grammar.kit.suggestions import pasted_character
from ellkit_grammar.languages.l_xml import codes
from ellkit_grammar.languages.l_xml.binder import XmlBinder
from ellkit_grammar.languages.l_xml.codes import IGNORED_TEXT, LONG_CHAR, MIXED_OPERATORS
from ellkit_grammar.languages.l_xml.diagnostics.fixes import XmlFixer
from ellkit_grammar.languages.l_xml.name_facts import TYPINGS, Fact, FactKind, facts_about
from ellkit_grammar.languages.l_xml.syntax.literals import value_of
from ellkit_grammar.languages.l_xml.syntax.tree import BLANKS, CDATA, TEXT, Placed, XmlNode
from ellkit_grammar.languages.l_xml.usage import OPERATIONS, FoundNode, find, usage_of
from ellkit_grammar.languages.l_xml.vocabulary import BLOCKS, BRANCHES, BUILTINS, OPERATORS, SLOTS
from ellkit_grammar.problems import Fix, Problem, quoted, replacing
from ellkit_grammar.text import Edit, Span

_ESCAPES = {"\\n": "&#10;", "\\t": "&#9;", "\\r": "&#13;"}
_LOOK_BACK = 12
_TYPINGS_KEPT = 3  # A broken statement changes its names' types, and mending it brings them back.


class ElementChecks:
    def __init__(self, binder: XmlBinder) -> None:
        self.binder = binder
        self.text = binder.source.text
        self.fixer = XmlFixer(binder.source)
        self._typed_names = [binder.names_by_kind[kind] for kind in TYPINGS]

    def type_clashes(self) -> Iterator[Problem]:
        """Arithmetic never turns a string into a number or back, so only assignments decide."""
        texts = facts_about(FactKind.COMPUTES, self.binder.names_by_kind[FactKind.SETS_TO_TEXT])
        return self._clashes_in(self.binder.document, 0, {(FactKind.COMPUTES_WITH_TEXT, ""), *texts})

    def _clashes_in(self, parent: XmlNode, origin: int, wanted: set[Fact]) -> Iterator[Problem]:
        """An element with statements inside remembers under which types it has no clash."""
        for index, node in enumerate(parent.children):
            if wanted.isdisjoint(facts := (node.usage or usage_of(node)).facts):
                continue
            found = FoundNode(node, origin + parent.offsets[index], parent, index)
            if node.kind in OPERATIONS:
                left, right = (self._type_of(operand, found) for operand in node.elements())
                if clash := _clash(node.tag, left, right):
                    yield Problem(codes.TYPE_CLASH, node.span(found.start), *clash)
            elif node.tag == "root":  # It is new in each version.
                yield from self._clashes_in(node, found.start, wanted)
            elif node.children and node.kind not in SLOTS:
                yield from self._clashes_unless_known(found, facts, wanted)

    def _clashes_unless_known(
        self, found: FoundNode, facts: AbstractSet[Fact], wanted: set[Fact]
    ) -> list[Problem]:
        node = found.node
        if node.clash_free is None:
            node.clash_free = {name for use, name in facts if use is FactKind.COMPUTES}, []
        names, known = node.clash_free
        assumed = list(map(names.intersection, self._typed_names))
        if assumed in known:
            return []
        if not (clashes := list(self._clashes_in(node, found.start, wanted))):
            known[_TYPINGS_KEPT - 1 :] = []
            known.insert(0, assumed)
        return clashes

    def _type_of(self, operand: XmlNode, user: FoundNode) -> str:
        """A literal's tag, or `number`; empty if the type is not evident."""
        if operand.tag == "value":
            return operand.elements()[0].tag
        name, siblings = operand.text, user.parent.children
        for node in reversed(siblings[max(user.place - _LOOK_BACK, 0) : user.place]):
            if node.tag in ("if", "loop", *BRANCHES) or (node.tag == "exec" and node.text not in BUILTINS):
                break
            if node.tag != "func" and (FactKind.SETS, name) in usage_of(node).facts:
                if node.tag == "var" and node.elements()[1].tag == "value":
                    return self._type_of(node.elements()[1], user)
                break
        facts = self.binder.facts
        text, number = (FactKind.SETS_TO_TEXT, name) in facts, (FactKind.SETS_TO_NUMBER, name) in facts
        if text == number or (FactKind.SETS_TO_ANYTHING, name) in facts:
            return ""
        return "string" if text else "number"

    def local_problems(self) -> Iterator[Problem]:
        for found in find(self.binder.document, 0, {(FactKind.MAY_HAVE_WARNING, "")}):
            node, start = found.node, found.start
            if node.kind in SLOTS:
                yield from self._operands(found)
            elif node.kind in BLOCKS:
                yield from self._unreachable(node, start)
            elif node.is_element:
                yield from self._mixed_operators(node, start)
            else:
                yield from self._ignored_text((node, start), found.parent)

    def _operands(self, user: FoundNode) -> Iterator[Problem]:
        for operand, start in user.node.placed(user.start):
            yield from self._ignored_text((operand, start), user.node)
            for literal, at in operand.placed(start) if operand.tag == "value" else ():
                yield from self._ignored_text((literal, at), operand)
                if literal.tag in ("string", "char"):
                    yield from self._text_literal(literal, at)
                elif literal.tag == "int" and user.node.tag in ("div", "mod") and not value_of(literal):
                    yield from self._zero_divisor(user, literal.text_span(at, self.text))

    def _ignored_text(self, at: Placed, parent: XmlNode) -> Iterator[Problem]:
        node, start = at
        is_invisible = node.tag == TEXT and not node.text.strip()
        if is_invisible and (pasted := pasted_character(self.binder.source, [node.span(start)])):
            yield pasted._replace(code=IGNORED_TEXT)
        elif node.tag in (TEXT, CDATA) and node.text.strip(BLANKS):
            message = f"text directly in `<{parent.tag}>` is ignored"
            help = "write a comment as `<!-- … -->`"
            yield Problem(
                IGNORED_TEXT, node.span(start), message, help, self.fixer.remove("Remove the text", [at])
            )

    def _zero_divisor(self, user: FoundNode, span: Span) -> Iterator[Problem]:
        target = user.node.elements()[0]
        left = self._type_of(target, user)
        if user.node.tag == "div":
            facts = self.binder.facts
            harmless = left in ("float", "string") or (
                left != "int" and (FactKind.MEETS_FLOAT, target.text) in facts
            )
        else:
            harmless = left == "string" or (
                not left and (FactKind.SETS_TO_TEXT, target.text) in self.binder.facts
            )
        if not harmless:
            yield Problem(codes.DIVISION_BY_ZERO, span, f"`<{user.node.tag}>` by the int 0 fails")

    def _text_literal(self, literal: XmlNode, start: int) -> Iterator[Problem]:
        content = literal.content(start)
        written = self.text[content.start : content.end]
        editable = not literal.expanded and "<" not in written
        if literal.tag == "char" and (size := len(literal.text.encode())) > 1:
            message = f"{quoted(literal.text)} is {size} bytes long, and a `<char>` is only the first of them"
            problem = Problem(LONG_CHAR, content, message, f"its value is {value_of(literal)}")
            if literal.text in _ESCAPES:
                escape = _ESCAPES[literal.text]
                problem = problem._replace(help=f"L-XML has no backslash escapes; write `{escape}`")
                problem = problem._replace(fixes=replacing(content, escape) if editable else tuple)
            yield problem
        elif editable and (found := list(re.finditer(r"\\[nt]", written))):
            edits = tuple(Edit(Span(*m.span()).shifted(content.start), _ESCAPES[m[0]]) for m in found)
            message = f"`{found[0][0]}` is a backslash and a letter, since L-XML has no such escapes"
            fix = Fix("Change to character references", edits)
            yield Problem(codes.NO_ESCAPES, edits[0].span, message, f"write `{edits[0].text}`", lambda: [fix])

    def _unreachable(self, block: XmlNode, start: int) -> Iterator[Problem]:
        breaker = next((node for node in block.children if usage_of(node).always_breaks), None)
        parts = block.parts(start) if breaker else []
        if dead := list(dropwhile(lambda part: part[0] is not breaker, parts))[1:]:
            span = Span(dead[0][1], dead[-1][1] + dead[-1][0].length)
            fixes = self.fixer.remove("Remove the unreachable code", dead)
            yield Problem(
                codes.UNREACHABLE_CODE, span, "this never runs, because a `break` comes first", "", fixes
            )

    def _mixed_operators(self, condition: XmlNode, start: int) -> Iterator[Problem]:
        parts = condition.parts(start)
        operators = [index for index, (node, _) in enumerate(parts) if node.tag in OPERATORS]
        pairs = [(parts[a][0].tag, parts[b][0].tag) for a, b in pairwise(operators)]
        if ("or", "and") not in pairs:
            return
        last = operators[len(pairs) - pairs[::-1].index(("or", "and"))]
        terms = [part for part in parts[:last] if part[0].tag not in BRANCHES]
        message = "`<and/>` does not bind tighter than `<or/>`: it applies to all that comes before it"
        help = "use `<sub>` to show the grouping that you mean"
        # Wrapping would only move a second mixture inside, or take a branch with it.
        simple = pairs.count(("or", "and")) == 1 and terms == parts[last - len(terms) : last]
        fixes = self.fixer.wrap(terms, "sub") if simple else tuple
        yield Problem(MIXED_OPERATORS, parts[last][0].span(parts[last][1]), message, help, fixes)


def _clash(tag: str, left: str, right: str) -> tuple[str, str] | None:
    """The message and the help, if operands of these types are a mistake."""
    left_text, right_text = left == "string", right == "string"
    mixed = bool(left and right) and left_text != right_text
    if tag in ("sub", "div") and (left_text or right_text):
        return f"`<{tag}>` needs two numbers, and fails on a string", ""
    if tag == "mul":
        return ("`<mul>` fails when its second operand is a string", "") if right_text else None
    if tag == "mod":
        message = "`<mod>` of a number by a string fails"
        return (message, "to format, put the pattern in the variable") if mixed and right_text else None
    if not mixed:
        return None
    help = "a `<char>` is a number, and so is what `getc` reads"
    if tag == "add":
        help = "turn a number into a string with `<mod>` and a pattern such as `%d`, or `%c` for a `<char>`"
        return "`<add>` cannot join a string and a number", help
    return (
        "a string never equals a number"
        if tag == "eq"
        else f"`<{tag}>` cannot compare a string with a number"
    ), help
