"""Cuts a line into words and gives each its kind, which is the name of a terminal in l.lark if it has one."""

import re
from functools import lru_cache

from ellkit_grammar.kit.suggestions import PASTED_CHARACTERS
from ellkit_grammar.text import Span

OUTPUT_FILE = "outputFile"
DEFAULT_OUTPUT = "output.txt"
CONSOLE = "str.out"

KEYWORDS = {
    **{word: word.upper() for word in ("if", "then", "else", "while", "do", "skip", "read", "write")},
    "True": "BOOLEAN",
    "False": "BOOLEAN",
    "function": "RESERVED",
}

# A word that L does not have is an error by itself. The parse goes on with what it most likely means.
STAND_INS = {
    "RESERVED": "NAME",
    "BAD_NAME": "NAME",
    "BAD_NUMBER": "NUMBER",
    "ELLIPSIS": "NUMBER",
    "UNCLOSED": "STRING",
    "MISQUOTED": "STRING",
    "EQUALS": "COMPARE",
    "FOREIGN_OPERATOR": "TIMES",
    "NOT": "MINUS",
    "DASH": "MINUS",
    "JUNK": "JUNK",
    "COMMENT": "",
    "SEMICOLON": "",
    "ODD_SPACE": "",
}

_WORD = re.compile(
    r"""[0-9][\w.]*|\w+|"[^"]*"|"[^\r\n]*|<-(?=[ \t\r\n]*(?:\{|\Z))|[:=!<>]=|&&|\|\||(?:\#|//)[^\r\n]*"""
    r"""|/\*(?s:.*?)\*/|/\*[^\r\n]*|\.[0-9]\w*|\.\.\.|'[^'"\r\n]*'|[“„][^"“„”\r\n]*["“”]|[^ \t\r\n]"""
)


class _Kinds(dict[str, str]):
    def __missing__(self, word: str) -> str:
        first = word[0]
        if first.isalpha():
            return "BAD_NAME" if "_" in word else "NAME"
        if first in "0123456789." and word != ".":
            whole, point, fraction = word.partition(".")
            proper = word.isascii() and whole.isdigit() and (fraction.isdigit() or not point)
            return "NUMBER" if proper else "BAD_NUMBER"
        if first == '"':
            return "STRING" if word[-1] == '"' and len(word) > 1 else "UNCLOSED"
        if first in "#/":
            return "COMMENT"
        if first == "_" or first.isalnum():
            return "BAD_NAME"
        if len(word) > 1:
            return "MISQUOTED"
        plain = PASTED_CHARACTERS.get(word, ("", word))[1]
        return "DASH" if plain == "-" else "JUNK" if plain.strip() else "ODD_SPACE"


_KINDS = _Kinds(
    {
        **KEYWORDS,
        **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), "COMPARE"),
        **dict.fromkeys("%^&|", "FOREIGN_OPERATOR"),
        "||": "OR",
        "&&": "AND",
        "+": "PLUS",
        "-": "MINUS",
        "*": "TIMES",
        "/": "TIMES",
        ":=": "ASSIGN",
        "<-": "ARROW",
        "(": "OPEN",
        ")": "CLOSE",
        ",": "_COMMA",
        "{": "BEGIN",
        "}": "END",
        "=": "EQUALS",
        "!": "NOT",
        ";": "SEMICOLON",
        "...": "ELLIPSIS",
    }
)
kind_of = _KINDS.__getitem__
words_of = _WORD.findall


@lru_cache(64)
def word_edges(line: str) -> list[tuple[int, int]]:
    """As `word_spans`, in plain tuples, which take half the time."""
    return list(map(re.Match.span, _WORD.finditer(line)))


def word_spans(line: str) -> list[Span]:
    return [Span(*edges) for edges in word_edges(line)]


def is_name(text: str) -> bool:
    return words_of(text) == [text] and kind_of(text) == "NAME"
