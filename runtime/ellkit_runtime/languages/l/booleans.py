"""Finds the names that may hold or give a boolean. Arithmetic on the rest needs no guard."""

from typing import NamedTuple

from ellkit_grammar.languages.l.syntax.incremental import Phrase, ResultOf
from ellkit_grammar.languages.l.syntax.parsed import ParsedLines
from ellkit_grammar.languages.l.syntax.parser import Tree, first_word
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    PhraseKind,
)

_BOOLEAN = "True"  # no variable has this name


class ArgumentOf(NamedTuple):
    function: str
    position: int


# What can hold a value: a variable, by its name, or a function's result or argument.
Holder = str | ResultOf | ArgumentOf


def boolean_holders(parsed: ParsedLines) -> set[Holder]:
    flows: dict[Holder, set[Holder]] = {}

    def flow(source: Holder, target: Holder) -> None:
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
                    name = phrase.words[first_word(node)]
                    for position, argument in enumerate(node.children[1:]):
                        flow(_source(phrase, argument), ArgumentOf(name, position))
    begins = {end: begin for begin, end in parsed.structure.ends.items()}
    for body, (name, *parameters) in zip(parsed.bodies[1:], parsed.headings[1:], strict=True):
        for position, parameter in enumerate(parameters):
            flow(ArgumentOf(name, position), parameter)
        tails = [max(parsed.own_places(body))]
        for place in tails:
            phrase = parsed.phrases[place]
            if phrase.tree is not None:
                flow(_source(phrase, phrase.tree), ResultOf(name))
            elif parsed.phrase_kinds[begins[place] - 1] is PhraseKind.DO:
                flow(_BOOLEAN, ResultOf(name))
            else:
                tails += [place - 1, begins[place] - 3]
    holders: list[Holder] = [_BOOLEAN]
    for holder in holders:
        holders += flows.pop(holder, ())
    return set(holders)


def _source(phrase: Phrase, tree: Tree) -> Holder:
    """Where a boolean value of the tree would come from; empty if it cannot be one."""
    while not isinstance(tree, int):
        if tree.rule == "call":
            return ResultOf(phrase.words[first_word(tree)])
        if tree.rule in ("either", "both", "comparison"):
            return _BOOLEAN
        if tree.rule in ("sum", "product", "negation"):
            return ""
        tree = tree.children[1 if tree.rule == "group" else -1]
    kind = phrase.shape.word_kinds[tree]
    return phrase.words[tree] if kind == "NAME" else _BOOLEAN if kind in ("BOOLEAN", "SKIP") else ""
