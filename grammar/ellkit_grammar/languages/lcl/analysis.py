"""Reads an LCL program, which is always one file."""

from ellkit_grammar.files import Loader
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.syntax.incremental import Chunker
from ellkit_grammar.text import Source


def analyse(main: Source, loader: Loader) -> list[LclFile]:
    return [LclFile(main, loader.memo(main, Chunker))]
