"""Finds the languages, and the language of a file."""

import importlib
import os
import sys
from functools import cache

from ellkit_grammar.analysis import Language as Language
from ellkit_grammar.kit.limits import PYTHON_RECURSION_LIMIT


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


def is_linked(path: str) -> bool:
    """Whether an included file is for the C++ compiler. It is accepted, and never read."""
    return path.lower().endswith((".cpp", ".cc", ".cxx", ".c", ".h", ".hpp", ".o", ".a", ".so", ".dylib"))


def detect_language(path: str, text: str, hint: Language | None = None) -> Language | None:
    """The language of a file by extension and content; for other extensions, by `hint` and content."""
    candidates = languages_for(path) or (languages_for("file" + hint.extensions[0]) if hint else [])
    return next((language for language in candidates if language.claims(text)), None)
