"""L-XML: programs written as XML elements."""

from ellkit_grammar.facts import Nesting
from ellkit_grammar.kit.declaration import DeclaredLanguage

_ASIDE = r"(?s:<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z))"

LANGUAGE = DeclaredLanguage(
    __name__,
    id="l-xml",
    name="L-XML",
    extensions=(".l",),
    claims=lambda text: text.lstrip().startswith("<"),
    indent="  ",
    block_comment=("<!--", "-->"),
    completion_triggers="</",
    nesting=(
        Nesting(_ASIDE),
        Nesting(rf"<(?:name|stack|exec|int|float|char|string)\s*>(?:[^<]+|{_ASIDE})*+(?:</\w+\s*>)?"),
        Nesting(r"<\w[^<>]*(?<!/)>", opens="element"),
        Nesting(r"</\w+\s*>", closes=("element",)),
    ),
    indent_triggers=">",
)
