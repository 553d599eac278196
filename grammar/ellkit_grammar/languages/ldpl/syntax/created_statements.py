"""Makes a statement form from a CREATE STATEMENT line."""

from ellkit_grammar.languages.ldpl.bodies import Heading
from ellkit_grammar.languages.ldpl.datatypes import UNKNOWN
from ellkit_grammar.languages.ldpl.forms import Form
from ellkit_grammar.languages.ldpl.imports import literal_text
from ellkit_grammar.languages.ldpl.syntax.lexer import Line


def read_creation(line: Line, name: str, heading: Heading | None) -> tuple[Form | None, str]:
    """The form, and the kind of any slip. `heading` is that of the sub-procedure `name`, if it is known yet.

    A pattern with a mistake still creates what it can, so that its uses are no further errors.
    """
    pattern = (literal_text(line.words[2]) if len(line.words) > 2 else None) or ""
    keys = [word for word in pattern.upper().split(" ") if word]
    wanted = keys.count("$")
    if len(keys) == wanted:
        return None, "bad-pattern"
    target, slots, mistake = name or "?", ((UNKNOWN, "value"),) * wanted, "bad-create"
    if heading and len(heading[1]) == wanted:
        (target, slots), mistake = heading, ""
    if not (pattern.isascii() and all(key == "$" or key.isalpha() for key in keys)):
        mistake = "bad-pattern"
    # An equals sign would be read as the form's own.
    operands = (f"={datatype}={parameter.replace('=', '-')}" for datatype, parameter in slots)
    words = [next(operands) if key == "$" else key.replace("=", "-") for key in keys]
    return Form("call", words, "", "4.0-", f"Calls the sub-procedure {target}.", target.upper()), mistake
