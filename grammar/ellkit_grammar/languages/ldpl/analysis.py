"""Reads an LDPL program into the models of its files."""

from ellkit_grammar.files import Loader
from ellkit_grammar.languages.ldpl.binder import Reading
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.text import Source


def analyse(main: Source, loader: Loader) -> list[LdplFile]:
    program = Reading(main, loader)
    offered = {sub.signature for _, _, sub in program.subs.values()}
    *included, outline = program.outlines
    return [LdplFile(program, each, offered) for each in (outline, *included)]
