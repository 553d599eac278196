"""The expressions of a phrase with their places in the text, and how to put one in the place of another."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.kit.refactoring import CannotRefactor, Selection, on_line
from ellkit_grammar.kit.rewriting import edited, insertion
from ellkit_grammar.languages.l.syntax.parsed import ParsedLines
from ellkit_grammar.languages.l.syntax.parser import Tree, first_word
from ellkit_grammar.languages.l.syntax.phrase_kinds import EXPRESSIONS, PhraseKind
from ellkit_grammar.text import Edit, Span

# How tightly each kind of expression binds.
CHAINS = {"either": 1, "both": 2, "comparison": 3, "sum": 4, "product": 5}
NEGATION, BARE_CALL, ATOM = 6, 7, 8


class Replacement(NamedTuple):
    text: str
    tightness: int = ATOM


class LExpression(NamedTuple):
    """A tree of l.lark within the phrase at `place`."""

    parsed: ParsedLines
    place: int
    tree: Tree
    parent: "LExpression | None" = None
    index_in_parent: int = 0

    @property
    def rule(self) -> str:
        """The rule of l.lark, or the kind of a single word."""
        return self.tree.rule if isinstance(self.tree, Node) else self._kinds[self.tree]

    @property
    def word(self) -> str:
        """The first one, which is the name of a variable or of the function called."""
        return self.parsed.phrases[self.place].words[first_word(self.tree)]

    @property
    def span(self) -> Span:
        return self.parsed.word_span(self.place, first_word(self.tree), self._last_word(self.tree))

    @property
    def text(self) -> str:
        return self.parsed.source[self.span]

    @property
    def is_literal(self) -> bool:
        return self.rule in ("NUMBER", "STRING", "BOOLEAN") or (
            self.rule == "negation" and self.operands()[0].is_literal
        )

    @property
    def tightness(self) -> int:
        if self.rule == "call":
            return BARE_CALL if self._kinds[first_word(self.tree)] == "HEAD" else ATOM
        return NEGATION if self.rule == "negation" else CHAINS.get(self.rule, ATOM)

    def operands(self) -> "list[LExpression]":
        """Or arguments."""
        if not isinstance(self.tree, Node):
            return []
        count = len(self.tree.children)
        special = {"call": range(1, count), "group": range(1, 2), "negation": range(count - 1, count)}
        indexes = special.get(self.rule, range(0, count, 2))
        return [LExpression(self.parsed, self.place, self.tree.children[at], self, at) for at in indexes]

    def operators(self) -> "list[LExpression]":
        """Those of a chain."""
        children = self.tree.children[1::2] if isinstance(self.tree, Node) else ()
        return [LExpression(self.parsed, self.place, child) for child in children]

    def beginning(self, count: int) -> "LExpression":
        """The first operands of a chain, which are worked out together: `a + b` in `a + b + c`."""
        assert isinstance(self.tree, Node)
        children = self.tree.children[: 2 * count - 1]
        return LExpression(
            self.parsed, self.place, Node(self.rule, children) if count > 1 else children[0], self
        )

    def ungrouped(self) -> "LExpression":
        return self.operands()[0].ungrouped() if self.rule == "group" else self

    def walk(self) -> "Iterator[LExpression]":
        yield self
        for operand in self.operands():
            yield from operand.walk()

    def ancestry(self) -> "Iterator[tuple[LExpression, LExpression]]":
        """This and each expression around it, with its parent."""
        inner = self
        while inner.parent:
            yield inner, inner.parent
            inner = inner.parent

    def earlier(self) -> "Iterator[LExpression]":
        """The parts of the phrase that are worked out before this one begins."""
        for inner, outer in self.ancestry():
            if outer.rule == "call":
                yield from outer.operands()[: inner.index_in_parent - 1]
            elif outer.rule in CHAINS and inner.index_in_parent:
                yield outer.beginning(inner.index_in_parent // 2)

    @property
    def may_be_skipped(self) -> bool:
        return any(
            outer.rule in ("either", "both") and each.index_in_parent for each, outer in self.ancestry()
        )

    def as_replacement(self, inside: "Mapping[Span, Replacement] | None" = None) -> Replacement:
        """Its text without outer parentheses, after replacing the parts that have the given spans."""
        bare = self.ungrouped()
        if inside and bare.span in inside:
            return inside[bare.span]
        return Replacement(
            edited(self.parsed.source, bare.span, bare.replacing(inside or {})), bare.tightness
        )

    def replacing(self, replacements: Mapping[Span, Replacement]) -> list[Edit]:
        """Edits that replace the parts with the given spans."""
        found = [each for each in self.walk() if each.span in replacements]
        return replace_all([(each, replacements[each.span]) for each in found])

    @property
    def _kinds(self) -> tuple[str, ...]:
        return self.parsed.phrases[self.place].shape.word_kinds

    def _last_word(self, tree: Tree) -> int:
        if not isinstance(tree, Node):
            return tree
        closed = tree.rule == "call" and self._kinds[first_word(tree)] == "CALLEE"
        return self._last_word(tree.children[-1]) + closed


def expression_of(parsed: ParsedLines, place: int) -> LExpression | None:
    """What a phrase works out."""
    phrase = parsed.phrases[place]
    if phrase.kind in (PhraseKind.ASSIGNMENT, PhraseKind.WRITE) and isinstance(phrase.tree, Node):
        return LExpression(parsed, place, phrase.tree.children[-1])
    return (
        LExpression(parsed, place, phrase.tree)
        if phrase.kind in EXPRESSIONS and phrase.tree is not None
        else None
    )


def expressions_in(parsed: ParsedLines, places: range) -> Iterator[LExpression]:
    return filter(None, (expression_of(parsed, place) for place in places))


def place_at(parsed: ParsedLines, selection: Selection) -> int | None:
    """The phrase that holds the selection. A cursor in the margin counts for the line's first."""
    places = parsed.places_meeting(selection.span)
    holding = [place for place in places[:200] if selection.lies_in(parsed.span(place))]
    if not holding and places and selection.is_cursor and selection.span.end < parsed.span(places[0]).start:
        return places[0]
    return holding[-1] if holding else None


def expression_at(parsed: ParsedLines, selection: Selection) -> LExpression | None:
    """The smallest that holds the selection."""
    place = place_at(parsed, selection)
    if place is None or place <= parsed.body_at(place).arrow:
        return None
    found, inner = None, expression_of(parsed, place)
    while inner and selection.lies_in(inner.span):
        found, operands = inner, inner.operands()
        inner = next((each for each in operands if selection.lies_in(each.span)), None)
    if found and found.rule in CHAINS:
        count = 1 + sum(each.span.end < selection.span.end for each in operands)
        return found.beginning(max(count, 2)) if max(count, 2) < len(operands) else found
    return found


def replace_all(replacements: list[tuple[LExpression, Replacement]]) -> list[Edit]:
    """Parentheses are added where they are needed, also to a call that had none."""
    edits = []
    bare_calls: dict[Span, LExpression] = {}
    for old, new in replacements:
        refuse_crowded(old.parsed, old.place)
        outer, text, source = old.parent, new.text, old.parsed.source
        if outer and outer.tightness == BARE_CALL:
            is_function = any(text == heading[0] for heading in old.parsed.headings[1:])
            if new.tightness < ATOM or text.endswith(")") or is_function:
                bare_calls[outer.span] = outer
        elif outer and _needs_parentheses(old, outer, new):
            text = f"({text})"
        start, end = old.span
        before = " " * (source.text[start - 1 : start].isalnum() and text[0].isalnum())
        after = " " * (source.text[end : end + 1].isalnum() and text[-1].isalnum())
        edits.append(Edit(old.span, before + text + after))
    return [*edits, *(edit for call in bare_calls.values() for edit in parenthesised(call))]


def parenthesised(call: LExpression) -> list[Edit]:
    """Edits that turn `f a b` into `f(a, b)`."""
    edits: list[Edit] = []
    done = call.span.start + len(call.word)
    for argument in call.operands():
        edits.append(Edit(Span(done, argument.span.start), ", " if edits else "("))
        done = argument.span.end
    return [*edits, insertion(done, ")")]


def refuse_crowded(parsed: ParsedLines, place: int) -> None:
    """Nothing separates statements, so a changed expression could run into a neighbour."""
    for first in (place - 1, place):
        is_open = first >= 0 and parsed.kind_at(first + 1) in EXPRESSIONS and expression_of(parsed, first)
        if is_open and parsed.line_of(first) == parsed.line_of(first + 1):
            where = on_line(parsed.source, parsed.span(first).end)
            raise CannotRefactor(f"the statements {where} would run into each other; give each a line")
    if parsed.kind_at(place) in EXPRESSIONS and parsed.kind_at(place + 1) is PhraseKind.HEADING:
        raise CannotRefactor("the statement could run into the declaration that follows it")


def _needs_parentheses(old: LExpression, outer: LExpression, new: Replacement) -> bool:
    if outer.rule == "negation":
        # The literal `-0` is 0.0, whereas the negative of a zero is -0.0.
        return new.tightness < BARE_CALL or not new.text.strip("0.")
    return outer.rule in CHAINS and new.tightness < outer.tightness + bool(old.index_in_parent)
