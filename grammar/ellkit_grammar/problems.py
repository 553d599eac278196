"""What is wrong with a program, in words for its author."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from ellkit_grammar.text import Edit, Location, Span

Severity = Literal["error", "warning", "info", "hint"]


class Code(NamedTuple):
    """A kind of problem. Its name is stable: users write it in ellkit.toml and in comments.

    An error stops a program from starting. What can only fail when reached is a warning, however certain.
    A warning is right nearly always; a doubtful one is a hint.
    """

    name: str
    severity: Severity
    syntax: bool = False  # the file's structure is unknown, so the formatter leaves it alone
    unnecessary: bool = False  # editors fade the text


class Fix(NamedTuple):
    """Edits to the problem's own file that remove the problem.

    A `guess` makes something up, such as a declaration, so it is never applied without being chosen.
    """

    title: str
    edits: tuple[Edit, ...]
    guess: bool = False


class Related(NamedTuple):
    location: Location
    message: str


class Problem(NamedTuple):
    """`message` and `help` are plain text in rustc's style: lower case, no full stop, `names` in backticks.

    `fixes` is called only when an editor asks, so it may be slow. `hides_name` marks a broken declaration,
    which may be why a name is unknown elsewhere.
    """

    code: Code
    span: Span
    message: str
    help: str = ""
    fixes: Callable[[], Iterable[Fix]] = tuple
    related: tuple[Related, ...] = ()
    hides_name: bool = False


def replacing(span: Span, text: str, title: str = "", guess: bool = False) -> Callable[[], Iterable[Fix]]:
    """The `fixes` of a problem that one replacement mends."""
    return lambda: [Fix(title or f"Change to {quoted(text)}", (Edit(span, text),), guess)]


def quoted(text: str, limit: int = 60) -> str:
    """A piece of the user's program, made fit for a one-line message."""
    shortened = text if len(text) <= limit else text[: limit - 1] + "…"
    visible = (c if c.isprintable() else c.encode("unicode_escape").decode() for c in shortened)
    return f"`{''.join(visible)}`"


def listed(words: Iterable[str], conjunction: str = "or") -> str:
    """`a, b or c`."""
    *first, last = words
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"
