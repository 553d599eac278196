"""LCL's tokens, for the repair search."""

from functools import cache

from ellkit_grammar.kit.repair.lexicon import Lexicon
from ellkit_grammar.languages.lcl.vocabulary import ENTRIES

_PATTERN = r"(?P<comment>//[^\r\n]*|/\*(?s:.*?)\*/)|(?P<number>!?[-+]?[0-9]+(?!\S))|(?P<name>[^\W\d]\S*)|\S+"
_SAMPLE = """\
inline size do 8 end
fn cell index do mem index + end
fn show low high do
    low while dup high < do
        dup cell ! 0 > if
            dup .
        else
            0 .
        end
        1 +
    end
    drop
end
0 while dup size < do
    dup 2 = if
        dup cell 1 @
    end
    1 +
end
drop
0 size show
"""


@cache
def lexicon() -> Lexicon:
    words = [word for entry in ENTRIES for word in entry.words]
    return Lexicon(
        _PATTERN,
        entries=ENTRIES,
        words=words,
        closers=["end"],
        lines=("end", "do", "else", "if"),
        sample=_SAMPLE,
    )
