"""L-XML: programs written as XML elements."""

from ellkit_grammar.kit.declaration import DeclaredLanguage

LANGUAGE = DeclaredLanguage(
    __name__,
    id="l-xml",
    name="L-XML",
    extensions=(".l",),
    claims=lambda text: text.lstrip().startswith("<"),
    indent="  ",
    block_comment=("<!--", "-->"),
    completion_triggers="</",
)
