"""Guesses at what the author meant: near names, and characters that a word processor swapped."""

from collections.abc import Iterable

from ellkit_grammar.kit.codes import PASTED_CHARACTER
from ellkit_grammar.problems import Code, Fix, Problem, quoted, replacing
from ellkit_grammar.text import Edit, Source, Span

PASTED_CHARACTERS = {
    "\u201c": ("a curly quote", '"'),
    "\u201d": ("a curly quote", '"'),
    "\u201e": ("a curly quote", '"'),
    "\u2018": ("a curly quote", "'"),
    "\u2019": ("a curly quote", "'"),
    "\u00a0": ("a no-break space", " "),
    "\u202f": ("a narrow no-break space", " "),
    "\u2007": ("a figure space", " "),
    "\u2009": ("a thin space", " "),
    "\u3000": ("an ideographic space", " "),
    "\u200b": ("a zero-width space", ""),
    "\ufeff": ("a stray byte-order mark", ""),
    "\u2013": ("an en dash", "-"),
    "\u2014": ("an em dash", "-"),
    "\u2212": ("a typographic minus", "-"),
}


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that a slip of the fingers, or of letter case, would turn into `name`."""
    wanted = name.casefold()
    allowed = 0 if not 1 < len(wanted) <= 64 else 1 if len(wanted) < 6 else 2
    best = None
    for candidate in candidates:
        if abs(len(candidate) - len(wanted)) > allowed or candidate == name:
            continue
        distance = edit_distance(wanted, candidate.casefold(), allowed)
        if distance == 0:
            return candidate
        if distance is not None:
            best, allowed = candidate, distance - 1
    return best


def edit_distance(left: str, right: str, most: int) -> int | None:
    """The insertions, deletions, changes and swaps that turn one text into the other, if `most` will do."""
    if abs(len(left) - len(right)) > most or len(set(left).symmetric_difference(right)) > 2 * most:
        return None
    return next((edits for edits in range(most + 1) if _within(left, right, edits)), None)


def _within(left: str, right: str, edits: int) -> bool:
    if edits == 0 or left == right:
        return left == right
    same = 0
    for a, b in zip(left, right, strict=False):
        if a != b:
            break
        same += 1
    left, right = left[same:], right[same:]
    return (
        _within(left[1:], right[1:], edits - 1)
        or _within(left[1:], right, edits - 1)
        or _within(left, right[1:], edits - 1)
        or (left[:2] == right[1::-1] and _within(left[2:], right[2:], edits - 1))
    )


def misspelt(
    code: Code, span: Span, message: str, name: str, candidates: Iterable[str], otherwise: str = ""
) -> Problem:
    """A problem that offers the nearest candidate for `name`, or else the help `otherwise`."""
    guess = nearest(name, candidates)
    if guess is None:
        return Problem(code, span, message, otherwise)
    return Problem(code, span, message, f"did you mean {quoted(guess)}?", replacing(span, guess))


def pasted_character(source: Source, spans: Iterable[Span]) -> Problem | None:
    """Blame the look-alike characters, if any, in the given parts of a statement that is known to be broken.

    The caller leaves out comments and proper text literals, where such characters are meant.
    """
    found = [
        offset
        for span in spans
        if not source[span].isascii()
        for offset in range(*span)
        if source.text[offset] in PASTED_CHARACTERS
    ]
    if not found:
        return None
    character = source.text[found[0]]
    name, plain = PASTED_CHARACTERS[character]
    edits = tuple(Edit(Span(at, at + 1), PASTED_CHARACTERS[source.text[at]][1]) for at in found)
    return Problem(
        PASTED_CHARACTER,
        edits[0].span,
        f"this is {name} (U+{ord(character):04X}), as pasted from a web page or word processor",
        "remove it" if not plain else f"type a plain {'space' if plain == ' ' else quoted(plain)} instead",
        lambda: [Fix("Replace with plain characters", edits)],
    )
