"""Chooses which mistakes of a file to report, leaving out those that only follow from another."""

from collections.abc import Container, Iterator
from heapq import merge
from itertools import groupby, islice

from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.binder import BoundFile
from ellkit_grammar.languages.ldpl.diagnostics.false_spaces import false_spaces
from ellkit_grammar.languages.ldpl.diagnostics.release_errors import release_errors
from ellkit_grammar.languages.ldpl.diagnostics.threads import Threads
from ellkit_grammar.languages.ldpl.diagnostics.unclosed import with_openers_blamed
from ellkit_grammar.languages.ldpl.diagnostics.undeclared import UndeclaredTypes
from ellkit_grammar.languages.ldpl.diagnostics.wording import MistakeWording, listed_names
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole
from ellkit_grammar.languages.ldpl.syntax.mistakes import LineMistake, MistakeKind
from ellkit_grammar.languages.ldpl.syntax.operands import is_name
from ellkit_grammar.problems import Problem

#: On a line with a dominant mistake, all but the independent ones would only repeat it.
_DOMINANT = (
    MistakeKind.BROKEN,
    MistakeKind.BROKEN_DECLARATION,
    MistakeKind.BROKEN_SUB,
    MistakeKind.SUB_IN_BLOCK,
)
_INDEPENDENT = (
    MistakeKind.NO_PROCEDURE,
    MistakeKind.NO_SUB_PROCEDURE,
    MistakeKind.NO_DATA,
    MistakeKind.TOO_DEEP,
    MistakeKind.UNCLOSED_QUOTE,
)
_OF_SECTIONS = (MistakeKind.BROKEN, MistakeKind.BROKEN_DECLARATION, MistakeKind.EARLY_STATEMENT)
_OF_USES = (MistakeKind.BAD_CALL, MistakeKind.BAD_CREATE)
#: These prove nothing while part of the program could not be read.
_GUESSES = (codes.UNKNOWN_NAME, codes.UNKNOWN_STATEMENT)
#: A false space in a header, declaration or block line can cause these on other lines.
_CONSEQUENCES = (
    *_GUESSES,
    codes.UNCLOSED_BLOCK,
    codes.UNMATCHED_CLOSER,
    codes.MISPLACED_DECLARATION,
    codes.MISSING_SECTION,
    codes.MISPLACED_SECTION,
    codes.MISPLACED_STATEMENT,
    codes.WRONG_ARGUMENTS,
)
#: After so many guesses have been withheld, no more broken lines are explained.
_MOST_WITHHELD = 100


def errors(file: LdplFile, excused: Container[int] = ()) -> Iterator[Problem]:
    """What may follow from false spaces in a line that others depend on is withheld.

    The mistakes on the `excused` lines are left out.
    """
    spaced = false_spaces(file.bound) if file.mistakes else {}
    others = _worded_mistakes(
        file,
        [each for each in _causes(file) if each.at not in spaced and each.at not in excused],
    )
    if any(each.affects_others for each in spaced.values()):
        others = (each for each in islice(others, MAX_PROBLEMS_PER_FILE) if each.code not in _CONSEQUENCES)
    threads = Threads(file.program).problems(file.bound) if file.program.has_threads else ()
    refused = sorted((each for each in threads if each.code.severity == "error"), key=lambda each: each.span)
    release = file.program.release
    unaccepted = release_errors(file, release) if release else ()
    return merge(
        [each.problem for each in spaced.values()],
        refused,
        others,
        unaccepted,
        key=lambda problem: problem.span.start,
    )


def _causes(file: LdplFile) -> list[LineMistake]:
    """While a sub-procedure's sections are broken its parameters are unknown, so its calls are not judged."""
    bound, mistakes = file.bound, with_openers_blamed(file.bound, file.mistakes)
    unsure: set[str] = set()
    excused: set[int] = set()
    for mistake in mistakes[:MAX_PROBLEMS_PER_FILE]:
        if mistake.kind in _OF_SECTIONS and (found := bound.sub_at(mistake.at)):
            start, sub = found
            header = bound.layout.find(LineRole.PROCEDURE, start, start + len(sub.lines))
            if mistake.at < max(header, start + sub.first):
                unsure.add(sub.name)
                # A first header that is half typed, or missing, leaves the others among the statements.
                first = bound.layout.skip(start + 1, LineRole.BLANK)
                excused.update(range(first + 1, header + 1) if sub.first == 1 and mistake.at == first else ())
    excused.update(_uses_of_broken_patterns(bound, mistakes))
    return [
        each
        for each in mistakes
        if each.at not in excused
        and not (each.kind in _OF_USES and bound.statement_at(each.at).name in unsure)
    ]


def _uses_of_broken_patterns(bound: BoundFile, mistakes: list[LineMistake]) -> Iterator[int]:
    """The broken lines that start with a word of an earlier CREATE STATEMENT that is itself broken."""
    words: set[str] = set()
    for index in sorted(each.at for each in mistakes if each.kind == MistakeKind.BROKEN):
        keys = bound.lines[index].keys
        if {"CREATE", "STATEMENT"}.intersection(keys[:2]):
            words.update(" ".join(keys).replace('"', " ").split())
        elif keys[0] in words:
            yield index


def _worded_mistakes(file: LdplFile, mistakes: list[LineMistake]) -> Iterator[Problem]:
    withheld, undeclared = 0, UndeclaredTypes(file, mistakes)
    half_declared = {
        name
        for mistake in mistakes
        if mistake.kind == MistakeKind.BROKEN_DECLARATION
        for name in listed_names(file.bound.lines[mistake.at].keys)
    }
    for index, found in _by_line(file.bound, mistakes):
        # Without its includes a file may have nothing but unknown words, and explaining each takes time.
        if withheld > _MOST_WITHHELD and any(
            mistake.kind in (MistakeKind.BROKEN, MistakeKind.BAD_CALL) for mistake in found
        ):
            continue
        wording = MistakeWording(file, index, undeclared.agreed)
        for mistake in _without_repeats(found):
            problems = wording.word(mistake)
            if file.program.incomplete and any(problem.code in _GUESSES for problem in problems):
                # The line may be a statement that the missing file creates, which takes other operands.
                withheld += 1
                problems = [each for each in problems if each.code not in (*_GUESSES, codes.WRONG_OPERAND)]
            yield from (each for each in problems if not _follows_from(half_declared, file, each))


def _follows_from(half_declared: set[str], file: LdplFile, problem: Problem) -> bool:
    name = file.source[problem.span].upper()
    return name in half_declared and problem.code == (
        codes.UNKNOWN_NAME if is_name(name) else codes.WRONG_OPERAND
    )


def _by_line(bound: BoundFile, mistakes: list[LineMistake]) -> Iterator[tuple[int, list[LineMistake]]]:
    """Leaves out the sections that follow a misplaced header, which are part of the same mistake."""
    layout, excused = bound.layout, 0
    for index, group in groupby(sorted(mistakes), key=lambda mistake: mistake.at):
        if index < excused:
            continue
        found = list(group)
        opens_declarations = layout[index] in (LineRole.DATA, LineRole.PARAMETERS, LineRole.LOCAL_DATA)
        if opens_declarations and any(mistake.kind == MistakeKind.BROKEN for mistake in found):
            excused = layout.skip(index + 1, LineRole.BLANK, LineRole.DECLARATION, LineRole.LOCAL_DATA)
            excused += LineRole.PROCEDURE in layout[excused : excused + 1]
        yield index, found


def _without_repeats(mistakes: list[LineMistake]) -> list[LineMistake]:
    """Takes the sorted mistakes of one line."""
    dominant = [mistake for mistake in mistakes if mistake.kind in _DOMINANT]
    return (
        [mistake for mistake in mistakes if mistake.kind in _INDEPENDENT] + dominant[:1]
        if dominant
        else mistakes
    )
