"""Analyses the likeliest proposals for an error, and ranks them together with the language's own fixes.

The idea is that of Diekmann and Tratt's "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers": find all
the cheapest repairs, and rank them by how far the program then gets. Here the whole analysis is the judge,
so names and types count too.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from math import exp
from typing import NamedTuple

from ellkit_grammar.analysis import FileAnalysis
from ellkit_grammar.kit.codes import UNDEFINED_NAME, UNUSED_NAME
from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.repair.lexicon import Lexicon
from ellkit_grammar.kit.repair.losses import discards_words
from ellkit_grammar.kit.repair.passage import Passage
from ellkit_grammar.kit.repair.proposals import Proposal, Proposer
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.problems import Fix, Problem
from ellkit_grammar.text import Edit, Source, apply_edits

# A search analyses this many lines in all, within the two bounds on the number of trials.
_LINES_ANALYSED = 160_000
_FEWEST_TRIALS, _MOST_TRIALS = 8, 80
_PROPOSALS_IN_A_STEP = 40
_MOST_FOUND = 4  # offered beside the language's own

_OWN_FIX = 3.0  # the cost of a fix that undoes no slip, but a misunderstanding
_OWN_FAVOUR = 0.7
_ERROR_LEFT = 8.0
_WARNING_LEFT, _UNUSED_LEFT = 3.0, 1.5
_UNFORESEEN = 4.0  # the cost of a slip that no proposal undoes
_WORTH_OFFERING, _OUT_OF_THE_RUNNING = 4.5, 7.0  # behind the best
_ODDS = 12.0  # of a preferred fix against all the rest

Trial = Callable[[str], Sequence[FileAnalysis]]
"""Takes another text for the file, and gives the file within each of its programs, then their other files."""


class Offer(NamedTuple):
    fix: Fix
    preferred: bool = False


class _Candidate(NamedTuple):
    proposal: Proposal
    is_own: bool


class _Verdict(NamedTuple):
    """`penalty` is for the problems that are left. A `clean` fix brings no error that was not there."""

    candidate: _Candidate
    penalty: float
    clean: bool

    @property
    def cost(self) -> float:
        return self.candidate.proposal.cost + self.penalty


def is_searched_for(problem: Problem) -> bool:
    """A name that is looked up only at run time is mended like one that stops the program from starting."""
    return problem.code.severity == "error" or problem.code == UNDEFINED_NAME


def search(lexicon: Lexicon, source: Source, problem: Problem, trial: Trial) -> Steps[list[Offer]]:
    """The fixes for a problem, best first."""
    own = list(problem.fixes())
    judge = _Judge(source, problem, trial)
    yield
    passage = Passage(lexicon, source, problem)
    yield from passage.count_words_elsewhere()
    pending = yield from _candidates(passage, own)
    verdicts: dict[object, _Verdict] = {}
    for _ in range(judge.trials):
        pending = [each for each in pending if _may_matter(each, verdicts)]
        if not pending:
            break
        yield
        # The language's own fixes come first, so that no bound keeps them from their trial.
        candidate = next((each for each in pending if each.is_own), pending[0])
        pending.remove(candidate)
        if verdict := judge.verdict(candidate):
            verdicts[candidate.proposal.result] = verdict
    ranked = sorted(verdicts.values(), key=lambda verdict: verdict.cost)
    untried = [each.proposal.cost for each in pending if _may_matter(each, verdicts)]
    harmless = bool(ranked) and not discards_words(lexicon, source, problem, ranked[0].candidate.proposal.fix)
    return _offers(ranked, own, harmless and _is_sure(source, ranked, untried))


def _candidates(passage: Passage, own: Sequence[Fix]) -> Steps[list[_Candidate]]:
    """Cheapest first. An own fix takes the place of the proposal that leaves the same tokens."""
    proposals: list[Proposal] = []
    for proposal in Proposer(passage).proposals(only_spelling=passage.problem.code.severity != "error"):
        if not len(proposals) % _PROPOSALS_IN_A_STEP:
            yield
        proposals.append(proposal)
    proposals.sort(key=lambda proposal: proposal.cost)
    twins = {proposal.result: proposal for proposal in reversed(proposals)}
    candidates = [
        _Candidate(proposal, False) for proposal in {p.fix.edits: p for p in proposals[::-1]}.values()
    ]
    line = passage.line_around(passage.index_at(passage.problem.span.start))
    with passage.usage.without(line):
        for rank, fix in enumerate(fix for fix in own if fix.edits):
            change, result = passage.reading(fix.edits)
            twin = twins.get(result)
            usual = _OWN_FIX + rank * _OWN_FAVOUR
            cost = min(twin.cost - _OWN_FAVOUR, usual) if twin else usual + min(change, 1.0)
            candidates.append(_Candidate(Proposal(cost, fix, result), True))
    return sorted(candidates, key=lambda candidate: candidate.proposal.cost)


def _may_matter(candidate: _Candidate, verdicts: dict[object, _Verdict]) -> bool:
    if candidate.proposal.result in verdicts:
        return False
    if candidate.is_own or not verdicts:
        return candidate.is_own or candidate.proposal.cost < _UNFORESEEN + _OUT_OF_THE_RUNNING
    best = min(verdicts.values(), key=lambda verdict: verdict.cost)
    headroom = _OUT_OF_THE_RUNNING + (min(best.penalty, _WARNING_LEFT) if best.clean else _ERROR_LEFT)
    return candidate.proposal.cost < best.candidate.proposal.cost + headroom


def _is_sure(source: Source, ranked: Sequence[_Verdict], untried: Sequence[float]) -> bool:
    """A proposal that had no trial is taken to work one time in four."""
    best, *others = ranked
    proposal = best.candidate.proposal
    if not best.clean or proposal.fix.guess:
        return False
    # Where two words fit one place, or one word two places on a line, habit is a weak reason to choose.
    rivals = [(other.cost - best.cost) / (2 if _are_alike(source, best, other) else 1) for other in others]
    rivals += [cost - proposal.cost + 1.4 for cost in untried[:_MOST_FOUND]]
    # An edit that takes text away may only hide that something is missing.
    if not best.candidate.is_own and source[proposal.fix.edits[0].span].strip():
        rivals.append(_UNFORESEEN - proposal.cost)
    return _ODDS * sum(exp(min(-behind, 1)) for behind in rivals) < 1


def _are_alike(source: Source, one: _Verdict, other: _Verdict) -> bool:
    first, second = (verdict.candidate.proposal.fix.edits[0] for verdict in (one, other))
    words = first.text.strip(), second.text.strip()
    is_same_line = source.line_of(first.span.start) == source.line_of(second.span.start)
    return all(words) and (first.span == second.span or (is_same_line and words[0] == words[1]))


def _offers(ranked: Sequence[_Verdict], own: Sequence[Fix], sure: bool) -> list[Offer]:
    """Own fixes are all offered, since one that leaves the error may still be a step on the way."""
    found = [v for v in ranked if not v.candidate.is_own and v.cost < ranked[0].cost + _WORTH_OFFERING]
    kept = [v.candidate.proposal.fix for v in ranked if v.candidate.is_own or v in found[:_MOST_FOUND]]
    fixes = kept + [fix for fix in own if fix not in kept]
    return [Offer(fix, sure and not rank) for rank, fix in enumerate(fixes)]


class _Fault(NamedTuple):
    path: str
    code: str
    start: int


class _Judge:
    """Compares the problems of the program after a fix with those before."""

    def __init__(self, source: Source, problem: Problem, trial: Trial) -> None:
        self._source, self._problem, self._trial = source, problem, trial
        files = trial(source.text)
        # The edited line is parsed anew, and each of its characters costs about as much as another line.
        lines = sum(len(file.source.lines) for file in files) + len(
            source.lines[source.line_of(problem.span.start)]
        )
        self.trials = max(_FEWEST_TRIALS, min(_LINES_ANALYSED // lines, _MOST_TRIALS))
        self._before = self._faults(files)
        # Beyond the limit of problems, a fix only makes room for the next one.
        own = [fault.start for fault in self._before if fault.path == source.path]
        self._horizon = max(own) if len(own) >= MAX_PROBLEMS_PER_FILE else len(source.text)

    def verdict(self, candidate: _Candidate) -> _Verdict | None:
        """None unless the fix removes the problem and leaves fewer than there were."""
        edits, path = candidate.proposal.fix.edits, self._source.path
        files = self._trial(apply_edits(self._source.text, edits))
        left = set(self._as_placed_before(self._faults(files), edits))
        target = _Fault(path, self._problem.code.name, self._problem.span.start)
        if len(left) >= len(self._before) or target in left:
            return None
        if not candidate.is_own and self._breaks_line(edits[0], left - self._before):
            return None
        warnings = [
            p for p in islice(files[0].warnings(), MAX_PROBLEMS_PER_FILE) if p.code.severity == "warning"
        ]
        if not candidate.is_own and any(self._is_idle(edits[0], each) for each in warnings):
            return None
        penalty = sum(_UNUSED_LEFT if each.code.unnecessary else _WARNING_LEFT for each in warnings)
        return _Verdict(candidate, penalty + _ERROR_LEFT * len(left), left <= self._before)

    def _as_placed_before(self, faults: Iterable[_Fault], edits: Sequence[Edit]) -> Iterator[_Fault]:
        for fault in faults:
            if fault.path != self._source.path:
                yield fault
            elif (start := _before(fault.start, edits)) <= self._horizon:
                yield fault._replace(start=start)

    def _breaks_line(self, edit: Edit, faults: Iterable[_Fault]) -> bool:
        """One error in place of two on a line is no progress."""
        source = self._source
        line = source.line_span(source.line_of(edit.span.start))
        return any(fault.path == source.path and line.touches(fault.start) for fault in faults)

    def _is_idle(self, edit: Edit, warning: Problem) -> bool:
        """Whether the edit only makes a declaration of a name that nothing uses. Any word would do there."""
        at = warning.span.start
        is_inserted = not self._source[edit.span].strip() and 0 <= at - edit.span.start < len(edit.text)
        is_made_a_name = self._problem.hides_name and at == self._problem.span.start
        return warning.code == UNUSED_NAME and (is_inserted or is_made_a_name)

    def _faults(self, files: Iterable[FileAnalysis]) -> set[_Fault]:
        found = set()
        for file in files:
            problems = list(islice(file.errors(), MAX_PROBLEMS_PER_FILE))
            if self._problem.code.severity != "error":
                problems += filter(is_searched_for, islice(file.warnings(), MAX_PROBLEMS_PER_FILE))
            found |= {_Fault(file.source.path, problem.code.name, problem.span.start) for problem in problems}
        return found


def _before(offset: int, edits: Iterable[Edit]) -> int:
    """Where an offset in the edited text was before the edits."""
    for (start, end), text in sorted(edits):
        if offset < start + len(text):
            return min(offset, start)
        offset += end - start - len(text)
    return offset
