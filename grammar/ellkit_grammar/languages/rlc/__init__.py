"""RLC: statements of the form `symbol | operand | operand;`, with tags and jumps across files."""

from ellkit_grammar.facts import Nesting
from ellkit_grammar.kit.declaration import DeclaredLanguage

LANGUAGE = DeclaredLanguage(
    __name__,
    id="rlc",
    name="RLC",
    extensions=(".rlc",),
    line_comment=";;",
    completion_triggers="|./",
    has_imports=True,
    nesting=(
        Nesting(r";;.*"),
        Nesting(r"(?i:^[ \t]*tag[ \t]*\|)", opens="tag", closes=("tag",), movable=True),
    ),
    indent_triggers="|",
)
