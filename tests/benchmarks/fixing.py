"""How well errors and fixes follow one slip in a valid program, and how well completion guesses.

Nothing here is timed.

    python -m tests.benchmarks.fixing [--seed N] [--slips N] [--language ID] [--show ROW] [FOLDER ...]

A row is a measure. To add one, write a generator of `Outcome`s like those in `EXPERIMENTS`, and name it in
`ROWS`.
"""

import argparse
import random
import shutil
import tempfile
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ellkit_grammar.kit.steps import finished
from ellkit_grammar.project.discovery import sources_under
from ellkit_grammar.project.fixing import offered_fixes
from ellkit_grammar.project.reporting import Reporter
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Source, apply_edits
from tests.benchmarks.guessing import is_wanted, shown_first, wanted_words
from tests.benchmarks.measuring import LANGUAGES, table
from tests.benchmarks.slips import same_tokens, slip, typing_places
from tests.support.cases import CASES, ROOT

ROWS = {
    "preferred": "A fix marked preferred restores the original",
    "first": "The preferred or else first fix restores the original",
    "offered": "A fix is marked preferred",
    "one": "One slip gives exactly one error",
    "line": "The first error is on the slip's line",
    "typing": "A half-typed statement or block marks no other line",
    "word": "The wanted word is first after one character",
    "new-word": "The same, with the rest of the file not yet written",
}
_KEYSTROKES_SAMPLED = 6
_LONGEST_PROGRAM = 1000


class Outcome(NamedTuple):
    row: str
    met: bool
    story: str  # what `--show` prints of a miss


class Program:
    """A valid file, in a workspace in which its text can be changed as an editor would."""

    def __init__(self, workspace, path):
        self.workspace, self.path = workspace, path
        self.source = workspace.source(path)
        analysis = workspace.programs(path, 1)[0]
        self.language, self.file = analysis.language.id, analysis.files[path]
        self.is_valid = not any(analysis.errors())

    def report(self, text):
        self.workspace.edit(Source(self.path, text))
        return Reporter(self.workspace, 1).report(self.path)


def slipping(program, chance):
    """A dropped closer has no line of its own, so the line of its opener counts too."""
    original = program.source
    if not (made := slip(program.language, original.text, chance)):
        return
    source, problems = program.report(made.text)
    if not (errors := [problem for problem in problems if problem.code.severity == "error"]):
        return
    line = original.line_of(made.span.start)
    closed = [
        block.span for block in program.file.blocks() if made.span.start < block.span.end <= made.span.end
    ]
    lines = {line, *(original.line_of(span.start) for span in closed)}
    offers = finished(offered_fixes(program.workspace, program.path, errors[0]))
    story = "\n".join(
        [
            f"{made.kind} in {Path(program.path).name}:{line + 1}: {original.line_text(line).strip()}",
            f"  now {source.line_text(min(line, len(source.lines) - 1))}",
            *(f"  {source.line_of(e.span.start) + 1} [{e.code.name}] {e.message}" for e in errors[:3]),
            f"  {[offer.fix.title + '!' * offer.preferred for offer in offers[:3]]}",
        ]
    )
    restores = bool(offers) and same_tokens(
        program.language, apply_edits(made.text, offers[0].fix.edits), original.text
    )
    preferred = bool(offers) and offers[0].preferred
    if preferred:
        yield Outcome("preferred", restores, story)
    yield Outcome("first", restores, story)
    yield Outcome("offered", preferred, story)
    yield Outcome("one", len(errors) == 1, story)
    yield Outcome("line", source.line_of(errors[0].span.start) in lines, story)


def retyping(program, chance):
    """A mark counts against a keystroke unless it is also there before the first one or after the last."""
    if not (places := chance.choice(typing_places(program.file))):
        return
    text, (start, end) = program.source.text, chance.choice(places)

    def marks(typed):
        source, problems = program.report(text[:typed] + text[end:])
        first, last = source.line_of(start), source.line_of(typed)
        lines = ((source.line_of(problem.span.start), problem) for problem in problems)
        return {
            (line - (first if line < first else last), problem.code.name): problem.message
            for line, problem in lines
            if not first <= line <= last
        }

    expected = marks(start) | marks(end)
    for typed in chance.sample(range(start + 1, end), min(_KEYSTROKES_SAMPLED, end - start - 1)):
        others = [(*mark, message) for mark, message in marks(typed).items() if mark not in expected]
        yield Outcome(
            "typing", not others, f"{Path(program.path).name}: {text[start:typed]!r}\n  {others[:2]}"
        )


def completing(row, program, chance):
    source = program.source
    line = chance.randrange(len(source.lines))
    rest = source.text[source.line_span(line).end :] if row == "word" else ""
    for word in sorted(set(wanted_words(program.file, line, rest))):
        program.workspace.edit(Source(program.path, source.text[: word.start + 1] + rest))
        analysis = program.workspace.programs(program.path, 1)[0]
        first = shown_first(analysis.language, analysis.files[program.path], word.start + 1)
        typed = source.text[source.line_starts[line] : word.start + 1].lstrip()
        story = f"{Path(program.path).name}:{line + 1}: {typed[-60:]!r} gives {first!r}, not {source[word]!r}"
        yield Outcome(row, is_wanted(analysis.language, first, source[word]), story)


# Each with the row that counts its progress, and how many outcomes of that row it gives for each slip.
EXPERIMENTS = [(slipping, "first", 1), (retyping, "typing", 3)]
EXPERIMENTS += [(partial(completing, row), row, 3) for row in ("word", "new-word")]


def valid_programs(folders):
    """By language."""
    found = defaultdict(list)
    for folder in folders:
        workspace = Workspace([str(folder.resolve())])
        for path in [workspace.index(shown) for shown in sorted(sources_under(str(folder)))]:
            if workspace.programs(path, 1):
                program = Program(workspace, path)
                if program.is_valid and 3 < len(program.source.lines) <= _LONGEST_PROGRAM:
                    found[program.language].append(program)
    return found


def outcomes(programs, seed, slips):
    """A longer program is picked more often, but no more so beyond a hundred lines."""
    weights = [min(len(program.source.lines), 100) for program in programs]
    for experiment, row, share in EXPERIMENTS:
        chance, count = random.Random(seed), 0
        for program in chance.choices(programs, weights, k=20 * slips):
            for outcome in experiment(program, chance):
                count += outcome.row == row
                yield outcome
            program.workspace.close(program.path)
            if count >= share * slips:
                break


def measure(folders, seed, slips, only=None, show=()):
    programs = valid_programs(folders)
    languages = [
        language for language in LANGUAGES if language.id in programs and only in (None, language.id)
    ]
    results = defaultdict(list)
    for language in languages:
        for row, met, story in outcomes(programs[language.id], seed, slips):
            results[row, language.id].append(met)
            results[row, "all"].append(met)
            if row in show and not met:
                print(f"[{row}] {story}")

    def share(met):
        return f"{100 * sum(met) / len(met):.1f}% of {len(met)}" if met else ""

    columns = [*(language.id for language in languages), "all"]
    table(
        f"One slip at a time, seed {seed}",
        ["Measure", *(f"{each.name} ({len(programs[each.id])} files)" for each in languages), "All"],
        [[title, *(share(results[row, column]) for column in columns)] for row, title in ROWS.items()],
    )


def own_programs(folder):
    """Fill the folder with the project's examples, benchmark programs and conformance cases."""
    for name in ("examples", "tests/benchmarks/programs"):
        shutil.copytree(ROOT / name, folder / name)
    for case in CASES:
        if not case.error:
            case.write(folder / case.language / case.name)
    return folder


def main(folder, peers):
    measure([own_programs(folder)], seed=1, slips=200)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Measure errors and fixes after one slip at a time.")
    parser.add_argument(
        "folders", nargs="*", type=Path, help="of valid programs (default: the project's own)"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--slips", type=int, default=60, help="for each language")
    parser.add_argument("--language")
    parser.add_argument("--show", action="append", default=[], choices=ROWS, help="print the misses of a row")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        chosen = asked.folders or [own_programs(Path(scratch))]
        measure(chosen, asked.seed, asked.slips, asked.language, asked.show)
