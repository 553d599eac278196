"""Chooses the problems that a user is shown, in the same way for `ellkit check` and for an editor.

A file may be part of several programs. Their findings on it are merged, and those turned off are left out.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import chain, islice
from typing import NamedTuple

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.decoding import SourceError
from ellkit_grammar.kit.cascades import without_cascades
from ellkit_grammar.kit.codes import UNUSABLE_FILE
from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.problems import Code, Problem
from ellkit_grammar.project.neighbours import Neighbours, Supply
from ellkit_grammar.project.remedies import Remedy, remedy_for
from ellkit_grammar.project.settings import Settings, ignored_by_comments
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Source, Span

TOO_MANY_PROBLEMS = Code("too-many-problems", "info")


class Report(NamedTuple):
    source: Source
    problems: Sequence[Problem]


def reported_problems(
    views: Sequence[FileAnalysis],
    settings: Settings,
    other_views: Callable[[], Iterable[FileAnalysis]] = tuple,
    unseen: bool = False,
    remedy: Remedy | None = None,
) -> list[Problem]:
    """One file's problems: errors, then the rest that are not turned off, each group in source order.

    `views` is the file within each program under review. A mistake in any of them counts, but code is
    unnecessary only if it is so in all of them and in the `other_views` too. That cannot be told if
    still more programs, `unseen`, hold the file, or if a `remedy` says that the program lacks files.
    """
    ignored = ignored_by_comments(views[0])

    @cache
    def unnecessary_in_each() -> list[set[tuple[Code, Span]]]:
        everywhere = dict.fromkeys([*views, *other_views()])
        if len(everywhere) == 1:
            return []
        return [{(p.code, p.span) for p in view.warnings() if p.code.unnecessary} for view in everywhere]

    def wanted(problem: Problem) -> bool:
        if problem.code.name in settings.disabled or ignored(problem):
            return False
        if not problem.code.unnecessary:
            return True
        return not (unseen or remedy) and all(
            (problem.code, problem.span) in found for found in unnecessary_in_each()
        )

    errors = _merged(map(shown_errors, views))
    if remedy:
        errors = remedy.errors(views[0])
    warnings = filter(wanted, _merged(view.warnings() for view in views))
    found = list(islice(chain(errors, warnings), MAX_PROBLEMS_PER_FILE + 1))
    shown = sorted(found[:MAX_PROBLEMS_PER_FILE], key=lambda p: (p.code.severity != "error", p.span))
    if len(found) > MAX_PROBLEMS_PER_FILE:
        message = f"this file has more than {MAX_PROBLEMS_PER_FILE} problems; the rest are left out"
        shown.append(Problem(TOO_MANY_PROBLEMS, found[-1].span, message))
    return shown


def shown_errors(view: FileAnalysis) -> list[Problem]:
    found = list(islice(view.errors(), MAX_PROBLEMS_PER_FILE + 1))
    # So many are no slip, and thinning them would hide that there are more.
    return (
        found
        if len(found) > MAX_PROBLEMS_PER_FILE
        else without_cascades(view.source, found, view.symbols_named)
    )


def _merged(lists: Iterable[Iterable[Problem]]) -> Iterator[Problem]:
    """A problem that several programs have comes once."""
    earlier: set[tuple[Code, Span]] = set()
    for problems in lists:
        these = set()
        for problem in problems:
            if (key := (problem.code, problem.span)) not in earlier:
                these.add(key)
                yield problem
        earlier |= these


def settings_reports(workspace: Workspace, paths: Iterable[str]) -> list[Report]:
    """A report on each ellkit.toml that governs one of the files."""
    settings = {found.source: found for found in map(workspace.settings, paths)}
    return [Report(source, found.problems) for source, found in settings.items() if source]


_settings_report = lru_cache(maxsize=8)(Report)


class _Judgement(NamedTuple):
    """A report and what it rests on. `holders` is empty if the file's other programs did not matter."""

    report: Report
    programs: list[Analysis]
    settings: Settings
    unseen: bool
    holders: list[Analysis]
    unknown: list[str]
    supply: Supply | None
    remedy: Remedy | None


class Reporter:
    """Reports on the files of a workspace, judging each in at most `limit` of the programs that hold it."""

    def __init__(self, workspace: Workspace, limit: int | None = None) -> None:
        self._workspace = workspace
        self._limit = limit
        self._known: dict[str, _Judgement] = {}
        self._neighbours = Neighbours(workspace)

    def report(self, path: str) -> Report:
        """The same object for as long as nothing that it rests on has changed."""
        settings = self._workspace.settings(path)
        if settings.source and settings.source.path == path:
            return _settings_report(settings.source, settings.problems)
        if programs := self._holders(path):
            return self._judge(path, programs)
        try:
            return Report(self._workspace.source(path), ())
        except SourceError as error:
            source = self._workspace.files.unsaved.get(path) or Source(path, "")
            return Report(source, [Problem(UNUSABLE_FILE, Span(0, 0), f"this file {error.reason}")])

    def remedy(self, path: str) -> Remedy | None:
        """The one that the file's last report rests on."""
        return self._known[path].remedy if path in self._known else None

    def related_reports(self, paths: Sequence[str]) -> Iterator[Report]:
        """Reports on what else the files bring in, once each: their imports and their settings."""
        workspace = self._workspace
        imported: dict[str, dict[Analysis, None]] = {}
        for path in paths:
            for program in self._holders(path):
                below = program.files if program.main.source.path == path else workspace.graph.below(path)
                for file in program.files:
                    if file in below:
                        imported.setdefault(file, {})[program] = None
        self._known = {path: known for path, known in self._known.items() if path in imported}
        for path in paths:
            imported.pop(path, None)
        for path, programs in imported.items():
            yield self._judge(path, list(programs))
        yield from settings_reports(workspace, [*paths, *imported])

    def _judge(self, path: str, programs: list[Analysis]) -> Report:
        settings = self._workspace.settings(path)
        known = self._known.get(path)
        unseen = self._limit is not None and len(self._workspace.graph.mains(path)) > self._limit
        same = known and (known.programs, known.settings, known.unseen) == (programs, settings, unseen)
        unknown = known.unknown if known and same else _unknown_names(path, programs)
        supply = self._neighbours.find(programs[0], unknown)
        if known and same and known.supply == supply and self._has_same_holders(path, known):
            return known.report
        holders: list[Analysis] = []

        def other_views() -> list[FileAnalysis]:
            holders.extend(self._holders(path))
            return [program.files[path] for program in holders]

        views = [program.files[path] for program in programs]
        remedy = supply and remedy_for(views[0], supply, self._workspace.settings(supply.proposal.main))
        report = Report(views[0].source, reported_problems(views, settings, other_views, unseen, remedy))
        self._known[path] = _Judgement(report, programs, settings, unseen, holders, unknown, supply, remedy)
        return report

    def _has_same_holders(self, path: str, known: _Judgement) -> bool:
        return not known.holders or known.holders == self._holders(path)

    def _holders(self, path: str) -> list[Analysis]:
        return self._workspace.programs(path, self._limit)


def _unknown_names(path: str, programs: list[Analysis]) -> list[str]:
    """Those that other files might supply. That is not asked for a file that several programs share."""
    return list(programs[0].files[path].unknown_names()) if len(programs) == 1 else []
