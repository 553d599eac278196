"""Builds help text, as Markdown or plain. What comes from a user's program is never read as Markdown."""

import re

from lsprotocol import types as lsp

from ellkit_grammar.language import Language

_MAX_PARAGRAPH = 2000
_SPECIAL = re.compile(r"[\\`*_\[\]<>&#|~$!]|^[-+=]|:(?=//)|(?<=www)\.|(?<=^\d)[.)]", re.MULTILINE)


class Markup:
    def __init__(self, language: Language, markdown: bool) -> None:
        self.kind = lsp.MarkupKind.Markdown if markdown else lsp.MarkupKind.PlainText
        self._language = language
        self._markdown = markdown
        self._paragraphs: list[str] = []

    @property
    def text(self) -> str:
        return "\n\n".join(self._paragraphs)

    def code(self, text: str) -> None:
        text = _shortened(text.strip("\n"))
        if text and self._markdown:
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))] if "`" in text else [3])
            text = f"{fence}{self._language.id}\n{text}\n{fence}"
        self._add(text)

    def prose(self, text: str) -> None:
        """Words of ours, in which `backticks` mark code."""
        self._add(_with_code_spans(_shortened(text)) if self._markdown else text)

    def literal(self, text: str) -> None:
        self._add(_escaped(_shortened(text)) if self._markdown else _shortened(text))

    def _add(self, paragraph: str) -> None:
        if paragraph:
            self._paragraphs.append(paragraph)


def _shortened(text: str) -> str:
    return text if len(text) <= _MAX_PARAGRAPH else text[:_MAX_PARAGRAPH] + "…"


def _escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", text)


def _with_code_spans(text: str) -> str:
    pieces = re.split(r"((?<!`)`[^`\r\n]+`(?!`))", text)
    return "".join(piece if index % 2 else _escaped(piece) for index, piece in enumerate(pieces))
