"""With no release chosen: the hint for a file that no single release accepts, and its cures."""

from collections.abc import Iterator
from functools import reduce
from operator import and_

from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.binder import BoundFile, BoundProgram, FileLine
from ellkit_grammar.languages.ldpl.bodies import SubEnding
from ellkit_grammar.languages.ldpl.diagnostics.body_checks import header_releases
from ellkit_grammar.languages.ldpl.diagnostics.equivalents import rewrites
from ellkit_grammar.languages.ldpl.diagnostics.line_checks import review_statements, statement_releases
from ellkit_grammar.languages.ldpl.releases import EVERY, describe, releases
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole
from ellkit_grammar.languages.ldpl.vocabulary import entry_of
from ellkit_grammar.problems import Fix, Problem, quoted
from ellkit_grammar.text import Edit

_HEADERS = {"PROCEDURE:": releases("-5.1"), "PROCEDURE": releases("5.2")}


def _header_releases(bound: BoundFile) -> int:
    if LineRole.PROCEDURE not in bound.sections.headers:
        return EVERY
    return _HEADERS.get(" ".join(bound.lines[bound.first - 1].keys), _HEADERS["PROCEDURE"])


def mixed_releases(program: BoundProgram, bound: BoundFile, of_bodies: set[int]) -> Iterator[Problem]:
    """Marks the first line with which no single release accepts the file any more.

    A file that could not be read may create the statements that seem to come from another release.
    """
    if program.release or program.incomplete or reduce(and_, of_bodies, _header_releases(bound)):
        return
    demands = {max(bound.first - 1, 0): _header_releases(bound)}
    for start, body in bound.bodies():
        for at, review in enumerate(review_statements(body), start):
            if review.releases != EVERY:
                demands[at] = review.releases
    demands |= {start: header_releases(sub) for start, sub in bound.subs}
    earlier: dict[int, int] = {}
    remaining = EVERY
    for index in sorted(demands):
        if not remaining & demands[index]:
            yield _mixture(bound, index, demands[index], earlier)
            return
        remaining &= demands[index]
        earlier[index] = demands[index]


def _mixture(bound: BoundFile, index: int, wanted: int, earlier: dict[int, int]) -> Problem:
    rivals = [at for at, found in earlier.items() if not found & wanted]
    # Where only several lines together rule the form out, the last of them to narrow the choice is named.
    left = wanted
    rival = rivals[0] if rivals else next(at for at, found in earlier.items() if not (left := left & found))
    others = reduce(and_, (found for at, found in earlier.items() if at != rival), wanted)
    cures = [
        (at, fix)
        for at, allowed in ((rival, others), (index, reduce(and_, earlier.values())))
        if (fix := _cure(bound, at, allowed))
    ]
    message = (
        f"{_named(bound, index)} is in {describe(wanted)}, "
        f"but {_named(bound, rival)} on line {rival + 1} is in {describe(earlier[rival])}"
    )
    steps = [f"{fix.title[0].lower()}{fix.title[1:]} on line {at + 1}" for at, fix in cures]
    cure = ", or ".join(steps) or "do without one of them"
    way_out = f"ellkit runs the mixture, but no release of the original compiler does; {cure}"
    note = FileLine(bound, rival).note(f"this is in {describe(earlier[rival])}")
    return Problem(
        codes.MIXED_RELEASES, bound.extent(index), message, way_out, lambda: [fix for _, fix in cures], note
    )


def _named(bound: BoundFile, index: int) -> str:
    line, statement = bound.lines[index], bound.statement_at(index)
    if statement.form and statement_releases(line, statement) == statement.form.releases:
        return quoted(entry_of(statement.form).label)
    found = bound.sub_at(index)
    if found and found[0] == index and found[1].ending == SubEnding.RETURN:
        return "a sub-procedure that RETURN closes"
    if found and found[0] == index:
        return "a sub-procedure with sections" if found[1].sections.headers else quoted(line.keys[0])
    return quoted(" ".join(line.words))


def _cure(bound: BoundFile, index: int, allowed: int) -> Fix | None:
    """A change to one line after which one of the `allowed` releases accepts it."""
    if bound.lines[index].role == LineRole.PROCEDURE:
        for header, found in _HEADERS.items():
            if found & allowed:
                title = "Write PROCEDURE with a colon" if ":" in header else "Drop the colon after PROCEDURE"
                return Fix(title, (Edit(bound.extent(index), bound.cased(header)),))
    for rewrite in rewrites(bound, index):
        if reduce(and_, map(statement_releases, rewrite.lines, rewrite.statements), allowed):
            return rewrite.fix(bound, index)
    return None
