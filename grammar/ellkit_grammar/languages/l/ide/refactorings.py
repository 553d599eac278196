"""The rules for renaming."""

from collections.abc import Sequence

from ellkit_grammar.facts import Symbol
from ellkit_grammar.languages.l.model import LFile


def rename_obstacle(files: Sequence[LFile], symbol: Symbol, new_name: str | None) -> str | None:
    return files[0].binder.rename_obstacle(symbol, new_name)
