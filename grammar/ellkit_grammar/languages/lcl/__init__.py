"""LCL, a stack language of 64-bit integers."""

from ellkit_grammar.facts import Nesting
from ellkit_grammar.kit.declaration import DeclaredLanguage

LANGUAGE = DeclaredLanguage(
    __name__,
    id="lcl",
    name="LCL",
    extensions=(".lcl",),
    line_comment="//",
    block_comment=("/*", "*/"),
    completion_triggers="!@",
    nesting=(
        Nesting(r"//.*|/(?=\*)(?s:.*?(?:\*/|\Z))"),
        Nesting(r"(?:if|while|inline[ \t]+fn|inline|fn)(?!\S)", opens="block", shares_level=True),
        Nesting(r"(?:else|^[ \t]*do)(?!\S)", opens="block", closes=("block",), shares_level=True),
        Nesting(r"end(?!\S)", closes=("block",)),
        Nesting(r"\S+"),
    ),
)
