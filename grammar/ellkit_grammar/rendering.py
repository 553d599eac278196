"""Writes problems as text: where each is, its source line with the span marked, and how to mend it."""

from collections.abc import Callable, Iterable
from unicodedata import combining, east_asian_width

from ellkit_grammar.analysis import Analysis
from ellkit_grammar.problems import Problem
from ellkit_grammar.text import Location, Source

#: Colours a text for a role: a severity, "strong" or "margin".
Paint = Callable[[str, str], str]

_CONTEXT = 80


def plain(text: str, role: str) -> str:
    return text


def place(location: Location) -> str:
    """`FILE:LINE:COL`, counted from 1."""
    line, column = location.source.position(location.span.start)
    return f"{location.source.shown}:{line + 1}:{column + 1}"


def render_problem(source: Source, problem: Problem, paint: Paint = plain, severity: str = "") -> str:
    """Several lines, each with its ending. The first is `FILE:LINE:COL: SEVERITY: MESSAGE [CODE]`."""
    message = f"{problem.message} [{problem.code.name}]"
    lines = [
        render_message(Location(source, problem.span), severity or problem.code.severity, message, paint)
    ]
    lines += [f"  {paint('note', 'strong')}: {place(where)}: {note}\n" for where, note in problem.related]
    if problem.help:
        lines.append(f"  {paint('help', 'strong')}: {problem.help}\n")
    return "".join(lines)


def render_errors(analysis: Analysis, paint: Paint = plain) -> str:
    """All that keeps a program from starting; empty if nothing does."""
    return render_as_errors(analysis.errors(), paint)


def render_as_errors(errors: Iterable[tuple[Source, Problem]], paint: Paint = plain) -> str:
    return "\n".join(render_problem(source, problem, paint, "error") for source, problem in errors)


def render_message(location: Location, severity: str, message: str, paint: Paint = plain) -> str:
    source, span = location
    line, column = source.position(span.start)
    text = source.line_text(line)
    end = min(column + span.end - span.start, len(text), column + 2 * _CONTEXT)
    before = "…" * (column > _CONTEXT) + _visible(text[max(column - _CONTEXT, 0) : column])
    marked = _visible(text[column:end])
    after = _visible(text[end : end + _CONTEXT]) + "…" * (len(text) > end + _CONTEXT)
    number = f" {line + 1}"
    return (
        f"{paint(place(location) + ':', 'strong')} {paint(severity + ':', severity)} {_visible(message)}\n"
        f"{paint(number + ' |', 'margin')} {(before + marked + after).rstrip()}\n"
        f"{paint(' ' * len(number) + ' |', 'margin')} {' ' * display_width(before)}"
        f"{paint('^' * max(display_width(marked), 1), severity)}\n"
    )


def _visible(text: str) -> str:
    """Control characters in a program must not act on the terminal."""
    return "".join(c if c.isprintable() else "    " if c == "\t" else "·" for c in text)


def display_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
