"""Guesses what a broken statement was meant to say, so that one mistake is not reported twice."""

import re
from itertools import islice

from ellkit_grammar.kit.suggestions import PASTED_CHARACTERS, nearest
from ellkit_grammar.languages.rlc.binder import BoundStatement, declares
from ellkit_grammar.languages.rlc.imports import alias_of
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS, without_blanks
from ellkit_grammar.languages.rlc.syntax.parser import DECLARATIONS, RlcStatement
from ellkit_grammar.languages.rlc.syntax.recovery import seams
from ellkit_grammar.languages.rlc.vocabulary import FORMS

_MOST_STATEMENTS = 100
_MOST_WORDS = 8
# What other languages write.
_SYNONYMS = {
    **dict.fromkeys(("jump", "jmp"), "goto"),
    **dict.fromkeys(("return", "ret"), "break"),
    **dict.fromkeys(("end", "halt", "stop", "quit"), "exit"),
    **dict.fromkeys(("var", "int"), "let"),
    **dict.fromkeys(("include", "use"), "import"),
    "array": "arr",
    "label": "tag",
    "mov": "set",
    "mul": "multiply",
    "subtract": "sub",
    "not": "invert",
    "read": "input",
    "sleep": "wait",
}


def unpasted(text: str) -> str:
    """An operand as it would be had it been typed."""
    return without_blanks("".join(PASTED_CHARACTERS.get(c, ("", c))[1] for c in text))


def pasted_name(text: str) -> str:
    """What the first look-alike character in the text is called, if there is one."""
    return next((PASTED_CHARACTERS[c][0] for c in text if c in PASTED_CHARACTERS), "")


def symbol_meant(word: str) -> str | None:
    word = word.lower()
    return word if word in FORMS else _SYNONYMS.get(word) or nearest(word, FORMS)


def loose_words(statement: RlcStatement) -> list[str]:
    """The first words of a statement, cut at the punctuation of other languages too."""
    words = re.finditer(r"[^\s|=,:<>!+*()\[\]\"']+", statement.text)
    return [word[0] for word in islice(words, _MOST_WORDS)]


def respelt(statement: RlcStatement) -> str:
    """`add i, 1` or `again:` as RLC writes it, without the `;`. Empty if it is nothing of the kind."""
    words = loose_words(statement)
    if statement.operands or not words or re.search(r"[<>!+*\[\"']", statement.text):
        return ""
    if len(words) == 1:
        return f"tag | {words[0]}" if statement.symbol.endswith(":") else ""
    form = FORMS.get(words[0].lower())
    return " | ".join(words) if form and len(words) - 1 == form.required else ""


def _is_declaration_with_seams(bound: BoundStatement) -> object:
    return declares(bound.statement) and seams(bound.statement)


def swallowed_tags(file: RlcFile) -> dict[str, int]:
    """Each tag that an unfinished declaration has taken for its operands, and where that one ends."""
    found = {}
    for index in file.series.where(_is_declaration_with_seams):
        statement = file.statements[index]
        for seam in seams(statement)[-1:]:
            symbol, _, name = without_blanks(statement.text[seam:]).partition("|")
            if symbol.lower() == "tag":
                found[file.dialect.key(name)] = file.starts[index] + len(statement.text[:seam].rstrip(BLANKS))
    return found


def possibly_declared(file: RlcFile) -> set[str]:
    """The names that broken statements may have been meant to declare."""
    names = []
    for index in file.unsound[:_MOST_STATEMENTS]:
        statement = file.statements[index]
        words = loose_words(statement)
        if statement.operation or not words:
            continue
        if statement.symbol.endswith(":"):
            names.append(words[0])
        elif symbol_meant(words[0]) in DECLARATIONS:
            names += words[1:2]
        if statement.symbol not in FORMS and symbol_meant(statement.symbol) in (None, *DECLARATIONS):
            names += statement.operands[:1]
    return {file.dialect.key(alias_of(unpasted(name))) for name in names}
