"""Reads ellkit.toml and `ellkit: ignore` comments. docs/configuration.md describes both."""

import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from typing import Any, NamedTuple

from ellkit_grammar.analysis import FileAnalysis
from ellkit_grammar.decoding import SourceError, read_file
from ellkit_grammar.language import languages
from ellkit_grammar.problems import Code, Problem, quoted
from ellkit_grammar.text import Source, Span

SETTINGS_FILE = "ellkit.toml"
BAD_SETTING = Code("bad-setting", "warning")

_MAX_INDENT = 16
_CODE = r"[a-z0-9]+(?:-[a-z0-9]+)*"
_DIRECTIVE = rf"ellkit:[ \t]*ignore(-file)?[ \t]+({_CODE}(?:[ \t]*,[ \t]*{_CODE})*)"


class Settings(NamedTuple):
    """`source` is the file that they come from, and `problems` what is wrong in it."""

    disabled: frozenset[str] = frozenset()
    indent: str | None = None
    source: Source | None = None
    problems: tuple[Problem, ...] = ()


def read_settings(path: str) -> Settings:
    """A setting that is wrong keeps its default, as do all if the file cannot be read."""
    try:
        source = Source(path, read_file(path).text)
    except SourceError as error:
        if error.missing:
            return Settings()
        problem = Problem(BAD_SETTING, Span(0, 0), f"this file {error.reason}", "the default settings apply")
        return Settings(source=Source(path, ""), problems=(problem,))
    try:
        table = tomllib.loads(re.sub(r"\r(?!\n)", "\n", source.text))
    except (ValueError, RecursionError) as error:
        return Settings(source=source, problems=(_not_toml(source, error),))
    disabled, indent = table.get("disable", []), table.get("indent")
    names = [name for name in disabled if isinstance(name, str)] if isinstance(disabled, list) else []
    mistakes = sorted(_mistakes(source, table), key=lambda problem: problem.span)
    return Settings(frozenset(names), indentation(indent), source, tuple(mistakes))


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
    return " " * value if type(value) is int and 1 <= value <= _MAX_INDENT else None


def _not_toml(source: Source, error: Exception) -> Problem:
    reason, _, place = str(error).partition(" (at ")
    numbers = [int(number) - 1 for number in re.findall(r"\d+", place)]
    offset = source.offset(numbers[0], numbers[1]) if len(numbers) == 2 else len(source.text.rstrip())
    message = f"this is not valid TOML: {reason[:1].lower()}{reason[1:]}"
    if not (character := source.text[offset : offset + 1]).isascii():
        # A no-break space or a curly quote, as pasted from a web page, looks like the right character.
        message += f", at U+{ord(character):04X} {unicodedata.name(character, '').lower()}".rstrip()
    return Problem(BAD_SETTING, Span(offset, offset), message, "the default settings apply")


def _mistakes(source: Source, table: dict[str, Any]) -> Iterator[Problem]:
    def mistake(word: str, message: str, help: str) -> Problem:
        found = re.search(rf"(?m)^[^#\n]*?({re.escape(word)})", source.text)
        return Problem(BAD_SETTING, Span(*found.span(1)) if found else Span(0, 0), message, help)

    for key in table:
        if key not in ("disable", "indent"):
            yield mistake(
                key, f"there is no setting {quoted(key)}", "the settings are `disable` and `indent`"
            )
    if "indent" in table and indentation(table["indent"]) is None:
        message = f'`indent` must be a number of spaces from 1 to {_MAX_INDENT}, or `"tab"`'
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
