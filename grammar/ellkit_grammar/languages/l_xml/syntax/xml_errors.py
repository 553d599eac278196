"""The errors of text that is not well-formed XML, which the scanner puts into words as it meets them."""

import re

from ellkit_grammar.kit.limits import MAX_NESTING, MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.suggestions import nearest, pasted_character
from ellkit_grammar.languages.l_xml import codes
from ellkit_grammar.languages.l_xml.codes import (
    BAD_ENTITY,
    ILLEGAL_CHARACTER,
    MISMATCHED_TAG,
    UNESCAPED_CHARACTER,
)
from ellkit_grammar.languages.l_xml.syntax.entities import PREDEFINED
from ellkit_grammar.languages.l_xml.vocabulary import ELEMENTS
from ellkit_grammar.problems import Fix, Problem, Related, listed, quoted, replacing
from ellkit_grammar.text import Edit, Location, Source, Span


class GiveUp(Exception):
    """The rest of the file is not worth scanning."""


def tagged(tag: str) -> str:
    return quoted(f"<{tag}>")


class XmlErrors:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.problems: list[Problem] = []
        self.count = 0

    def add(self, problem: Problem) -> None:
        self.count += 1
        if self.count <= MAX_PROBLEMS_PER_FILE:
            self.problems.append(problem)

    def too_deep(self, span: Span) -> None:
        message = f"elements are nested more than {MAX_NESTING} levels deep"
        self.add(Problem(codes.TOO_DEEP, span, message, "move the inner part into a function"))
        raise GiveUp

    def syntax(self, span: Span, message: str, help: str = "", mended: str | None = None) -> None:
        fixes = tuple if mended is None else replacing(span, mended)
        self.add(pasted_character(self.source, [span]) or Problem(codes.SYNTAX, span, message, help, fixes))

    def refused_by_libxml(self, offset: int, reason: str) -> None:
        reason = reason.strip().partition("\n")[0].partition(", see xml")[0].rstrip(".")
        if reason[1:2].islower():
            reason = reason[0].lower() + reason[1:]
        span = Span(offset, min(offset + 1, self.source.line_span(self.source.line_of(offset)).end))
        span = Span(min(span), span.end)
        problem = Problem(codes.SYNTAX, span, f"this is not well-formed XML: {reason}")
        self.add(pasted_character(self.source, [span]) or problem)

    def mismatched(self, opened: str, start_tag: Span, closed: str, end_tag: Span) -> None:
        message = f"{tagged('/' + closed)} does not match {tagged(opened)}"
        if opened not in ELEMENTS and closed in ELEMENTS:
            help = f"change the start tag to {tagged(closed)}"
            related = Related(Location(self.source, end_tag), "the end tag is here")
            self.add(Problem(MISMATCHED_TAG, start_tag, message, help, related=(related,)))
        else:
            help, fixes = f"close it with {tagged('/' + opened)}", replacing(end_tag, f"</{opened}>")
            related = Related(Location(self.source, start_tag), f"{tagged(opened)} is opened here")
            self.add(Problem(MISMATCHED_TAG, end_tag, message, help, fixes, (related,)))

    def unmatched(self, tag: str, span: Span) -> None:
        message = f"{tagged('/' + tag)} has no start tag"
        help = f"remove it, or add {tagged(tag)} before it"
        self.add(Problem(codes.UNMATCHED_CLOSER, span, message, help))

    def missing_slash(self, tag: str, span: Span) -> None:
        message = f"this opens another {tagged(tag)} where the first should end"
        help = f"an end tag has a slash: {tagged('/' + tag)}"
        self.add(Problem(codes.UNCLOSED_BLOCK, span, message, help, replacing(span, f"</{tag}>")))

    def unclosed(self, missing: list[tuple[str, Span, int]]) -> None:
        """`missing` has the tag, the start tag and the likely end of each element, innermost first."""
        by_end: dict[int, list[tuple[str, Span]]] = {}
        for tag, start_tag, end in missing:
            by_end.setdefault(end, []).append((tag, start_tag))
        for end in sorted(by_end):
            self.add(self._unclosed(by_end, end))

    def _closing(self, elements: list[tuple[str, Span]], end: int) -> Edit:
        source, closers = self.source, ""
        for tag, start_tag in elements:
            own_line = source.line_of(start_tag.start) != source.line_of(end)
            closers += (source.newline + source.indentation(start_tag.start)) * own_line + f"</{tag}>"
        return Edit(Span(end, end), closers)

    def _unclosed(self, by_end: dict[int, list[tuple[str, Span]]], end: int) -> Problem:
        source, elements = self.source, by_end[end]
        tag, start_tag = elements[0]

        def fixes() -> list[Fix]:
            # Another open element of this name might take the end tag, so those are closed too.
            alike = [at for at in sorted(by_end) if any(name == tag for name, _ in by_end[at])]
            return [Fix(f"Close {tagged(tag)}", tuple(self._closing(by_end[at], at) for at in alike))]

        message = f"this {tagged(tag)} is never closed"
        closers = [tagged("/" + name) for name, _ in elements[:4]] + ["more"] * (len(elements) > 4)
        help = f"add {listed(closers, 'and')} after its content, which ends on line {source.line_of(end) + 1}"
        return Problem(codes.UNCLOSED_BLOCK, start_tag, message, help, fixes)

    def unclosed_text(self, what: str, opener: Span, closer: str) -> None:
        self.add(Problem(codes.UNCLOSED_TEXT, opener, f"this {what} never ends", f"end it with `{closer}`"))

    def bare_angle(self, offset: int) -> None:
        self.unescaped(Span(offset, offset + 1), "&lt;")

    def unescaped(self, span: Span, escape: str) -> None:
        message = f"{quoted(self.source[span])} cannot stand for itself in XML"
        self.add(Problem(UNESCAPED_CHARACTER, span, message, f"write `{escape}`", replacing(span, escape)))

    def illegal_character(self, span: Span, number: int) -> None:
        message = f"XML does not allow the character U+{number:04X}"
        if number > 0x10FFFF:
            message = "no character has so large a number"
        help = f"to print it, put `<int>{number}</int>` in `c` and call `putc`" if number < 32 else ""
        self.add(Problem(ILLEGAL_CHARACTER, span, message, help))

    def bad_entity(self, span: Span, message: str, declared: dict[str, str | None]) -> None:
        from html.entities import name2codepoint

        name = self.source[span][1:-1]
        if name in declared:
            self.add(Problem(BAD_ENTITY, span, message))
            return
        if name in name2codepoint:
            meant, help = f"&#{name2codepoint[name]};", "XML lacks HTML's entities; write"
        elif guess := nearest(name, [*PREDEFINED, *declared]):
            meant, help = f"&{guess};", "perhaps you meant"
        else:
            meant, help = f"&amp;{name};", "for the text itself, write"
        self.add(Problem(BAD_ENTITY, span, message, f"{help} {quoted(meant)}", replacing(span, meant)))

    def broken_tag(self, span: Span, slash: str, tag: str) -> None:
        written = self.source[span]
        if not written.endswith(">"):
            self.syntax(
                span, f"the tag {quoted(written)} is not finished", "end it with `>`", f"<{slash}{tag}>"
            )
        elif re.match(r"</?[ \t]", written):
            self.syntax(span, "a tag cannot have a space before its name", "", f"<{slash}{tag}>")
        elif slash:
            self.syntax(span, "an end tag holds nothing but its name", "", f"</{tag}>")
        else:
            help = 'after its name, a start tag holds only attributes such as `note="text"`'
            self.syntax(span, f"this {tagged(tag)} tag is not well formed", help)
