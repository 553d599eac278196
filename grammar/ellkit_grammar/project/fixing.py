"""The fixes that a user is offered for a problem, and the mending of a whole file by those that are sure."""

from collections.abc import Iterable, Sequence
from itertools import chain

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.kit.repair.search import Offer, is_searched_for, search
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.problems import Problem
from ellkit_grammar.project.reporting import Reporter, shown_errors
from ellkit_grammar.project.workspace import PROGRAMS_KEPT_PER_FILE, Workspace
from ellkit_grammar.text import Source, apply_edits


def offered_fixes(workspace: Workspace, path: str, problem: Problem) -> Steps[list[Offer]]:
    """Best first. Only the first can be preferred."""
    programs = workspace.programs(path, PROGRAMS_KEPT_PER_FILE)
    if not programs or not is_searched_for(problem):
        return [Offer(fix) for fix in problem.fixes()]
    return (yield from _Trials(workspace, path, programs).offers(programs[0].files[path].source, problem))


def fix_all(workspace: Workspace, path: str) -> Steps[tuple[str, list[tuple[int, str]]]]:
    """The file's text once no error has a preferred fix, and the line and title of each fix applied.

    Each fix leaves fewer errors, so this ends. One may make another sure, so passes are repeated.
    """
    programs = workspace.programs(path, PROGRAMS_KEPT_PER_FILE)
    if not programs:
        return "", []
    trials, source = _Trials(workspace, path, programs), programs[0].files[path].source
    errors = _errors_in(program.files[path] for program in programs)
    if errors and _lacks_files(workspace, path):
        return source.text, []
    applied: list[tuple[int, str]] = []
    applied_before = -1
    while applied_before < len(applied):
        passed_over, applied_before = 0, len(applied)
        while passed_over < len(errors):
            offers = yield from trials.offers(source, errors[passed_over])
            if not (offers and offers[0].preferred):
                passed_over += 1
                continue
            fix = offers[0].fix
            applied.append((source.line_of(errors[passed_over].span.start), fix.title))
            source = Source(path, apply_edits(source.text, fix.edits), source.shown)
            errors = _errors_in(file for file in trials.files(source) if file.source.path == path)
    return source.text, applied


def _lacks_files(workspace: Workspace, path: str) -> bool:
    """Then a name that seems misspelt may be right, and declared in one of them."""
    reporter = Reporter(workspace, PROGRAMS_KEPT_PER_FILE)
    reporter.report(path)
    return reporter.remedy(path) is not None


def _errors_in(views: Iterable[FileAnalysis]) -> list[Problem]:
    found = chain.from_iterable(map(shown_errors, views))
    return sorted({(p.code, p.span): p for p in found}.values(), key=lambda problem: problem.span)


class _Trials:
    """Analyses other texts of one file, in each of the programs that hold it."""

    def __init__(self, workspace: Workspace, path: str, programs: Sequence[Analysis]) -> None:
        self._workspace, self._path, self._programs = workspace, path, programs

    def offers(self, source: Source, problem: Problem) -> Steps[list[Offer]]:
        if (lexicon := self._programs[0].language.lexicon()) is None:
            return [Offer(fix) for fix in problem.fixes()]

        def trial(text: str) -> list[FileAnalysis]:
            return self.files(Source(source.path, text, source.shown))

        return (yield from search(lexicon, source, problem, trial))

    def files(self, source: Source) -> list[FileAnalysis]:
        changed = [
            self._workspace.analyse_changed(program, [source], apart=True) for program in self._programs
        ]
        files = [file for program in changed for file in program.files.values()]
        return sorted(files, key=lambda file: file.source.path != self._path)
