"""Chooses which slips of a file to report, leaving out those that only follow from another."""

import re
from collections.abc import Iterator
from heapq import merge
from itertools import groupby, islice

from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.diagnostics.false_spaces import false_spaces
from ellkit_grammar.languages.ldpl.diagnostics.wording import Wording, listed_names
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.structure import Slip
from ellkit_grammar.problems import Code, Problem

#: On a line with one of these slips, the others would only repeat it.
_DOMINANT = ("broken", "broken-declaration", "broken-sub", "sub-in-block")
_INDEPENDENT = ("no-procedure", "no-sub-procedure", "no-data", "too-deep", "unclosed-quote")
_GUESSES = (codes.UNKNOWN_NAME, codes.UNKNOWN_STATEMENT)
_CONSEQUENCES: tuple[Code, ...] = (
    *_GUESSES,
    codes.UNCLOSED_BLOCK,
    codes.UNMATCHED_CLOSER,
    codes.MISPLACED_DECLARATION,
)
_CONSEQUENCES += (
    codes.MISSING_SECTION,
    codes.MISPLACED_SECTION,
    codes.MISPLACED_STATEMENT,
    codes.WRONG_ARGUMENTS,
)
_MOST_WITHHELD = 100


def errors(file: LdplFile) -> Iterator[Problem]:
    """What may follow from false spaces in a line that others depend on is withheld."""
    spaced = false_spaces(file.outline)
    others = _worded_slips(file, [slip for slip in file.slips if slip.line not in spaced])
    if any(each.shaping for each in spaced.values()):
        others = (each for each in islice(others, MAX_PROBLEMS_PER_FILE) if each.code not in _CONSEQUENCES)
    return merge([each.problem for each in spaced.values()], others, key=lambda problem: problem.span.start)


def _worded_slips(file: LdplFile, slips: list[Slip]) -> Iterator[Problem]:
    withheld = excused = 0
    half_declared = {
        name
        for slip in slips
        if slip.kind == "broken-declaration"
        for name in listed_names(file.outline.lines[slip.line].keys)
    }
    for index, group in groupby(sorted(slips), key=lambda slip: slip.line):
        found = list(group)
        if index < excused:
            continue
        if file.outline.layout[index] in "DAL" and any(slip.kind == "broken" for slip in found):
            # The sections that follow a misplaced header are part of the same mistake.
            section = re.compile("[ dL]*P?").match(file.outline.layout, index + 1)
            excused = section.end() if section else 0
        # Without its includes a file may have nothing but unknown words, and explaining each takes time.
        if withheld > _MOST_WITHHELD and any(slip.kind in ("broken", "bad-call") for slip in found):
            continue
        if any(slip.kind in _DOMINANT for slip in found):
            dominant = min((slip for slip in found if slip.kind in _DOMINANT), key=lambda slip: slip.kind)
            found = [slip for slip in found if slip.kind in _INDEPENDENT] + [dominant]
        wording = Wording(file, index)
        for slip in found:
            for problem in wording.word(slip):
                if file.program.incomplete and problem.code in _GUESSES:
                    withheld += 1
                elif not (
                    problem.code == codes.UNKNOWN_NAME and file.source[problem.span].upper() in half_declared
                ):
                    yield problem
