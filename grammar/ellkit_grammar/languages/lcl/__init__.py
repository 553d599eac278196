"""LCL, a stack language of 64-bit integers."""

from ellkit_grammar.kit.declaration import DeclaredLanguage

LANGUAGE = DeclaredLanguage(
    __name__,
    id="lcl",
    name="LCL",
    extensions=(".lcl",),
    line_comment="//",
    block_comment=("/*", "*/"),
    completion_triggers="!@",
)
