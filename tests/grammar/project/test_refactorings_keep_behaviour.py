"""Every refactoring that is offered, at many places in many programs, leaves what the program does as it was.

Set ELLKIT_REFACTORING_ROUNDS to try more programs and places.
"""

import difflib
import importlib
import os
import random
import re
import shutil
from collections import Counter

import pytest

from ellkit_grammar.formatting import format_edits
from ellkit_grammar.kit.refactoring import CannotRefactor
from ellkit_grammar.language import detect_language, languages
from ellkit_grammar.text import Span, apply_edits
from tests.support.analysing import analyse
from tests.support.cases import ROOT, RUNNABLE, write_files
from tests.support.refactoring import Project
from tests.support.running import ordinary, run_analysis

ROUNDS = int(os.environ.get("ELLKIT_REFACTORING_ROUNDS", "1"))

_PARAMETERS = ["Add a parameter", "Move parameter", "Remove parameter"]
_VARIABLES = ["Extract to variable", "Inline variable"]
_EVERYWHERE = ["Inline call", "Invert condition"]
KINDS = {
    "l": ["Extract to function", *_VARIABLES, *_EVERYWHERE, *_PARAMETERS],
    "l-xml": ["Extract to function", *_VARIABLES, *_EVERYWHERE],
    "lcl": ["Extract to function", "Extract to inline", *_EVERYWHERE, *_PARAMETERS],
    "ldpl": ["Extract to sub-procedure", *_VARIABLES, *_EVERYWHERE, *_PARAMETERS],
    "rlc": ["Extract to tag", "Pin dialect", "Convert to dialect", *_VARIABLES, *_EVERYWHERE],
}


def subjects(language, chance):
    """The files of each program with the main one first, and its input."""
    generator = importlib.import_module(f"tests.conformance.generators.{languages()[language].folder}")
    for number in range(4 * ROUNDS):
        text = generator.program(chance)
        if number % 2:
            program = analyse(language, text)
            text = apply_edits(text, format_edits(program.main, program.language.indent))
        yield (
            {
                "main" + languages()[language].extensions[0]: text.replace(
                    "\n", "\r\n" if number % 3 else "\n"
                )
            },
            "",
        )
    cases = [case for case in RUNNABLE if case.language == language and len(case.stdout) < 2000]
    for case in chance.sample(cases, min(30 * ROUNDS, len(cases))):
        yield (
            {case.main: "", **{n: text.removeprefix("\ufeff") for n, text in case.files.items()}},
            case.stdin,
        )
    for expected in sorted((ROOT / "examples" / language).rglob("*.out")):
        paths = sorted(expected.parent.glob("*.*"), key=lambda path: path.stem != expected.stem)
        texts = {path.name: path.read_text("utf-8") for path in paths}
        yield {name: text for name, text in texts.items() if detect_language(name, text)}, ""


def places(file, chance):
    """A run of words, a run of lines, and cursors on a word, on names of several sorts and on an `if`."""
    source = file.source
    words = [Span(*match.span()) for match in re.finditer(r"\w+|\S", source.text)]
    names = list(file.references(source.whole))
    groups = [
        words,
        [word for word in words if source[word].lower() == "if"],
        [name.span for name in names if name.role == "call"],
        [name.span for name in names if name.symbol.kind == "variable"],
        [name.span for name in names if name.symbol.kind == "parameter" and name.role == "declare"],
        [name.span for name in names if re.match("(?i)value|parameter|extracted", name.symbol.name)],
    ]
    found = [Span(*[chance.choice(spans).start] * 2) for spans in groups if spans]
    if words:
        first, line = chance.randrange(len(words)), chance.randrange(len(source.lines))
        found.append(Span(words[first].start, words[min(first + chance.randrange(7), len(words) - 1)].end))
        last = min(line + chance.randrange(5), len(source.lines) - 1)
        found.append(Span(source.line_starts[line], source.line_starts[last] + len(source.lines[last])))
    return found


def comments(program):
    tokens = (
        (file.source, token) for file in program.files.values() for token in file.tokens(file.source.whole)
    )
    found = {"".join(source[token.span].split()) for source, token in tokens if token.kind == "comment"}
    return {text for text in found if not text.startswith(";;dialect:")}  # Converting RLC writes a pin.


def is_formatted(program):
    return not any(format_edits(file, program.language.indent) for file in program.files.values())


def behaviour(program, files, stdin, folder):
    """The output, whether it failed, and the files that it left. An error's words and line may differ."""
    write_files(folder, files)
    outcome = run_analysis(program, stdin, folder, ordinary)
    left = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    shutil.rmtree(folder)
    return outcome.stdout, bool(outcome.error), left


def results(project, name, spans):
    """The title and the new sources of each refactoring that can be done at these places."""
    for span in spans:
        for offer in project.offers(name, span):
            try:
                yield offer.title, project.changed(name, span, offer.title)
            except CannotRefactor as refusal:
                assert "would have an error" not in str(refusal), f"{offer.title} at {span}"


def try_refactorings(language, files, stdin, chance, folder, generations=3, release=None):
    """Yields the title of each one applied. One of each generation is kept, for the next to build on."""
    project, main = Project(language, files, release), next(iter(files))
    if next(project.program(main).errors(), None):
        return
    expected = behaviour(project.program(main), files, stdin, folder)
    for _ in range(generations):
        before = project.program(main)
        name = chance.choice([name for name in files if project.path(name) in before.files])
        file, was_formatted = before.files[project.path(name)], is_formatted(before)
        found = list(results(project, name, places(file, chance)))
        for title, sources in found:
            after = project.workspace.analyse_changed(before, sources)
            changes = difflib.unified_diff(file.source.lines, after.files[file.source.path].source.lines, n=8)
            context = f"{title}\n{''.join(changes)}"
            assert behaviour(after, files, stdin, folder) == expected, context
            assert comments(after) == comments(before), context
            assert is_formatted(after) or not was_formatted, context
            yield title
        for source in chance.choice(found)[1] if found else ():
            project.workspace.edit(source)


@pytest.mark.parametrize("language", KINDS)
def test_refactorings_keep_behaviour(language, tmp_path):
    chance, applied = random.Random(ROUNDS), Counter()
    for files, stdin in subjects(language, chance):
        for title in try_refactorings(language, files, stdin, chance, tmp_path / "run"):
            (kind,) = [kind for kind in KINDS[language] if title.startswith(kind)]
            applied[kind] += 1
    assert {kind: applied[kind] for kind in KINDS[language] if applied[kind] < 5} == {}


@pytest.mark.parametrize("release", languages()["ldpl"].releases)
def test_refactorings_keep_what_a_chosen_release_does(release, tmp_path):
    chance = random.Random(ROUNDS)
    applied = [
        title
        for files, stdin in subjects("ldpl", chance)
        for title in try_refactorings("ldpl", files, stdin, chance, tmp_path / "run", ROUNDS, release)
    ]
    assert len(applied) >= 5
