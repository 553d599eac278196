"""Finds the commands in a Makefile or script that hand several files to a compiler. Nothing is run.

Only the order of the file names on a command matters, since `-i=` changes nothing about how a file is read.
So variables and make's functions are expanded just far enough to show the names. Wildcards stay as written.
"""

import os
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ellkit_grammar.text import Span

_MOST_EXPANSIONS = 2000
_LONGEST_VALUE = 100_000
_LINE = r"(?:\\\r?\n|\^\r?\n|[^\r\n])+"
_MAKE_ASSIGNMENT = r"(?:(?:export|override)\s+)?([\w.-]+)\s*([:+?!]{0,2})=\s*(.*)"
_SHELL_ASSIGNMENT = r'(?i)(?:(?:export|local|readonly|set)\s+)?"?(\w+)(\+?)=(.*)'
_WORD = r"""(?:"[^"]*"|'[^']*'|[^\s"'()`])+"""
_COMMAND = r"""(?:"[^"]*"|'[^']*'|\$\([^()]*\)|(?!&&|\|\|)[^;])+"""
_TALKING = ("echo", "printf", "rem", "::")
_PREFIXES = ("time", "exec", "sudo", "call", "command", "env", "run:", "")


class BuildLine(NamedTuple):
    """`paths` may be patterns, and start at the build file's folder. The last is the main file."""

    span: Span
    paths: tuple[str, ...]


def is_makefile(name: str) -> bool:
    return name.lower().startswith(("makefile", "gnumakefile")) or name.lower().endswith((".mk", ".mak"))


def is_build_file(name: str) -> bool:
    plain = name.lower() in ("build", "compile", "make", "run", "install", "justfile")
    return plain or is_makefile(name) or name.lower().endswith((".sh", ".bash", ".zsh", ".bat", ".cmd"))


class BuildFile:
    """`matches` gives the files that a pattern stands for."""

    def __init__(self, name: str, text: str, matches: Callable[[str], list[str]]) -> None:
        self._is_make = is_makefile(name)
        self._matches = matches
        self._variables: dict[str, str] = {}
        self._budget = _MOST_EXPANSIONS
        self._lines = [
            (Span(*found.span()), re.sub(r"(^|\s)#.*", "", re.sub(r"[\\^]\r?\n", " ", found[0])))
            for found in re.finditer(_LINE, text)
        ]

    def build_lines(self, compiler: str, extensions: tuple[str, ...]) -> Iterator[BuildLine]:
        for span, folder, words in self._commands():
            name = words[0].replace("\\", "/").rpartition("/")[2].lower().removesuffix(".exe")
            if name == compiler or (name not in _TALKING and any(word.startswith("-i=") for word in words)):
                given = (word.removeprefix("-i=").replace("\\", "/") for word in words)
                paths = [path for word in given for path in _without_braces(word) if path[:1] != "-"]
                if paths := [path for path in paths if path.lower().endswith(extensions)]:
                    yield BuildLine(
                        span, tuple(os.path.normpath(os.path.join(folder, each)) for each in paths)
                    )

    def _commands(self) -> Iterator[tuple[Span, str, list[str]]]:
        """Each with the folder that `cd` has led to."""
        folder = ""
        for span, line in self._recipes() if self._is_make else self._lines:
            folder = "" if self._is_make else folder
            self._budget = _MOST_EXPANSIONS
            for command in re.findall(_COMMAND, line):
                words = self._command(command.strip().lstrip("@-+(&| "))
                if words[:1] == ["cd"]:
                    folder = os.path.join(folder, "".join(words[1:2]).lstrip("/"))
                elif words:
                    yield span, folder, words

    def _command(self, text: str) -> list[str]:
        """Its words. One that only sets a variable has none."""
        text = re.sub(r"^(?:(?:do|then|else|\w+=[\w./:-]*)\s+)+", "", text)
        if loop := re.fullmatch(r"for\s+(\w+)\s+in\s+(.*)", text):
            self._variables[loop[1]] = self._expand(loop[2])
        elif found := re.fullmatch(_SHELL_ASSIGNMENT, text):
            name, adds, value = found.groups()
            value = " ".join(_words(self._expand(value)))
            self._variables[name] = f"{self._variables.get(name, '')} {value}" if adds else value
        else:
            words = [part for word in _words(self._expand(text)) for part in re.split(r"\s+(?=-i=)", word)]
            return words[next((at for at, word in enumerate(words) if word not in _PREFIXES), len(words)) :]
        return []

    def _recipes(self) -> Iterator[tuple[Span, str]]:
        """A recipe sees the variables of the whole file, and the prerequisites of its rule."""
        others = []
        for span, line in self._lines:
            self._budget = _MOST_EXPANSIONS
            if line[:1] != "\t" and (found := re.fullmatch(_MAKE_ASSIGNMENT, line.strip())):
                self._assign(*found.groups())
            else:
                others.append((span, line))
        for span, line in others:
            self._budget = _MOST_EXPANSIONS
            if line[:1].isspace():
                yield span, line.replace("$$", "$")
            elif ":" in line:
                needed, _, recipe = line.partition(":")[2].partition(";")
                names = self._expand(needed.partition("|")[0]).split()
                self._variables |= dict.fromkeys("^+?", " ".join(names)) | {"<": "".join(names[:1])}
                yield span, recipe

    def _assign(self, name: str, sign: str, value: str) -> None:
        if sign == "+":
            value = f"{self._variables.get(name, '')} {value}"
        elif sign == "!":
            value = f"$(shell {value})"
        if sign != "?" or name not in self._variables:
            self._variables[name] = self._expand(value) if ":" in sign else value

    def _expand(self, text: str) -> str:
        result = ""
        while self._budget > 0 and (found := re.search(r"\$[({]|\$(\w+|[<^+?@])|%(\w+)%|`([^`]*)`", text)):
            self._budget -= 1
            end = found.end()
            if found[3] is not None:
                value = self._output(found[3])
            elif name := found[1] or found[2]:
                value = self._expand(self._variables.get(name, ""))
            else:
                end = _closing(text, end) + 1
                value = self._reference(text[found.end() : end - 1])
            result, text = (result + text[: found.start()] + value)[:_LONGEST_VALUE], text[end:]
        return result + text

    def _reference(self, inside: str) -> str:
        """What stands between `$(` and `)`."""
        name, _, rest = inside.partition(" ")
        if rest and not self._is_make:
            return self._output(inside)
        if rest:
            return self._function(name, _arguments(rest))
        name, _, change = inside.partition(":")
        value = self._expand(self._variables.get(self._expand(name).removesuffix("[@]"), ""))
        old, replaces, new = change.partition("=")
        if replaces:
            stem = "" if "%" in old else "%"
            return _substituted(stem + old, stem + new, value.split())
        return value or change.removeprefix("-")

    def _function(self, name: str, arguments: list[str]) -> str:
        if name == "shell":
            return self._output(",".join(arguments))
        if name == "foreach" and len(arguments) == 3:
            results = []
            for word in self._expand(arguments[1]).split():
                self._variables[arguments[0].strip()] = word
                results.append(self._expand(arguments[2]))
            return " ".join(results)
        *first, last = (self._expand(each).strip() for each in arguments)
        match name, first:
            case "addprefix", [prefix]:
                return _substituted("%", f"{prefix}%", last.split())
            case "addsuffix", [suffix]:
                return _substituted("%", f"%{suffix}", last.split())
            case "patsubst", [old, new]:
                return _substituted(old, new, last.split())
            case "subst", [old, new] if old and len(last) * len(new) < _LONGEST_VALUE:
                return last.replace(old, new)
            case "filter" | "filter-out", [patterns]:
                return self._filtered(last.split(), patterns.split(), keep=name == "filter")
        return last

    def _filtered(self, words: list[str], patterns: list[str], keep: bool) -> str:
        files = [file for word in words for file in self._matches(word) or [word]]
        matching = {file for file in files for each in patterns if _stem(each, file) is not None}
        return " ".join(file for file in files if (file in matching) == keep)

    def _output(self, command: str) -> str:
        """The names that `find`, `ls`, `echo` or `printf` would print. What is piped into adds none."""
        name, *words = _words(self._expand(command).partition("|")[0]) or [""]
        if name == "find" and "-name" in words[:-1]:
            folders = words[: next(at for at, word in enumerate(words) if word.startswith("-"))]
            depth = "" if "-maxdepth 1" in " ".join(words) else "**/"
            return " ".join(f"{folder}/{depth}{words[words.index('-name') + 1]}" for folder in folders or ".")
        return " ".join(words) if name in ("ls", "echo", "printf") else ""


def _words(text: str) -> list[str]:
    return [
        re.sub("[\"']", "", word) for word in re.findall(_WORD, re.sub(r'"([^"]*\.\w+ [^"]*)"', r"\1", text))
    ]


def _closing(text: str, start: int, marks: str = "") -> int:
    """Where the bracket that is open at `start` closes, or the first of the marks outside further ones."""
    depth = 0
    for at in range(start, len(text)):
        depth += (text[at] in "({") - (text[at] in ")}")
        if depth < 0 or (not depth and text[at] in marks):
            return at
    return len(text)


def _arguments(text: str) -> list[str]:
    arguments, start = [], 0
    while start <= len(text):
        end = _closing(text, start, ",")
        arguments.append(text[start:end])
        start = end + 1
    return arguments


def _stem(pattern: str, word: str) -> str | None:
    """What make's `%` stands for, if the word matches."""
    found = re.fullmatch(re.escape(pattern).replace("%", "(.*)", 1), word)
    return found and "".join(found.groups())


def _substituted(old: str, new: str, words: list[str]) -> str:
    stems = ((word, _stem(old, word)) for word in words[: _LONGEST_VALUE // (len(new) + 1)])
    return " ".join(word if stem is None else new.replace("%", stem, 1) for word, stem in stems)


def _without_braces(word: str) -> list[str]:
    """`a{b,c}` stands for `ab` and `ac`."""
    done, waiting = [], [word]
    for _ in range(_MOST_EXPANSIONS):
        if not waiting:
            break
        word = waiting.pop()
        if found := re.search(r"\{([^{}]*)\}", word):
            waiting += [
                word[: found.start()] + each + word[found.end() :] for each in found[1].split(",")[::-1]
            ]
        else:
            done.append(word)
    return done
