"""`ellkit explain`."""

import shutil
import sys

from ellkit.loading import named_language
from ellkit.misuse import Misuse
from ellkit.report import paint_for
from ellkit_grammar.explanations import GENERAL, Explanation, all_explanations
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.language import languages
from ellkit_grammar.problems import listed, quoted

_WIDEST = 100
_MOST_SUGGESTIONS = 5


def explain(code: str, language_name: str | None) -> int:
    language, known = named_language(language_name), all_explanations()
    offered = [each for each in known if language is None or each.page in (language.id, GENERAL)]
    # A report shows the code in brackets, which are easily copied with it.
    name = code.strip("[] ").lower().replace("_", "-")
    found = [each for each in offered if each.code == name]
    if not found:
        owners = [languages()[each.page].name for each in known if each.code == name]
        if language and owners:
            raise Misuse(f"{language.name} has no code {quoted(name)}; it is one of {listed(owners, 'and')}")
        raise Misuse(f"there is no code {quoted(code)}; {_way_out(name, offered)}")
    paint, width = paint_for(sys.stdout), min(shutil.get_terminal_size().columns, _WIDEST)
    pages = (
        f"{paint(each.title, 'strong')}\n{'=' * len(each.title)}\n\n{each.as_text(width)}" for each in found
    )
    print("\n\n".join(pages))
    return 0


def _way_out(name: str, offered: list[Explanation]) -> str:
    codes = sorted({each.code for each in offered})
    near = nearest(name, codes)
    similar = [near] if near else [code for code in codes if len(name) > 2 and name in code]
    if not similar:
        return "`ellkit check` shows each problem's code in brackets"
    return f"did you mean {listed(map(quoted, similar[:_MOST_SUGGESTIONS]))}?"
