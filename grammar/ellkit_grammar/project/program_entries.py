"""Reads the `[[program]]` entries of ellkit.toml: programs whose files go to the compiler together."""

import os
from collections.abc import Callable
from typing import Any, NamedTuple

from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import SETTINGS_FILE, Loader, folders_above, real_path
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.language import Language, is_linked, languages, languages_for
from ellkit_grammar.problems import Code, Problem, listed, quoted
from ellkit_grammar.project.patterns import is_pattern, matching_files
from ellkit_grammar.project.toml_places import Route, TomlPlace

BAD_SETTING = Code("bad-setting", "warning")
BAD_ENTRY = Code("bad-setting", "error")
PROGRAM_KEYS = ("main", "include")

_ORIGIN = f"paths start at the folder of this {SETTINGS_FILE}"
_EXAMPLE = 'write `[[program]]`, and under it `main = "main.ldpl"` and `include = ["lib/*.ldpl"]`'


class ProgramEntry(NamedTuple):
    """The paths are absolute, and `include` has each file once, in the order of reading."""

    main: str
    include: tuple[str, ...]
    number: int = 0  # its position among the entries of its ellkit.toml

    def real_paths(self) -> frozenset[str]:
        return frozenset(map(real_path, (self.main, *self.include)))


class EntryReader:
    """An entry without a usable `main` is left out. Otherwise only the files that are wrong are."""

    def __init__(self, folder: str, loader: Loader, place: Callable[[Route], TomlPlace]) -> None:
        self.problems: list[Problem] = []
        self._folder = folder
        self._loader = loader
        self._place = place

    def read(self, tables: object) -> tuple[ProgramEntry, ...]:
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            message = "each program is a table under `[[program]]`, with two pairs of brackets"
            self.problems.append(Problem(BAD_ENTRY, self._place(("program",)).key, message, _EXAMPLE))
            return ()
        return tuple(filter(None, (self._entry(number, table) for number, table in enumerate(tables))))

    def _entry(self, number: int, table: dict[str, Any]) -> ProgramEntry | None:
        route = ("program", number)
        for key in table.keys() - PROGRAM_KEYS:
            guess = nearest(key, PROGRAM_KEYS)
            way_out = f"did you mean `{guess}`?" if guess else "it has `main` and `include`"
            way_out += "; other settings go above the first header" * (not guess)
            message = f"a program has no setting {quoted(key)}"
            self.problems.append(Problem(BAD_ENTRY, self._place((*route, key)).key, message, way_out))
        if "main" not in table:
            self._refuse(route, "this program has no `main`", "name the file that is read last")
            return None
        found = self._main((*route, "main"), table["main"])
        written = table.get("include", [])
        if not isinstance(written, list):
            self._refuse((*route, "include"), "`include` must be a list of paths", 'write `["lib.ldpl"]`')
            written = []
        if found is None:
            return None
        main, language = found
        members: dict[str, str] = {}
        for at, each in enumerate(written):
            for path in self._members((*route, "include", at), each, language):
                members.setdefault(real_path(path), path)
        members.pop(real_path(main), None)
        return ProgramEntry(main, tuple(members.values()), number)

    def _main(self, route: Route, written: object) -> tuple[str, Language] | None:
        if not (main := self._file(route, written)):
            return None
        joining = [each for each in languages().values() if each.compiler]
        language = next((each for each in languages_for(main) if each in joining), None)
        if language is None:
            extensions = listed(extension for each in joining for extension in each.extensions)
            message = f"only {listed((each.name for each in joining), 'and')} programs are put together here"
            self._refuse(route, message, f"`main` must end in {extensions}")
        elif not (self._governs(main) or self._governs(real_path(main))):
            message = f"this is not the nearest {SETTINGS_FILE} above {quoted(str(written))}"
            self._refuse(route, message, "put the entry in the one that is")
        else:
            return main, language
        return None

    def _governs(self, path: str) -> bool:
        for folder in folders_above(path):
            if folder == self._folder:
                return True
            if self._loader.exists(os.path.join(folder, SETTINGS_FILE)):
                break
        return False

    def _members(self, route: Route, written: object, language: Language) -> list[str]:
        if isinstance(written, str) and is_linked(written):
            return []
        if isinstance(written, str) and is_pattern(written) and not self._loader.exists(self._path(written)):
            found = matching_files(self._loader, self._folder, written, language.extensions)
            if not found:
                message = f"no {language.name} file matches {quoted(written)}"
                self.problems.append(Problem(BAD_SETTING, self._place(route).value, message, _ORIGIN))
            return [path for path in found if self._is_readable(route, path)]
        path = self._file(route, written)
        if path and languages_for(path) and language not in languages_for(path):
            self._refuse(route, f"{quoted(str(written))} is not in {language.name}, as `main` is", "")
            return []
        return [path] if path else []

    def _file(self, route: Route, written: object) -> str | None:
        if not isinstance(written, str) or not written:
            self._refuse(route, "this must be the path of one file, in quotes", _ORIGIN)
            return None
        return path if self._is_readable(route, path := self._path(written)) else None

    def _is_readable(self, route: Route, path: str) -> bool:
        try:
            self._loader.read(path)
        except SourceError as error:
            folder, name = os.path.split(path)
            guess = error.missing and nearest(name, self._loader.list_folder(folder))
            way_out = f"did you mean {quoted(guess)}?" if guess else _ORIGIN * error.missing
            shown = path.removeprefix(os.path.join(self._folder, ""))
            self._refuse(route, f"{quoted(shown)} {error.reason}", way_out)
            return False
        return True

    def _path(self, written: str) -> str:
        return os.path.normpath(os.path.join(self._folder, written))

    def _refuse(self, route: Route, message: str, way_out: str) -> None:
        self.problems.append(Problem(BAD_ENTRY, self._place(route).value, message, way_out))
