"""A file's warnings and hints: those of its bodies, and those that need the whole program."""

from collections.abc import Iterator
from functools import partial
from itertools import chain

from ellkit_grammar.kit.checks import unused_name
from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.binder import BoundFile, BoundProgram
from ellkit_grammar.languages.ldpl.bodies import Body, SubEnding
from ellkit_grammar.languages.ldpl.diagnostics import fixes
from ellkit_grammar.languages.ldpl.diagnostics.body_checks import BodyReview, review_body
from ellkit_grammar.languages.ldpl.diagnostics.mixed_releases import mixed_releases
from ellkit_grammar.languages.ldpl.diagnostics.name_checks import name_problems
from ellkit_grammar.languages.ldpl.diagnostics.threads import Threads
from ellkit_grammar.languages.ldpl.differences import ARITHMETIC
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.releases import Release
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole
from ellkit_grammar.languages.ldpl.syntax.statements import Flow
from ellkit_grammar.problems import Fix, Problem, quoted
from ellkit_grammar.text import Span


def warnings(file: LdplFile) -> Iterator[Problem]:
    program, bound = file.program, file.bound
    reviews = {each: _reviews(program, each) for each in program.files}
    everything = [review for found in reviews.values() for _, _, review in found]
    found = [
        (start, lines, holding)
        for start, _, review in reviews[bound]
        for lines, problem in review.problems
        if (holding := _in_release(problem, program.release))
    ]
    if program.has_threads:
        yield from (each for each in Threads(program).problems(bound) if each.code.severity != "error")
        # Another thread may be meant to change what a loop waits for.
        found = [each for each in found if each[-1].code not in (codes.ENDLESS_LOOP, codes.LOOP_WITHOUT_EXIT)]
    yield from (_placed(bound, *each) for each in found if each[-1].code.severity == "warning")
    yield from _forgotten_ends(bound)
    if not program.incomplete:
        yield from _unused_in_bodies(program, bound, reviews[bound])
        yield from _unused_globals(program, bound, everything)
    yield from name_problems(file, everything)
    yield from mixed_releases(program, bound, {review.releases for _, _, review in reviews[bound]})
    yield from (_placed(bound, *each) for each in found if each[-1].code.severity != "warning")


def _reviews(program: BoundProgram, bound: BoundFile) -> list[tuple[int, Body, BodyReview]]:
    main = review_body(bound.main, _entered(program, bound))
    return [(0, bound.main, main), *[(start, sub, review_body(sub)) for start, sub in bound.subs]]


def _entered(program: BoundProgram, bound: BoundFile) -> set[str]:
    """The labels of a main body that other files jump to."""
    jumps = (name for other in program.files if other is not bound for _, name in other.main.structure.gotos)
    return bound.main.structure.labels.keys() & jumps


def _placed(bound: BoundFile, start: int, lines: range, problem: Problem) -> Problem:
    span = problem.span.shifted(bound.source.line_starts[start + lines[0]])
    if len(lines) > 1:
        span = Span(span.start, bound.extent(start + lines[-1]).end)
    return problem._replace(span=span)


def _forgotten_ends(bound: BoundFile) -> Iterator[Problem]:
    if LineRole.END_SUB in bound.layout:
        for start, sub in bound.subs:
            if sub.ending == SubEnding.RETURN:
                last = start + len(sub.lines) - 1
                message = (
                    f"{quoted(sub.spelling)} ends at a RETURN, though others here end with END SUB-PROCEDURE"
                )
                way_out = f"what follows line {last + 1} is part of the main body"
                fix = partial(fixes.add_line_below, bound, last, "END SUB-PROCEDURE", start)
                yield Problem(codes.FORGOTTEN_END, bound.extent(start), message, way_out, fix)


def _unused(bound: BoundFile, index: int, word: int, noun: str, last: int | None = None) -> Problem:
    name = bound.lines[index].words[word]

    def removal() -> list[Fix]:
        return [Fix(f"Remove the {noun} {quoted(name)}", (fixes.line_removal(bound, index, last or index),))]

    return unused_name(bound.spans(index)[word], noun, name, removal)


def _unused_in_bodies(
    program: BoundProgram, bound: BoundFile, reviews: list[tuple[int, Body, BodyReview]]
) -> Iterator[Problem]:
    for start, body, review in reviews:
        if review.unused_locals:
            yield from (
                _unused(bound, start + at, 0, "variable") for at in review.unused_locals if not body.mistakes
            )
        if body.structure.labels and not body.mistakes:
            targets = {name for _, name in body.structure.gotos}
            targets |= _entered(program, bound) if body is bound.main else set()
            yield from (
                _unused(bound, start + at, 1, "label")
                for name, at in body.structure.labels.items()
                if name not in targets
            )


def _unused_globals(program: BoundProgram, bound: BoundFile, reviews: list[BodyReview]) -> Iterator[Problem]:
    """An included file serves other programs too, as does one with sub-procedures but no main body."""
    is_library = bound.subs and set(bound.main.structure.flows) <= {Flow.NONE, Flow.SUB, Flow.CREATE}
    if is_library or bound is not program.files[-1]:
        return
    variables = bound.sections.variables
    unused = set(variables).difference(*[review.globals for review in reviews])
    faulty = {line for mistake in bound.mistakes for line in (mistake.at, mistake.other)}
    for index in sorted(variables[name] for name in unused):
        if index < bound.first and index not in faulty and "EXTERNAL" not in bound.lines[index].keys[2:]:
            yield _unused(bound, index, 0, "variable")
    called = set(chain.from_iterable([review.called for review in reviews]))
    for start, sub in bound.subs:
        if sub.name not in called and sub.name and sub.ending and not sub.external:
            yield _unused(bound, start, sub.name_at, "sub-procedure", start + len(sub.lines) - 1)


def _in_release(problem: Problem, release: Release | None) -> Problem | None:
    """The problem as it holds in the chosen release, if it does."""
    code = problem.code
    if release is None:
        return problem
    if code == codes.LITERAL_DIVISION and not release.is_compiler:
        return None
    if code == codes.LITERAL_DIVISION:
        message = f"{release.title} drops the fraction when it divides two whole literals"
        return problem._replace(message=message, help="write one of them with `.0` to keep it")
    if code == codes.MAP_ORDER:
        way_out = "that is the order of a hash table, which differs between C++ libraries"
        return problem._replace(message=problem.message.partition("; ")[0], help=way_out)
    if code == codes.DIVISION_BY_ZERO and ARITHMETIC.way(release) == "infinite":
        return problem._replace(help="that gives infinity, but MODULO and whole literals stop the program")
    return problem
