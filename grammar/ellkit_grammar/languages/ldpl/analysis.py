"""Reads an LDPL program into the models of its files."""

from ellkit_grammar.files import Loader
from ellkit_grammar.languages.ldpl.binder import BoundProgram
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.text import Source


def analyse(main: Source, loader: Loader) -> list[LdplFile]:
    program = BoundProgram(main, loader)
    offered = {sub.call_shape for _, _, sub in program.subs.values()}
    *included, bound = program.files
    return [LdplFile(program, each, offered) for each in (bound, *included)]
