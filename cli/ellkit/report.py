"""Colour for the reports of `ellkit_grammar.rendering`, on a terminal that wants it."""

import os
from typing import TextIO

from ellkit.streams import enable_escapes
from ellkit_grammar.rendering import Paint, plain

_STYLES = {"error": "1;31", "warning": "1;33", "info": "1;36", "hint": "1;36", "strong": "1", "margin": "34"}


def paint_for(stream: TextIO) -> Paint:
    wanted = enable_escapes(stream) and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return _coloured if wanted else plain


def _coloured(text: str, role: str) -> str:
    return f"\x1b[{_STYLES[role]}m{text}\x1b[0m"
