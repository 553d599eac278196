"""A language's built-in words: the table behind completion, help, the editors' colours and the manual."""

from typing import Literal, NamedTuple

Category = Literal["control", "declaration", "statement", "operator", "type", "constant"]


class Entry(NamedTuple):
    """One keyword or statement form.

    `form` is how the reference page and signature help show it, such as `ADD n AND n IN N`.
    `operands` are the parts of `form` that stand for operands, in order.
    `words` are the entry's fixed words, for the editors' keyword lists.
    `snippet` is in LSP snippet syntax, with a tab for each level of indentation.
    """

    label: str
    category: Category
    form: str
    help: str
    example: str
    words: tuple[str, ...]
    operands: tuple[str, ...] = ()
    snippet: str = ""
