"""A file's warnings and hints: those of its bodies, and those that need the whole program."""

from collections.abc import Iterator
from functools import partial, reduce
from itertools import chain
from operator import and_

from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.binder import Outline, Place, Reading
from ellkit_grammar.languages.ldpl.bodies import Body
from ellkit_grammar.languages.ldpl.diagnostics import fixes
from ellkit_grammar.languages.ldpl.diagnostics.body_checks import (
    BodyReview,
    Finding,
    header_releases,
    review_body,
)
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.releases import EVERY, describe, releases
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.problems import Fix, Problem, quoted
from ellkit_grammar.text import Span


def warnings(file: LdplFile) -> Iterator[Problem]:
    program, outline = file.program, file.outline
    reviews = {each: _reviews(program, each) for each in program.outlines}
    everything = [review for found in reviews.values() for _, _, review in found]
    found = [(start, finding) for start, _, review in reviews[outline] for finding in review.findings]
    if any(review.parallel for review in everything):
        # Another thread may be meant to change what a loop waits for.
        endless = codes.ENDLESS_LOOP, codes.LOOP_WITHOUT_EXIT
        found = [(start, finding) for start, finding in found if finding.problem.code not in endless]
    for start, finding in found:
        if finding.problem.code.severity == "warning":
            yield _placed(outline, start, finding)
    yield from _forgotten_ends(outline)
    if not program.incomplete:
        yield from _unused_in_bodies(program, outline, reviews[outline])
        yield from _unused_globals(program, outline, everything)
    for start, _, review in reviews[outline]:
        yield from (_hiding(file, start + at) for at in review.hiding)
    if not reduce(and_, {review.releases for _, _, review in reviews[outline]}, _header_releases(outline)):
        yield from _mixed_releases(outline)
    yield from (
        _placed(outline, start, each) for start, each in found if each.problem.code.severity != "warning"
    )


def _reviews(program: Reading, outline: Outline) -> list[tuple[int, Body, BodyReview]]:
    if outline.main.review is None:
        outline.main.review = review_body(outline.main, _entered(program, outline))
    found: list[tuple[int, Body, BodyReview]] = [(0, outline.main, outline.main.review)]
    for start, sub in outline.subs:
        if sub.review is None:
            sub.review = review_body(sub)
        found.append((start, sub, sub.review))
    return found


def _entered(program: Reading, outline: Outline) -> set[str]:
    """The labels of a main body that other files jump to."""
    jumps = (
        name for other in program.outlines if other is not outline for _, name in other.main.structure.gotos
    )
    return outline.main.structure.labels.keys() & jumps


def _placed(outline: Outline, start: int, finding: Finding) -> Problem:
    span = finding.problem.span.shifted(outline.source.line_starts[start + finding.line])
    if finding.last >= 0:
        span = Span(span.start, outline.extent(start + finding.last).end)
    return finding.problem._replace(span=span)


def _forgotten_ends(outline: Outline) -> Iterator[Problem]:
    if roles.END_SUB in outline.layout:
        for start, sub in outline.subs:
            if sub.ending == "return":
                last = start + len(sub.lines) - 1
                message = (
                    f"{quoted(sub.spelling)} ends at a RETURN, though others here end with END SUB-PROCEDURE"
                )
                way_out = f"what follows line {last + 1} is part of the main body"
                fix = partial(fixes.add_line_below, outline, last, "END SUB-PROCEDURE", start)
                yield Problem(codes.FORGOTTEN_END, outline.extent(start), message, way_out, fix)


def _unused(outline: Outline, index: int, word: int, noun: str, last: int | None = None) -> Problem:
    name = quoted(outline.lines[index].words[word])

    def removal() -> list[Fix]:
        return [Fix(f"Remove the {noun} {name}", (fixes.line_removal(outline, index, last or index),))]

    return Problem(
        codes.UNUSED_NAME, outline.spans(index)[word], f"the {noun} {name} is never used", "", removal
    )


def _unused_in_bodies(
    program: Reading, outline: Outline, reviews: list[tuple[int, Body, BodyReview]]
) -> Iterator[Problem]:
    for start, body, review in reviews:
        if review.unused_locals:
            yield from (
                _unused(outline, start + at, 0, "variable") for at in review.unused_locals if not body.slips
            )
        if body.structure.labels and not body.slips:
            targets = {name for _, name in body.structure.gotos}
            targets |= _entered(program, outline) if body is outline.main else set()
            yield from (
                _unused(outline, start + at, 1, "label")
                for name, at in body.structure.labels.items()
                if name not in targets
            )


def _unused_globals(program: Reading, outline: Outline, reviews: list[BodyReview]) -> Iterator[Problem]:
    """An included file serves other programs too, as does one with sub-procedures but no main body."""
    is_library = outline.subs and set(outline.main.structure.flows) <= {"", "sub", "create"}
    if is_library or outline is not program.outlines[-1]:
        return
    variables = outline.sections.variables
    unused = set(variables).difference(*[review.globals for review in reviews])
    flawed = {line for slip in outline.slips for line in (slip.line, slip.other)}
    for index in sorted(variables[name] for name in unused):
        if index < outline.first and index not in flawed and "EXTERNAL" not in outline.lines[index].keys[2:]:
            yield _unused(outline, index, 0, "variable")
    called = set(chain.from_iterable([review.called for review in reviews]))
    for start, sub in outline.subs:
        if sub.name not in called and sub.name and sub.ending and not sub.external:
            yield _unused(outline, start, sub.name_at, "sub-procedure", start + len(sub.lines) - 1)


def _hiding(file: LdplFile, index: int) -> Problem:
    line = file.outline.lines[index]
    hidden = file.program.global_named(line.keys[0], file.outline)
    message = f"{quoted(line.words[0])} hides the global variable of that name"
    way_out = "this sub-procedure cannot reach the global one; rename either"
    note = hidden.note("the global variable") if hidden else ()
    return Problem(codes.HIDDEN_GLOBAL, file.outline.spans(index)[0], message, way_out, related=note)


def _header_releases(outline: Outline) -> int:
    if roles.PROCEDURE not in outline.sections.headers:
        return EVERY
    return releases("-5.1" if outline.lines[outline.first - 1].keys == ("PROCEDURE:",) else "5.2")


def _mixed_releases(outline: Outline) -> Iterator[Problem]:
    """Marks the first line with which no single release accepts the file any more."""
    demands = {max(outline.first - 1, 0): _header_releases(outline)}
    bodies: list[tuple[int, Body]] = [(0, outline.main), *outline.subs]
    for start, body in bodies:
        for at, statement in enumerate(body.statements, start):
            if statement.review and statement.review.releases != EVERY:
                demands[at] = statement.review.releases
    demands |= {start: header_releases(sub) for start, sub in outline.subs}
    remaining = EVERY
    for index in sorted(demands):
        remaining &= demands[index]
        if not remaining:
            rivals = [at for at in demands if at < index and not demands[at] & demands[index]]
            note = (
                Place(outline, min(rivals)).note(f"this is in {describe(demands[min(rivals)])}")
                if rivals
                else ()
            )
            message = f"this form is in {describe(demands[index])}, unlike what comes before it"
            way_out = "ellkit runs the mixture, but no single release of the original compiler does"
            yield Problem(codes.MIXED_RELEASES, outline.extent(index), message, way_out, related=note)
            return
