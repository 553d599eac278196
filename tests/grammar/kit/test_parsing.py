import importlib
import random
import subprocess
import sys

import lark
import pytest

from ellkit_grammar.kit.parsing import END, Mismatch, Node

MODULES = [
    "ellkit_grammar.languages.l.syntax.parser",
    "ellkit_grammar.languages.lcl.syntax.parser",
    "ellkit_grammar.languages.ldpl.syntax.formulas",
    "ellkit_grammar.languages.rlc.syntax.parser",
    "ellkit_runtime.debugging.expressions",
]


def plain(tree):
    return (
        Node(tree.data, tuple(map(plain, tree.children))) if isinstance(tree, lark.Tree) else tree.start_pos
    )


def by_lark(parser, kinds, start):
    interactive = parser.parse_interactive("", start)
    for index, kind in enumerate((*kinds, END)):
        try:
            result = interactive.feed_token(lark.Token(kind, "", index))
        except lark.UnexpectedToken as error:
            return Mismatch(index, frozenset(error.expected))
    return plain(result) if isinstance(result, lark.Tree) else Node(start, (plain(result),))


@pytest.mark.parametrize("module", MODULES)
def test_the_stored_tables_give_what_lark_gives(module):
    grammar, chance, trees = importlib.import_module(module).GRAMMAR, random.Random(1), 0
    parser = grammar.build()
    for _ in range(60):
        start, kinds = chance.choice(grammar.starts), ()
        for _ in range(25):
            wanted = by_lark(parser, (*kinds, "NO_KIND"), start)
            assert grammar.parse((*kinds, "NO_KIND"), start) == wanted
            whole = grammar.parse(kinds, start)
            assert whole == by_lark(parser, kinds, start)
            trees += isinstance(whole, Node)
            if following := sorted(wanted.expected - {END}):
                kinds = (*kinds[: wanted.at], chance.choice(following))
    assert trees > 20


def test_a_parse_from_stored_tables_does_not_import_lark():
    script = f"import sys, {MODULES[3]} as m; m.GRAMMAR.parse(()); print('lark' in sys.modules)"
    runs = [subprocess.check_output([sys.executable, "-c", script], text=True) for _ in range(2)]
    assert runs[1] == "False\n"
