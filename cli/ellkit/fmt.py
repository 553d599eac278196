"""`ellkit fmt`."""

import codecs
import contextlib
import difflib
import os
import sys

from ellkit.choosing import Choice
from ellkit.report import paint_for
from ellkit.saving import save
from ellkit_grammar.decoding import SourceError, read_file
from ellkit_grammar.formatting import CannotFormat, format_edits
from ellkit_grammar.problems import counted
from ellkit_grammar.project.reporting import settings_reports
from ellkit_grammar.rendering import render_problem
from ellkit_grammar.text import Source, apply_edits


def fmt(paths: list[str], language: str | None, check: bool, diff: bool) -> int:
    """Exits with 1 if a file could not be formatted or, under `check`, would change."""
    choice = Choice(paths, language)
    paint = paint_for(sys.stderr)
    for source, problems in settings_reports(choice.workspace, choice.paths):
        for problem in problems:
            print(render_problem(choice.shown(source), problem, paint), file=sys.stderr)
    changed = failed = skipped = 0
    # All text is worked out before any is saved, so that no program is analysed twice.
    results = []
    for path in choice.paths:
        source = choice.shown(Source(path, ""))
        try:
            source = choice.shown(choice.workspace.source(path))
            results.append((source, _formatted(choice, source)))
        except CannotFormat as refusal:
            if refusal.problem.code.severity != "error":
                skipped += 1  # Another tool's file passes `check` too, and must not fail a whole folder.
                print(f"{source.shown} is left as it is: {refusal}", file=sys.stderr)
                continue
            failed += 1
            print(
                render_problem(source, choice.with_paths_shown(refusal.problem), paint),
                end="",
                file=sys.stderr,
            )
            print(f"{source.shown} is left as it is, because of that error.\n", file=sys.stderr)
        except SourceError as error:
            failed += 1
            print(f"{source.shown}:1:1: error: this file {error.reason} [unusable-file]", file=sys.stderr)
    for source, text in results:
        if text == source.text:
            continue
        if diff:
            _print_difference(source, text)
        elif check:
            print(f"Would format {source.shown}")
        else:
            try:
                save(source, text, "formatted")
            except SourceError as error:
                failed += 1
                print(f"{source.shown}:1:1: error: this file {error.reason}", file=sys.stderr)
                continue
            print(f"Formatted {source.shown}")
        changed += 1
    summary = f"{counted(changed, 'file')} {'would change' if check or diff else 'changed'}"
    summary += f", {len(choice.paths) - changed - failed - skipped} already formatted"
    summary += f", {skipped} skipped" if skipped else ""
    # A difference must stay fit for `patch`.
    print(summary + (f", {failed} failed." if failed else "."), file=sys.stderr if diff else sys.stdout)
    return 1 if failed or (check and changed) else 0


def _formatted(choice: Choice, source: Source) -> str:
    for program in choice.workspace.programs(source.path, limit=1):
        indent = choice.workspace.settings(source.path).indent or program.language.indent
        return apply_edits(source.text, format_edits(program.files[source.path], indent))
    return source.text


def _print_difference(source: Source, text: str) -> None:
    mark = ""
    with contextlib.suppress(SourceError):
        # For `patch`, the mark is part of the first line.
        mark = "\ufeff" if read_file(source.path).mark == codecs.BOM_UTF8 else ""
    before, after = ([line for line in Source("", mark + each).lines if line] for each in (source.text, text))
    name = source.shown.replace(os.sep, "/")
    for line in difflib.unified_diff(before, after, name, name):
        ending = "" if line[-1] == "\n" else "\n" if line[-1] == "\r" else "\n\\ No newline at end of file\n"
        sys.stdout.write(line + ending)
