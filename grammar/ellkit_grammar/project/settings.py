"""Reads ellkit.toml and `ellkit: ignore` comments. docs/configuration.md describes both."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from functools import cache
from typing import Any, NamedTuple

from ellkit_grammar.analysis import FileAnalysis
from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import Loader, real_path
from ellkit_grammar.language import Language, languages
from ellkit_grammar.problems import Problem, listed, quoted, replacing
from ellkit_grammar.project.program_entries import BAD_ENTRY, BAD_SETTING, EntryReader, ProgramEntry
from ellkit_grammar.project.toml_places import Route, TomlPlace, find_places, parse_toml
from ellkit_grammar.text import Source, Span

MAX_INDENT = 16

_CODE = r"[a-z0-9]+(?:-[a-z0-9]+)*"
_DIRECTIVE = rf"ellkit:[ \t]*ignore(-file)?[ \t]+({_CODE}(?:[ \t]*,[ \t]*{_CODE})*)"
_ABOUT_RUNNING = r"(?im)^[^#\r\n]*(program|release|include|main)"

Locate = Callable[[Route], TomlPlace]


class Settings(NamedTuple):
    """`source` is the file that they come from, and `problems` what is wrong in it."""

    disabled: frozenset[str] = frozenset()
    indent: str | None = None
    source: Source | None = None
    problems: tuple[Problem, ...] = ()
    releases: tuple[tuple[str, str], ...] = ()  # each with its language's id
    programs: tuple[ProgramEntry, ...] = ()
    run_problems: tuple[Problem, ...] = ()  # those of the problems that may change what is run, or how

    def release(self, language: Language) -> str | None:
        return dict(self.releases).get(language.id)

    def launched_from(self, path: str) -> ProgramEntry | None:
        """What starting a file means: the first program whose main file it is, or else that includes it."""
        path = real_path(path)
        holding = (entry for entry in self.programs if path in entry.real_paths())
        return min(holding, key=lambda entry: real_path(entry.main) != path, default=None)


def setting_names() -> list[str]:
    return ["disable", "indent", "program", *(each.id for each in languages().values() if each.releases)]


def read_settings(path: str, loader: Loader | None = None) -> Settings:
    """A setting that is wrong keeps its default, as do all if the file cannot be read.

    The loader notes the paths on which the result depends.
    """
    loader = loader or Loader()
    try:
        source = loader.read(path)
    except SourceError as error:
        if error.missing:
            return Settings()
        problem = Problem(BAD_SETTING, Span(0, 0), f"this file {error.reason}", "the default settings apply")
        return Settings(source=Source(path, ""), problems=(problem,), run_problems=(problem,))
    try:
        return _settings_in(source, os.path.dirname(os.path.abspath(path)), loader)
    except (ValueError, RecursionError) as error:
        problems = (_not_toml(source, error),)
        matters = re.search(_ABOUT_RUNNING, source.text)
        return Settings(source=source, problems=problems, run_problems=problems if matters else ())


def _settings_in(source: Source, folder: str, loader: Loader) -> Settings:
    table = parse_toml(source.text)
    places = cache(lambda: find_places(source.text))

    def place(route: Route) -> TomlPlace:
        return places()[route]

    disabled = table.get("disable", [])
    names = [name for name in disabled if isinstance(name, str)] if isinstance(disabled, list) else []
    reader = EntryReader(folder, loader, place)
    programs = reader.read(table.get("program", []))
    releases: dict[str, str] = {}
    unknown = list(_unknown_settings(table, place))
    of_running = [*reader.problems, *_read_releases(table, place, releases)]
    problems = sorted([*unknown, *of_running, *_mistakes(source, table)], key=lambda problem: problem.span)
    if re.search(_ABOUT_RUNNING, source.text):
        of_running += unknown  # One of them may be a misspelt header.
    return Settings(
        frozenset(names),
        indentation(table.get("indent")),
        source,
        tuple(problems),
        tuple(releases.items()),
        programs,
        tuple(problem for problem in problems if problem in of_running),
    )


def ignored_by_comments(file: FileAnalysis) -> Callable[[Problem], bool]:
    """Tells whether one of the file's comments turns a problem off."""
    source = file.source
    if "ellkit:" not in source.text:
        return lambda problem: False
    everywhere: set[str] = set()
    by_line: dict[int, set[str]] = {}
    for match in re.finditer(_DIRECTIVE, source.text):
        comment = file.token_at(match.start() + 1)
        if comment is None or comment.kind != "comment":
            continue
        names = set(re.findall(_CODE, match[2]))
        if match[1]:
            everywhere |= names
            continue
        first, last = source.line_of(comment.span.start), source.line_of(comment.span.end - 1)
        before = source.text[source.line_starts[first] : comment.span.start]
        after = source.text[comment.span.end : source.line_span(last).end]
        if before.strip() or after.strip():
            by_line.setdefault(source.line_of(match.start()), set()).update(names)
        else:
            # What a comment just above asked for passes on too, so that comments can be stacked.
            by_line.setdefault(last + 1, set()).update(names, by_line.get(first, ()))

    def ignored(problem: Problem) -> bool:
        name = problem.code.name
        return name in everywhere or name in by_line.get(source.line_of(problem.span.start), ())

    return ignored


def indentation(value: object) -> str | None:
    """One level of indent, from a number of spaces or "tab". None for any other value."""
    if value == "tab":
        return "\t"
    return " " * value if type(value) is int and 1 <= value <= MAX_INDENT else None


def _not_toml(source: Source, error: Exception) -> Problem:
    reason, _, place = str(error).partition(" (at ")
    numbers = [int(number) - 1 for number in re.findall(r"\d+", place)]
    offset = source.offset(numbers[0], numbers[1]) if len(numbers) == 2 else len(source.text.rstrip())
    message = f"this is not valid TOML: {reason[:1].lower()}{reason[1:]}"
    if not (character := source.text[offset : offset + 1]).isascii():
        # A no-break space or a curly quote, as pasted from a web page, looks like the right character.
        message += f", at U+{ord(character):04X} {unicodedata.name(character, '').lower()}".rstrip()
    return Problem(BAD_SETTING, Span(offset, offset), message, "the default settings apply")


def _unknown_settings(table: dict[str, Any], place: Locate) -> Iterator[Problem]:
    names = setting_names()
    with_releases = listed(f"`[{each.id}]`" for each in languages().values() if each.releases)
    for key, value in table.items():
        if key in names:
            continue
        if key == "release" or (isinstance(value, dict) and "release" in value):
            help = f"`release` belongs under {with_releases}"
        elif close := get_close_matches(key[:100].lower(), names, n=1):
            help = f"did you mean `{close[0]}`?"
        else:
            help = f"the settings are {listed(map(quoted, names), 'and')}"
        yield Problem(BAD_SETTING, place((key,)).key, f"there is no setting {quoted(key)}", help)


def _read_releases(table: dict[str, Any], place: Locate, releases: dict[str, str]) -> Iterator[Problem]:
    """Adds the sound ones to `releases`."""
    for name, language in languages().items():
        section = table.get(name, {}) if language.releases else {}
        if not isinstance(section, dict):
            message = f"`{name}` must be a table"
            yield Problem(BAD_SETTING, place((name,)).key, message, f"write `[{name}]`, then `release = …`")
            continue
        for key, value in section.items():
            if key != "release":
                message = f"`[{name}]` has no setting {quoted(key)}"
                yield Problem(BAD_SETTING, place((name, key)).key, message, "its one setting is `release`")
            elif value in language.releases:
                releases[name] = value
            else:
                yield _bad_release(language, value, place((name, key)).value)


def _bad_release(language: Language, value: object, span: Span) -> Problem:
    if str(value) in language.releases:
        text = f'"{value}"'
        return Problem(
            BAD_ENTRY, span, "a release is written in quotes", f"write `{text}`", replacing(span, text)
        )
    message = f"{quoted(str(value))} is no release of {language.name} that can be chosen"
    return Problem(BAD_ENTRY, span, message, "choose " + listed(f'"{each}"' for each in language.releases))


def _mistakes(source: Source, table: dict[str, Any]) -> Iterator[Problem]:
    def mistake(word: str, message: str, help: str) -> Problem:
        found = re.search(rf"(?m)^[^#\n]*?({re.escape(word)})", source.text)
        return Problem(BAD_SETTING, Span(*found.span(1)) if found else Span(0, 0), message, help)

    if "indent" in table and indentation(table["indent"]) is None:
        message = f'`indent` must be a number of spaces from 1 to {MAX_INDENT}, or `"tab"`'
        yield mistake("indent", message, "the default applies")
    names = table.get("disable", [])
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        yield mistake("disable", "`disable` must be a list of codes", 'write `disable = ["unused-name"]`')
        return
    codes = [code for language in languages().values() for code in language.codes()] if names else []
    optional = {code.name for code in codes if code.severity != "error"}
    for name in dict.fromkeys(names):
        if name in optional:
            continue
        if any(code.name == name for code in codes):
            yield mistake(name, f"{quoted(name)} is an error, and errors cannot be turned off", "remove it")
        else:
            close = get_close_matches(name[:100], sorted(optional), n=1)
            help = f"did you mean `{close[0]}`?" if close else "a problem's code is shown beside its message"
            yield mistake(name, f"no problem has the code {quoted(name)}", help)
