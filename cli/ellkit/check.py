"""`ellkit check`."""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import TextIO

from ellkit.choosing import Choice
from ellkit.report import paint_for
from ellkit.saving import save
from ellkit_grammar.decoding import SourceError
from ellkit_grammar.kit.steps import finished
from ellkit_grammar.problems import Problem, counted, listed
from ellkit_grammar.programs import Choices
from ellkit_grammar.project.fixing import fix_all
from ellkit_grammar.project.reporting import Reporter
from ellkit_grammar.rendering import render_problem
from ellkit_grammar.text import Source

_NOUNS = {"error": "error", "warning": "warning", "info": "note", "hint": "hint"}
_GITHUB_LEVELS = {"error": "error", "warning": "warning", "info": "notice", "hint": "notice"}
_GITHUB_TEXT = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_GITHUB_PROPERTY = _GITHUB_TEXT | str.maketrans({":": "%3A", ",": "%2C"})


def check(
    paths: list[str],
    language: str | None,
    output_format: str,
    include: list[str] | None = None,
    release: str | None = None,
    fix: bool = False,
) -> int:
    choice = Choice(paths, language)
    choice.apply(Choices(include, release))
    # The other formats are read by programs.
    saved = not fix or _fix(choice, sys.stdout if output_format == "text" else sys.stderr)
    paint = paint_for(sys.stdout)
    severities: Counter[str] = Counter()
    records = []
    for source, problem in _problems(choice):
        severities[problem.code.severity] += 1
        if output_format == "json":
            records.append(_record(source, problem))
        elif output_format == "github":
            print(_annotation(source, problem))
        else:
            print(render_problem(source, choice.with_paths_shown(problem), paint))
    if output_format == "json":
        print(json.dumps(records, indent=2))
    elif output_format == "text":
        found = [
            counted(severities[severity], noun) for severity, noun in _NOUNS.items() if severities[severity]
        ]
        print(f"Checked {counted(len(choice.paths), 'file')}: {listed(found or ['no problems'], 'and')}.")
    return 1 if severities["error"] or not saved else 0


def _fix(choice: Choice, log: TextIO) -> bool:
    """Mend the chosen files, and not those that they only import. False if one could not be saved."""
    workspace, saved = choice.workspace, True
    pending = True
    # Mending one file can make a fix in another sure.
    while pending and saved:
        pending = False
        for path in choice.paths:
            text, applied = finished(fix_all(workspace, path))
            if not applied:
                continue
            source = choice.shown(workspace.source(path))
            try:
                save(source, text, "fixed")
            except SourceError as error:
                print(f"{source.shown}:1:1: error: this file {error.reason}", file=sys.stderr)
                saved = False
                continue
            workspace.changed_on_disk(path)
            pending = len(choice.paths) > 1
            for line, title in applied:
                print(f"Fixed {source.shown}:{line + 1}: {title}", file=log)
    return saved


def _problems(choice: Choice) -> Iterator[tuple[Source, Problem]]:
    reporter = Reporter(choice.workspace)
    for report in chain(map(reporter.report, choice.paths), reporter.related_reports(choice.paths)):
        source = choice.shown(report.source)
        for problem in report.problems:
            yield source, problem


def _record(source: Source, problem: Problem) -> dict[str, str | int]:
    (line, column), (end_line, end_column) = map(source.position, problem.span)
    return {
        "path": source.shown,
        "line": line + 1,
        "column": column + 1,
        "end_line": end_line + 1,
        "end_column": end_column + 1,
        "severity": problem.code.severity,
        "code": problem.code.name,
        "message": f"{problem.message}; {problem.help}" if problem.help else problem.message,
    }


def _annotation(source: Source, problem: Problem) -> str:
    record = _record(source, problem)
    properties = {"file": record["path"], "line": record["line"], "endLine": record["end_line"]}
    if record["line"] == record["end_line"]:  # GitHub takes columns only then.
        properties |= {"col": record["column"], "endColumn": record["end_column"]}
    properties["title"] = record["code"]
    listing = ",".join(
        f"{name}={str(value).translate(_GITHUB_PROPERTY)}" for name, value in properties.items()
    )
    message = str(record["message"]).translate(_GITHUB_TEXT)
    return f"::{_GITHUB_LEVELS[problem.code.severity]} {listing}::{message}"
