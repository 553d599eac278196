"""What a language's folder provides, and how the language of a file is found."""

import importlib
import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING

from ellkit_grammar.kit.limits import PYTHON_RECURSION_LIMIT

if TYPE_CHECKING:
    from ellkit_grammar.analysis import Analysis
    from ellkit_grammar.files import Loader
    from ellkit_grammar.problems import Code
    from ellkit_grammar.text import Source
    from ellkit_grammar.vocabulary import Entry


class Language(ABC):
    """Each language's package holds one of these as `LANGUAGE`.

    Every command imports all of those packages, so their methods import the real work when called.
    """

    id: str
    name: str
    extensions: tuple[str, ...]
    indent = "    "
    line_comment = ""
    block_comment: tuple[str, str] | None = None
    completion_triggers = ""
    has_imports = False

    @property
    def folder(self) -> str:
        """The name of the language's folder, here and in the runtime package."""
        return type(self).__module__.split(".")[2]

    def claims(self, text: str) -> bool:
        """Whether a file with one of the extensions is in this language, where languages share one."""
        return True

    @abstractmethod
    def analyse(self, main: "Source", loader: "Loader") -> "Analysis": ...

    @abstractmethod
    def vocabulary(self) -> Sequence["Entry"]: ...

    @abstractmethod
    def codes(self) -> Sequence["Code"]:
        """Every code that the language can report, shared ones included."""

    def imports(self, source: "Source", loader: "Loader") -> Iterable["Source"]:
        """The files that `source` imports directly. It is asked of whole workspaces, so it must be quick."""
        return ()

    def spell(self, name: str) -> str:
        """A name as it must be written in source text."""
        return name


@cache
def languages() -> dict[str, Language]:
    """All languages by id: one for each folder of this package."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), PYTHON_RECURSION_LIMIT))
    here = os.path.join(os.path.dirname(__file__), "languages")
    folders = [name for name in os.listdir(here) if os.path.isfile(os.path.join(here, name, "__init__.py"))]
    found = [
        importlib.import_module(f"{__package__}.languages.{folder}").LANGUAGE for folder in sorted(folders)
    ]
    return {language.id: language for language in found}


def languages_for(path: str) -> list[Language]:
    """The languages that use the file's extension."""
    extension = os.path.splitext(path)[1].lower()
    return [language for language in languages().values() if extension in language.extensions]


def detect_language(path: str, text: str, hint: Language | None = None) -> Language | None:
    """The language of a file by extension and content; for other extensions, by `hint` and content."""
    candidates = languages_for(path) or (languages_for("file" + hint.extensions[0]) if hint else [])
    return next((language for language in candidates if language.claims(text)), None)
