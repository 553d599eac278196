"""Leaves out the errors that only follow from another, so that one slip is shown once.

Each language's recovery avoids most of them. The rules here hold in any language. They never leave a file
that has errors with none, and what they hide shows once the error that hid it is mended.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby, islice

from ellkit_grammar.facts import Symbol
from ellkit_grammar.kit import codes
from ellkit_grammar.kit.suggestions import edit_distance
from ellkit_grammar.problems import Problem, Related, counted, quoted, replacing
from ellkit_grammar.text import Location, Source

_CAUSES = (codes.PASTED_CHARACTER, codes.UNCLOSED_TEXT)
_EFFECTS = (codes.UNCLOSED_BLOCK, codes.UNMATCHED_CLOSER)
_MOST_NAMES_TRACED = 5
_LONGEST_LINE = 200  # a longer one is many statements, and may hold many slips
_WORD = re.compile(r"""[^\s|;.:,()"]+""")

_SymbolsNamed = Callable[[Callable[[str], bool]], Iterable[Symbol]]


def without_cascades(source: Source, errors: Iterable[Problem], symbols: _SymbolsNamed) -> list[Problem]:
    """In source order."""
    errors = sorted(errors, key=lambda problem: problem.span)
    if len(errors) < 2:
        return errors
    kept: list[Problem] = []
    uses: dict[str, list[Problem]] = {}
    broken: list[tuple[str, bool]] = []
    for line, group in groupby(errors, lambda problem: source.line_of(problem.span.start)):
        found, text = list(group), source.lines[line]
        if len(text) <= _LONGEST_LINE and any(map(_breaks_line, found)):
            kept.append(min(found, key=_remoteness))
            broken.append((text, any(problem.hides_name for problem in found)))
            continue
        for problem in found:
            is_name = problem.code == codes.UNKNOWN_NAME
            (uses.setdefault(source[problem.span].casefold(), []) if is_name else kept).append(problem)
    for text, hides_name in broken:
        _excuse(uses, text, hides_name)
    return sorted([*kept, *_traced(source, uses, symbols)], key=lambda problem: problem.span)


def _traced(source: Source, uses: dict[str, list[Problem]], symbols: _SymbolsNamed) -> Iterator[Problem]:
    """A name is seldom misspelt twice in the same way, so then the slip is looked for in its declaration."""
    repeated = [name for name, found in uses.items() if len(found) > 1][:_MOST_NAMES_TRACED]
    for name, found in uses.items():
        symbol = _misspelt_declaration(source, name, symbols) if name in repeated else None
        yield from [_at_declaration(source, symbol, found)] if symbol else found


def _breaks_line(problem: Problem) -> bool:
    return problem.code.syntax or problem.hides_name


def _remoteness(problem: Problem) -> int:
    """Of the errors on a line, the first that is least likely to follow from another is shown."""
    return 0 if problem.code in _CAUSES else 2 if problem.code in _EFFECTS else 1


def _excuse(uses: dict[str, list[Problem]], line: str, hides_name: bool) -> None:
    """Forget the unknown names that a broken line may have been meant to declare."""
    written = uses.keys() & _WORD.findall(line.casefold())
    if hides_name and uses and not written:
        written = {max(uses, key=lambda name: len(uses[name]))}
    for name in written:
        del uses[name]


def _misspelt_declaration(source: Source, name: str, symbols: _SymbolsNamed) -> Symbol | None:
    """A declaration of nearly this name, which nothing uses."""
    # One slip leaves at least one of these as it was.
    head, tail = name[: len(name) // 2], name[len(name) // 2 + 1 :]

    def is_near(spelling: str) -> bool:
        spelt = spelling.casefold()
        if len(name) > 2 and spelt != name and spelt.startswith(name):
            return True
        return (spelt.startswith(head) or spelt.endswith(tail)) and bool(edit_distance(name, spelt, 1))

    lowered = source.text.lower()
    declared = (symbol for symbol in symbols(is_near) if not symbol.predeclared)
    return next((each for each in declared if _occurs_once(source[each.span].lower(), lowered)), None)


def _occurs_once(word: str, text: str) -> bool:
    """The word comes first in the pattern, since only then is a long text searched quickly."""
    mention = rf"{re.escape(word)}(?![\w-])(?<![\w-]{re.escape(word)})"
    return len(list(islice(re.finditer(mention, text), 2))) == 1


def _at_declaration(source: Source, symbol: Symbol, uses: Sequence[Problem]) -> Problem:
    name = source[uses[0].span]
    return Problem(
        codes.UNKNOWN_NAME,
        symbol.span,
        f"this declares {quoted(symbol.name)}, but {counted(len(uses), 'use')} call for {quoted(name)}",
        f"did you mean {quoted(name)}?",
        lambda: [*replacing(symbol.span, name)(), *(fix for fix in uses[0].fixes() if fix.guess)],
        tuple(Related(Location(source, use.span), use.message) for use in uses[:10]),
    )
