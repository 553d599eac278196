"""Reads an L program, which is always one file."""

from ellkit_grammar.files import Loader
from ellkit_grammar.languages.l.model import LFile, LFileCache
from ellkit_grammar.text import Source


def analyse(main: Source, loader: Loader) -> list[LFile]:
    return [LFile(main, loader.memo(main, LFileCache))]
