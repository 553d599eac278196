"""The explanation of each problem code, cut from the manual's pages under docs/diagnostics.

A page is named after a language, or is GENERAL. A code's section is `## code`, a paragraph that starts with
its severity, and fenced examples whose info string is a language and then `wrong`, `right` or a file's name.
"""

import re
import textwrap
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ellkit_grammar.language import languages

GENERAL = "general"

_HERE = Path(__file__).parent
# A wheel holds a copy of the pages. A checkout has them in the manual.
PAGES = _HERE / "manual" if (_HERE / "manual").is_dir() else _HERE.parents[1] / "docs" / "diagnostics"
_FENCE = re.compile(r"(?ms)^(?:(?:Wrong|Right):\n\n)?```(\S*) ?(\S*)\n(.*?)^```$")


class Explanation(NamedTuple):
    code: str
    page: str
    body: str

    @property
    def title(self) -> str:
        return self.code if self.page == GENERAL else f"{self.code} in {languages()[self.page].name}"

    @property
    def severity(self) -> str:
        return re.split(r"[.,:]", self.body, maxsplit=1)[0].lower()

    def as_markdown(self) -> str:
        """A page of its own. A preview shows no info string, so each example gets a caption."""
        body = _FENCE.sub(lambda fence: f"{_caption(fence[2])}```{fence[1]}\n{fence[3]}```", self.body)
        return f"# {self.title}\n\n{body}\n"

    def as_text(self, width: int) -> str:
        """For a terminal: prose is wrapped, and examples are indented."""
        parts, done = [], 0
        for fence in _FENCE.finditer(self.body):
            parts += _wrapped(self.body[done : fence.start()], width)
            parts.append(_caption(fence[2]) + textwrap.indent(fence[3].rstrip("\n"), "    "))
            done = fence.end()
        return "\n\n".join([*parts, *_wrapped(self.body[done:], width)])


def _caption(label: str) -> str:
    if label in ("wrong", "right"):
        return f"{label.title()}:\n\n"
    return f"The file `{label}`:\n\n" if label else ""


def _wrapped(prose: str, width: int) -> list[str]:
    paragraphs = [each for each in prose.strip().split("\n\n") if each]
    return [
        each
        if each.startswith(("- ", "|"))
        else textwrap.fill(each, width, break_long_words=False, break_on_hyphens=False)
        for each in paragraphs
    ]


@cache
def explanations_on(page: str) -> dict[str, Explanation]:
    """By code. A language that has no page yet has none."""
    try:
        text = (PAGES / f"{page}.md").read_text(encoding="utf-8")
    except OSError:
        return {}
    # A link into the manual would lead nowhere from a page that stands alone.
    text = re.sub(r"\[([^\]\n]+)\]\(\.\./([^)#]+)[^)]*\)", r"\1 (`docs/\2`)", text)
    sections = (section.partition("\n") for section in re.split(r"(?m)^## ", text)[1:])
    return {code: Explanation(code, page, body.strip()) for code, _, body in sections}


def explanation_of(code: str, page: str) -> Explanation | None:
    """The language's own, or else the general one."""
    return explanations_on(page).get(code) or explanations_on(GENERAL).get(code)


def all_explanations() -> list[Explanation]:
    return [each for page in (*languages(), GENERAL) for each in explanations_on(page).values()]
