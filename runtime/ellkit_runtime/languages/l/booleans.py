"""Finds the names that may hold or give a boolean. Arithmetic on the rest needs no guard."""

from ellkit_grammar.languages.l.syntax import parser as forms
from ellkit_grammar.languages.l.syntax.incremental import Phrase, result_key
from ellkit_grammar.languages.l.syntax.parsed import Parsed

_BOOLEAN = "True"  # no variable has this name


def boolean_holders(parsed: Parsed) -> set[str]:
    """Variable names, and the `result_key`s of function names."""
    flows: dict[str, set[str]] = {}

    def flow(source: str, target: str) -> None:
        if source:
            flows.setdefault(source, set()).add(target)

    for phrase in set(parsed.phrases):
        if phrase.target and phrase.tree is not None:
            flow(_source(phrase, phrase.tree), phrase.target)
        nodes = [phrase.tree] if phrase.calls else []
        for node in nodes:
            if isinstance(node, tuple):
                nodes += node.children
                if node.rule == "call":
                    name = phrase.words[forms.first_word(node)]
                    for position, argument in enumerate(node.children[1:]):
                        flow(_source(phrase, argument), f"{name}({position}")
    begins = {end: begin for begin, end in parsed.structure.ends.items()}
    for body, (name, *parameters) in zip(parsed.bodies[1:], parsed.headings[1:], strict=True):
        for position, parameter in enumerate(parameters):
            flow(f"{name}({position}", parameter)
        tails = [max(parsed.own_places(body))]
        for place in tails:
            phrase = parsed.phrases[place]
            if phrase.tree is not None:
                flow(_source(phrase, phrase.tree), result_key(name))
            elif parsed.marks[begins[place] - 1] == forms.DO:
                flow(_BOOLEAN, result_key(name))
            else:
                tails += [place - 1, begins[place] - 3]
    holders = [_BOOLEAN]
    for holder in holders:
        holders += flows.pop(holder, ())
    return set(holders)


def _source(phrase: Phrase, tree: forms.Tree) -> str:
    """Where a boolean value of the tree would come from; empty if it cannot be one."""
    while not isinstance(tree, int):
        if tree.rule == "call":
            return result_key(phrase.words[forms.first_word(tree)])
        if tree.rule in ("either", "both", "comparison"):
            return _BOOLEAN
        if tree.rule in ("sum", "product", "negation"):
            return ""
        tree = tree.children[1 if tree.rule == "group" else -1]
    kind = phrase.form.kinds[tree]
    return phrase.words[tree] if kind == "NAME" else _BOOLEAN if kind in ("BOOLEAN", "SKIP") else ""
