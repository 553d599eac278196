"""RLC's tokens, for the repair search. Blanks part them here, as they do for a reader."""

from functools import cache

from ellkit_grammar.kit.repair.lexicon import Lexicon
from ellkit_grammar.languages.rlc.vocabulary import ENTRIES

_PATTERN = (
    r"(?P<comment>;;[^\r\n]*)|(?P<text>@[^\s|;]*)|(?P<number>-?[0-9]+(?![^\s|;.]))|(?P<name>[^\s|;.]+)|\S"
)
_SAMPLE = """\
import | tools;
let | count | 0;
let | limit | 10;
arr | cells | 10;
arr | title | @Done;
tag | again;
    set | cells.count | count;
    add | count | 1;
    print | cells.0;
    goto | tools.show.push;
    less | count | cells.length | again;
printc | title;
exit;
tag | twice;
    add | limit | limit;
    break;
"""


@cache
def lexicon() -> Lexicon:
    words = [word.upper() for entry in ENTRIES for word in entry.words]
    return Lexicon(
        _PATTERN,
        entries=ENTRIES,
        words=[*words, *"|;."],
        closers=";",
        lines=(),
        sample=_SAMPLE,
        joiner=".",
        ignores_case=True,
    )
