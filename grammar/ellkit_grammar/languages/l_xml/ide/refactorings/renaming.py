"""The rules for renaming."""

import re
from collections.abc import Sequence

from ellkit_grammar.facts import Symbol
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.name_facts import NAME_USES, FactKind
from ellkit_grammar.languages.l_xml.syntax.lexer import ILLEGAL
from ellkit_grammar.languages.l_xml.syntax.literals import escaped
from ellkit_grammar.languages.l_xml.syntax.tree import BLANKS
from ellkit_grammar.languages.l_xml.vocabulary import BUILTIN_READS, BUILTIN_WRITES, BUILTINS
from ellkit_grammar.problems import quoted


def rename_obstacle(files: Sequence[XmlFile], symbol: Symbol, new_name: str | None) -> str | None:
    binder = files[0].binder
    if symbol.kind == "variable":
        for builtin, name in {**BUILTIN_READS, **BUILTIN_WRITES}.items():
            if name in (symbol.name, new_name) and (FactKind.CALLS, builtin) in binder.facts:
                return f"the builtin `{builtin}` uses the variable `{name}` by that name"
    mentions = binder.mentions({(use, symbol.name) for use in NAME_USES[symbol.kind]})
    if any(mention.leaf.expanded for mention in mentions):
        return f"{quoted(symbol.name)} is also written inside an entity of the DOCTYPE"
    if new_name is None:
        return None
    if symbol.kind == "function" and new_name in BUILTINS:
        return f"`{new_name}` is a builtin, which would be called instead"
    if not new_name or new_name != new_name.strip(BLANKS):
        return "a name cannot be empty, or begin or end with white space"
    return "XML does not allow such characters" if re.search(f"[{ILLEGAL}]", new_name) else None


def spell(name: str) -> str:
    return escaped(name)
