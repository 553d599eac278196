"""The rules for renaming."""

from collections.abc import Sequence

from ellkit_grammar.facts import Symbol
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.syntax.lexer import BAD, NAME, NUMBER, scan
from ellkit_grammar.problems import quoted


def rename_obstacle(files: Sequence[LclFile], symbol: Symbol, new_name: str | None) -> str | None:
    if symbol.predeclared:
        return "the registers have fixed names"
    if new_name is None:
        return None
    words = scan(new_name)[0]
    if len(words) != 1 or words[0].text != new_name or words[0].kind in (BAD, NUMBER):
        return "a name starts with a letter or `_`, and has no blanks"
    return None if words[0].kind == NAME else f"{quoted(new_name)} is one of the language's own words"
