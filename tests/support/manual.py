"""Reads the wrong and right examples from the pages under docs/diagnostics."""

import re
from dataclasses import dataclass

from ellkit_grammar.explanations import explanations_on
from ellkit_grammar.language import languages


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
    for language in languages():
        for code, each in explanations_on(language).items():
            blocks = dict(re.findall(r"^```\S+ (\S+)\n(.*?)^```$", each.body, flags=re.M | re.S))
            yield Example(language, code, each.severity, blocks.pop("wrong"), blocks.pop("right"), blocks)
