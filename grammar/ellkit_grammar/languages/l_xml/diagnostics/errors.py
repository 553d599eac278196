"""The errors of a file: those in its XML, elements that are unknown, missing or misplaced, and bad literals.

Whether an element's content is right depends on that element alone. One that passes is marked `sound`, and is
not looked at again in later versions of the file.
"""

import re
from collections.abc import Iterable, Sequence

from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.suggestions import nearest, pasted_character
from ellkit_grammar.languages.l_xml import codes
from ellkit_grammar.languages.l_xml.diagnostics.fixes import Fixes, XmlFixer
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.syntax.literals import FLOAT, INT
from ellkit_grammar.languages.l_xml.syntax.tree import BLANKS, BROKEN, CDATA, TEXT, Placed, XmlNode
from ellkit_grammar.languages.l_xml.syntax.xml_errors import tagged
from ellkit_grammar.languages.l_xml.vocabulary import (
    BLOCKS,
    BRANCHES,
    BUILTINS,
    CRITERIA,
    ELEMENTS,
    GROUP,
    LEAVES,
    LITERALS,
    NAMES,
    OPERATORS,
    SLOTS,
    STATEMENTS,
    allowed_children,
)
from ellkit_grammar.problems import Code, Problem, listed, quoted
from ellkit_grammar.text import Source

_STATEMENT_KINDS = frozenset(STATEMENTS)
_CONDITIONS = ("if", "not", GROUP)

# What people bring along from other languages.
_SYNONYMS = {
    "lt": "ls",
    "gt": "gr",
    "lte": "le",
    "gte": "ge",
    "equals": "eq",
    "then": "body",
    "function": "func",
    "def": "func",
    "call": "exec",
    "set": "var",
    "let": "var",
    "val": "value",
    "str": "string",
    "text": "string",
    "integer": "int",
    "number": "int",
    "double": "float",
}
_ADVICE = {
    **dict.fromkeys(("ne", "neq"), "put an `<eq>` inside `<not>`"),
    **dict.fromkeys(("while", "for"), "use `<loop>`, with an `<if>` that runs `<exec>break</exec>`"),
    **dict.fromkeys(("print", "echo"), "put the value in the variable `s`, then `<exec>puts</exec>`"),
    **dict.fromkeys(("elif", "elseif", "elsif"), "put another `<if>` inside the `<else>`"),
    "return": "a function ends only at the end of its body; leave results in variables",
}


def errors(file: XmlFile) -> list[Problem]:
    if file.all_errors is None:
        checker = _SchemaChecker(file.source)
        checker.document(file.document)
        file.all_errors = sorted(file.xml_errors + checker.problems, key=lambda problem: problem.span.start)
    return file.all_errors


def _choice(tags: Iterable[str]) -> str:
    return listed(map(tagged, tags))


class _SchemaChecker:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.fixer = XmlFixer(source)
        self.problems: list[Problem] = []

    def report(self, code: Code, at: Placed, message: str, help: str = "", fixes: Fixes = tuple) -> None:
        self.problems.append(Problem(code, at[0].start_tag(at[1]), message, help, fixes))

    def document(self, document: XmlNode) -> None:
        tops = document.parts(0)
        broken = any(node.damaged for node in document.children)
        for node, start in tops:
            if node.kind in ELEMENTS:
                self.element(node, start)
            elif not node.damaged:
                self.children(node, start, "root" if len(tops) == 1 else "")
        if broken:
            return
        if not tops:
            message, span = "the file has no `<root>` element", self.source.line_span(0)
            self.problems.append(
                Problem(codes.BAD_ROOT, span, message, "a program is `<root>` around statements")
            )
            return
        first = tops[0][0]
        if first.tag != "root":
            fixes = (
                self.fixer.rename(tops[0], "root") if first.kind not in ELEMENTS else self.fixer.in_root(tops)
            )
            self.report(
                codes.BAD_ROOT,
                tops[0],
                f"the top element must be `<root>`, not {tagged(first.tag)}",
                "",
                fixes,
            )
        elif len(tops) > 1:
            message = f"{tagged(tops[1][0].tag)} comes after the end of `<root>`"
            self.report(codes.BAD_ROOT, tops[1], message, "a file has one top element; move this inside it")
        for node, start in document.placed(0):
            if node.tag in (TEXT, CDATA):
                span = node.span(start)
                problem = Problem(
                    codes.BAD_ROOT, span, "text cannot stand outside `<root>`", "make it a comment"
                )
                is_blank = len(self.source[span].split()) == 0 or node.length == 1
                self.problems.append((is_blank and pasted_character(self.source, [span])) or problem)

    def element(self, node: XmlNode, start: int) -> None:
        count = len(self.problems)
        if count >= MAX_PROBLEMS_PER_FILE:
            return
        kind = node.kind
        if kind in LEAVES:
            self.leaf(node, start)
        elif kind in BLOCKS:
            self.block(node, start)
        elif self.children(node, start, kind) and not node.damaged:
            if kind in SLOTS:
                self.slots(node, start)
            elif kind == "func":
                self.function(node, start)
            else:
                self.conditional(node, start)
        node.sound = len(self.problems) == count and not node.damaged

    def children(self, node: XmlNode, start: int, kind: str) -> bool:
        """Check each child by itself. True if all are intact and known, so that their order matters."""
        intact = True
        for index, child in enumerate(node.children):
            if child.sound:
                continue
            if child.kind == "sub" and kind in _CONDITIONS and not (child.elements() or child.damaged):
                self.no_condition((child, start + node.offsets[index]))
            elif child.kind in ELEMENTS:
                self.element(child, start + node.offsets[index])
            elif child.is_element:
                self.unknown(child, start + node.offsets[index], kind)
                intact = False
            if child.damaged:
                intact = False
        return intact

    def unknown(self, node: XmlNode, start: int, parent: str) -> None:
        if len(self.problems) >= MAX_PROBLEMS_PER_FILE:
            return
        tag = node.tag
        if parent and not node.damaged:
            fitting = {*allowed_children(parent, ()), *allowed_children(parent, ("eq",))}
            guess = _SYNONYMS.get(tag) or nearest(tag, sorted(fitting)) or nearest(tag, ELEMENTS)
            fixes: Fixes = tuple
            if tag in BUILTINS:
                help = f"call the builtin with `<exec>{tag}</exec>`"
                fixes = tuple if node.children else self.fixer.replace((node, start), f"<exec>{tag}</exec>")
            elif tag in _ADVICE:
                help = _ADVICE[tag]
                fixes = self.fixer.negated_equality((node, start)) if tag in ("ne", "neq") else tuple
            elif guess and guess != GROUP:
                help, fixes = f"did you mean {tagged(guess)}?", self.fixer.rename((node, start), guess)
            elif parent in BLOCKS:
                help = f"a statement is {_choice(STATEMENTS)}"
            else:
                help = f"the form is `{ELEMENTS[parent].form}`"
            self.report(
                codes.UNKNOWN_ELEMENT, (node, start), f"L-XML has no element {tagged(tag)}", help, fixes
            )
        self.children(node, start, "")

    def leaf(self, node: XmlNode, start: int) -> None:
        tag, text = node.tag, node.text
        if node.damaged or any(child.damaged for child in node.children):
            return
        if node.children and (inner := node.parts(start)):
            help = (
                "to write `<` in text, use `&lt;`" if tag in ("string", "char") else "write the text directly"
            )
            self.report(
                codes.MISPLACED_ELEMENT, inner[0], f"{tagged(tag)} holds only text, not elements", help
            )
        elif tag in NAMES:
            if not text:
                self.report(codes.EMPTY_NAME, (node, start), f"this {tagged(tag)} has no name in it")
        elif tag == "char":
            if not text:
                self.report(
                    codes.BAD_LITERAL, (node, start), "this `<char>` is empty", "put one character in it"
                )
        elif tag != "string" and not (INT.fullmatch(text) if tag == "int" else re.fullmatch(FLOAT, text)):
            self.bad_number(node, start)

    def bad_number(self, node: XmlNode, start: int) -> None:
        span = node.text_span(start, self.source.text)
        if not node.text or self.source.line_of(span.start) != self.source.line_of(start):
            span = node.span(start)
        noun = "an int" if node.tag == "int" else "a float"
        message = f"{quoted(node.text)} is not {noun}" if node.text else f"this {tagged(node.tag)} is empty"
        problem = Problem(codes.BAD_LITERAL, span, message, "write decimal digits, such as `-42` or `1_000`")
        if re.fullmatch(FLOAT, node.text):
            fixes = self.fixer.rename((node, start), "float")
            problem = problem._replace(help="a fraction or an exponent needs `<float>`", fixes=fixes)
        elif node.tag == "float":
            problem = problem._replace(help="write a number such as `3`, `-0.5` or `1.5e3`")
        self.problems.append(pasted_character(self.source, [span]) or problem)

    def block(self, node: XmlNode, start: int) -> None:
        offsets = node.offsets
        odd = [
            (child, start + offsets[index])
            for index, child in enumerate(node.children)
            if not child.sound or child.kind not in _STATEMENT_KINDS
        ]
        # Beside a broken tag, the parts of its element lie loose.
        lenient = any(child.tag == BROKEN for child, _ in odd)
        loose_until = -1
        for child, at in odd:
            if child.kind not in ELEMENTS:
                if child.is_element:
                    self.unknown(child, at, node.kind)
                continue
            if not child.sound:
                self.element(child, at)
            if child.kind not in _STATEMENT_KINDS and not (lenient or child.damaged):
                if loose_until < 0 or self.source.text[loose_until:at].strip(BLANKS):
                    self.not_a_statement((child, at), node)
                loose_until = at + child.length

    def not_a_statement(self, at: Placed, block: XmlNode) -> None:
        node = at[0]
        message = f"{tagged(node.tag)} is not a statement"
        fixes: Fixes = tuple
        if node.tag == "body" and block.tag == "loop":
            message, help = "a `<loop>` has no `<body>`", "put the statements directly in the `<loop>`"
            fixes = self.fixer.unwrap(at)
        elif node.tag in (*CRITERIA, *OPERATORS, *BRANCHES):
            if node.kind == GROUP:
                message = "in a block `<sub>` subtracts, so it cannot hold a condition"
            help = "it belongs directly inside an `<if>`"
        elif node.tag == "root":
            help, fixes = "only the top element is `<root>`", self.fixer.unwrap(at)
        else:
            help = "it belongs inside a statement such as `<var>`"
        self.report(codes.MISPLACED_ELEMENT, at, message, help, fixes)

    def slots(self, node: XmlNode, start: int) -> None:
        slots, children = SLOTS[node.kind], node.children
        if len(slots) == len(children) and (
            not slots or (children[0].tag in slots[0] and children[-1].tag in slots[-1])
        ):
            return
        parts = node.parts(start)
        count = len(self.problems)
        for index, (part, slot) in enumerate(zip(parts, slots, strict=False)):
            if part[0].tag not in slot:
                self.wrong_operand(part, slot, node, index)
        form = f"the form is `{ELEMENTS[node.kind].form}`"
        if len(self.problems) > count:
            return
        if len(parts) > len(slots):
            takes = ("no elements", "one literal", "two elements")[len(slots)]
            extra = parts[len(slots)]
            message = f"{tagged(node.tag)} holds {takes}, so this {tagged(extra[0].tag)} is one too many"
            self.report(codes.MISPLACED_ELEMENT, extra, message, form)
        elif len(parts) < len(slots):
            texts = [piece for piece in node.placed(start) if piece[0].tag == TEXT]
            if node.tag == "value" and texts:
                message = f"the text in `<value>` must be inside {_choice(LITERALS)}"
                self.report(codes.MISSING_ELEMENT, (node, start), message, "", self.fixer.as_literal(texts))
            else:
                which = "" if node.tag == "value" else f"its {('first', 'second')[len(parts)]} element, "
                message = f"{tagged(node.tag)} lacks {which}{_choice(slots[len(parts)])}"
                self.report(codes.MISSING_ELEMENT, (node, start), message, form)

    def wrong_operand(self, at: Placed, slot: Sequence[str], parent: XmlNode, index: int) -> None:
        tag = at[0].tag
        message = f"{tagged(parent.tag)} needs {_choice(slot)} here, not {tagged(tag)}"
        help = f"the form is `{ELEMENTS[parent.kind].form}`"
        fixes: Fixes = tuple
        if tag in LITERALS and "value" in slot:
            message = f"{tagged(tag)} must be inside `<value>`"
            help, fixes = f"write `<value><{tag}>…</{tag}></value>`", self.fixer.wrap([at], "value")
        elif tag in ("value", *LITERALS) and "name" in slot:
            help = f"a constant cannot be changed; name the {ELEMENTS[parent.kind].operands[index]} here"
        elif tag == "name" and parent.tag == "value":
            help = "a variable is an operand by itself, without `<value>`"
        elif tag == "stack" and "name" in slot:
            help, fixes = "`<stack>` only declares; use `<name>`", self.fixer.rename(at, "name")
        self.report(codes.WRONG_OPERAND, at, message, help, fixes)

    def function(self, node: XmlNode, start: int) -> None:
        missing = ["name", "body"]
        parts = node.parts(start)
        strays = []
        for part in parts:
            if part[0].tag in missing:
                missing.remove(part[0].tag)
            else:
                strays.append(part)
        if strays:
            self.stray(strays, node, parts)
        elif missing:
            message = f"this `<func>` has no {_choice(missing)}"
            self.report(
                codes.MISSING_ELEMENT, (node, start), message, "a function is a `<name>` and a `<body>`"
            )

    def stray(self, strays: list[Placed], parent: XmlNode, parts: list[Placed]) -> None:
        """Report the children that a `func` or a condition cannot hold, as one mistake."""
        tag, tags = strays[0][0].tag, [part.tag for part, _ in parts]
        message = f"{tagged(tag)} cannot stand directly in {tagged(parent.tag)}"
        help = f"the form is `{ELEMENTS[parent.kind].form}`"
        fixes: Fixes = tuple
        if tag in allowed_children(parent.kind, ()) and tag != "sub":
            message = f"this {tagged(parent.tag)} already has a {tagged(tag)}"
        elif tag in STATEMENTS and parent.tag in ("if", "func"):
            help = "put statements inside `<body>`"
            if tag == "sub" and parent.tag == "if":
                help += "; here `<sub>` would be parentheses around a condition"
            if "body" not in tags and parts[-len(strays) :] == strays:
                fixes = self.fixer.wrap(strays, "body")
        self.report(codes.MISPLACED_ELEMENT, strays[0], message, help, fixes)

    def conditional(self, node: XmlNode, start: int) -> None:
        parts = node.parts(start)
        missing = list(BRANCHES) if node.tag == "if" else []
        terms, strays = [], []
        for part in parts:
            child = part[0]
            if child.tag in missing:
                missing.remove(child.tag)
            elif child.tag in OPERATORS or (
                child.tag in CRITERIA and not (child.kind == "sub" and child.elements())
            ):
                terms.append(part)
            else:
                strays.append(part)
        if strays:
            self.stray(strays, node, parts)
        elif len(missing) == len(BRANCHES):
            message = "this `<if>` has neither `<body>` nor `<else>`"
            self.report(
                codes.MISSING_ELEMENT, (node, start), message, "add a `<body>` with the statements to run"
            )
        if terms:
            self.condition(terms, lenient=bool(strays))
        elif not strays:
            self.no_condition((node, start))

    def no_condition(self, at: Placed) -> None:
        self.report(
            codes.BAD_CONDITION, at, f"this {tagged(at[0].tag)} has no condition", f"add {_choice(CRITERIA)}"
        )

    def condition(self, terms: list[Placed], lenient: bool) -> None:
        """With `lenient`, a stray element may have been meant as the criterion that an operator lacks."""
        wants_criterion = True
        for index, term in enumerate(terms):
            tag = term[0].tag
            if tag not in OPERATORS:
                if not wants_criterion:
                    message = "two criteria need `<and/>` or `<or/>` between them"
                    self.report(codes.BAD_CONDITION, term, message, "", self.fixer.operator_before(term))
            elif (wants_criterion or index == len(terms) - 1) and not lenient:
                message = f"`<{tag}/>` has no criterion {'before' if wants_criterion else 'after'} it"
                self.report(codes.BAD_CONDITION, term, message, "an operator stands between two criteria")
            wants_criterion = tag in OPERATORS
