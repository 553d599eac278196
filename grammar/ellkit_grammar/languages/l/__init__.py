"""L: a small dynamically scoped language of 32-bit floats, strings and booleans."""

from ellkit_grammar.facts import Nesting
from ellkit_grammar.kit.declaration import DeclaredLanguage

LANGUAGE = DeclaredLanguage(
    __name__,
    id="l",
    name="L",
    extensions=(".l",),
    claims=lambda text: not text.removeprefix("\ufeff").lstrip().startswith("<"),
    nesting=(Nesting(r'"[^"]*"?'), Nesting(r"\{", opens="block"), Nesting(r"\}", closes=("block",))),
    indent_triggers="}",
)
