"""LDPL's tokens, for the repair search."""

from functools import cache

from ellkit_grammar.kit.repair.lexicon import Lexicon
from ellkit_grammar.languages.ldpl.vocabulary import ENTRIES

_HEADERS = ("DATA:", "PROCEDURE:", "PARAMETERS:")
_PATTERN = (
    r'(?P<comment>#[^\r\n]*)|(?P<text>"(?:[^"\\\r\n]|\\.)*")|"[^\r\n]*|(?P<number>-?[0-9]+(?:\.[0-9]+)?(?![^\s:]))'
    r'|(?P<name>[^\s":#]+(?::(?!\S))?)|\S'
)
_LINES = ("END IF", "REPEAT", "END SUB", "END QUOTE", "LOCAL DATA:", *_HEADERS)
_SAMPLE = """\
DATA:
    total IS NUMBER
    name IS TEXT
    scores IS NUMBER LIST
    ages IS MAP OF NUMBER
PROCEDURE:
    SUB show
        PARAMETERS:
            limit IS NUMBER
        LOCAL DATA:
            i IS NUMBER
        PROCEDURE:
            FOR i FROM 0 TO limit STEP 1 DO
                IF scores:i IS GREATER THAN total THEN
                    DISPLAY "Score: " scores:i CRLF
                ELSE IF i IS EQUAL TO 0 THEN
                    STORE "none" IN name
                ELSE
                    IN total SOLVE ( total + i ) * 2 - ages:name / 3
                END IF
            REPEAT
    END SUB
    SUB-PROCEDURE reset
        STORE 0 IN total
    END SUB-PROCEDURE
    WHILE total IS LESS THAN 10 DO
        IF name IS NOT EQUAL TO "" THEN
            CALL show WITH total
        END IF
        IN total SOLVE total + 1
    REPEAT
    CALL reset
    DISPLAY name " has " total CRLF
"""


@cache
def lexicon() -> Lexicon:
    words = [word for entry in ENTRIES for word in entry.words]
    return Lexicon(
        _PATTERN,
        entries=ENTRIES,
        words=[*words, *_HEADERS, *":()+-*/%"],
        closers=[")", "END", "REPEAT"],
        lines=_LINES,
        sample=_SAMPLE,
        quote='"',
        joiner=":",
        ignores_case=True,
    )
