"""Reads the wrong and right examples from the pages under docs/diagnostics."""

import re
from dataclasses import dataclass

from tests.support.cases import ROOT


@dataclass
class Example:
    language: str
    code: str
    severity: str
    wrong: str
    right: str
    others: dict

    def __str__(self):
        return f"{self.language}/{self.code}"


def documented_codes():
    """A code's section is `## code`, a paragraph that starts with its severity, and fenced examples.

    A fence's info string is the language, then `wrong`, `right` or the name of a further file.
    """
    for page in sorted((ROOT / "docs/diagnostics").glob("*.md")):
        for section in re.split(r"^## ", page.read_text(encoding="utf-8"), flags=re.M)[1:]:
            code, severity = re.match(r"(\S+)\s+(\w+)", section).groups()
            blocks = dict(re.findall(r"^```\S+ (\S+)\n(.*?)^```$", section, flags=re.M | re.S))
            yield Example(page.stem, code, severity.lower(), blocks.pop("wrong"), blocks.pop("right"), blocks)
