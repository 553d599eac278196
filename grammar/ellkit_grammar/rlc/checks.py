"""Everything that is worth saying about a file and does not stop it from running."""

from collections.abc import Iterator

from ellkit_grammar.problems import Problem
from ellkit_grammar.rlc.analysis import RlcFile


def warnings(file: RlcFile) -> Iterator[Problem]:
    yield from ()
