"""L's tokens, for the repair search."""

from functools import cache

from ellkit_grammar.kit.repair.lexicon import Lexicon
from ellkit_grammar.languages.l.vocabulary import ENTRIES

_PATTERN = (
    r'(?P<text>"[^"\r\n]*")|"[^"\r\n]*|(?P<number>[0-9]+(?:\.[0-9]+)?(?!\w))|(?P<name>\w+)'
    r"|<-|[:=!<>]=|&&|\|\||\S"
)
_SAMPLE = """\
twice n <- { n * 2 }
larger a b <- {
    if a > b then { a } else { b }
}
steps n limit <- {
    count := 0
    while n < limit && count != 10 do {
        n := twice(n) + 1
        count := count + 1
    }
    count
}
outputFile := "str.out"
total := larger(1, steps(2, 100)) * (3 - 1)
if total == 0 then {
    write "none"
} else {
    write "total: " + total
    skip
}
write twice(total - 1)
"""


@cache
def lexicon() -> Lexicon:
    words = [word for entry in ENTRIES for word in entry.words]
    return Lexicon(
        _PATTERN,
        entries=ENTRIES,
        words=[*words, *"(){},"],
        closers=")}",
        lines=("}", "{"),
        sample=_SAMPLE,
        quote='"',
    )
