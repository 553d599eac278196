"""Completions that several languages offer."""

import os

from ellkit_grammar.facts import Candidate
from ellkit_grammar.files import Loader
from ellkit_grammar.text import Source


def importable(loader: Loader, importer: Source, folder: str, extensions: tuple[str, ...]) -> list[Candidate]:
    """The source files in a folder, less the importer itself, and then the folders in it."""
    own = os.path.basename(importer.path) if folder in ("", "./") else ""
    entries = loader.entries(importer, folder)
    files = [name for name, is_folder in entries if not is_folder and name.lower().endswith(extensions)]
    folders = [Candidate(name + "/", "folder") for name, is_folder in entries if is_folder]
    return [Candidate(name, "file") for name in files if name != own] + folders
