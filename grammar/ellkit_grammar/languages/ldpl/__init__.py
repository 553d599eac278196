"""LDPL: the Standard and releases 1 to 5 of its compiler, as one language."""

from ellkit_grammar.facts import Nesting
from ellkit_grammar.kit.declaration import DeclaredLanguage


def _line(words: str) -> str:
    """A pattern for a whole line, in any case, with any blanks and perhaps a comment."""
    return r"(?i:^[ \t]*+(?:" + words.replace(" ", r"[ \t]++") + r")[ \t]*+(?:#.*)?$)"


_END_QUOTE = _line("END QUOTE")

LANGUAGE = DeclaredLanguage(
    __name__,
    id="ldpl",
    name="LDPL",
    extensions=(".ldpl", ".lsc"),
    line_comment="#",
    completion_triggers=':"/',
    has_imports=True,
    compiler="ldpl",
    releases=("standard", "3.0.5", "4.4", "5.1"),
    nesting=(
        Nesting(
            _line(r"(?:IN \S+ )?STORE (?:TRIMMED )?QUOTE(?: .*)?") + rf"\n(?:(?!{_END_QUOTE}).*\n)*+",
            opens="quote",
        ),
        Nesting(_END_QUOTE, closes=("quote",)),
        Nesting(_line("(?:DATA|PARAMETERS|LOCAL DATA|PROCEDURE):"), opens="section", closes=("section",)),
        Nesting(_line(r"(?:EXTERNAL )?SUB(?:-PROCEDURE)? [^\s#]+"), opens="sub"),
        Nesting(_line("END SUB(?:-PROCEDURE)?"), closes=("section", "sub")),
        Nesting(_line("IF .*THEN|(?:WHILE|FOR|FOREVER) (?:.* )?(?:DO|THEN)"), opens="block"),
        Nesting(_line("ELSE(?:(?: |-)IF .*)?"), opens="block", closes=("block",)),
        Nesting(_line("END(?: |-)IF|REPEAT"), closes=("block",)),
    ),
    indent_triggers=":Bb",
)
