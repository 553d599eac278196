"""The page that a diagnostic's code links to.

Editors open a file but do not jump to a heading in it, so each code gets a small page of its own. It is
written to the user's cache when the code is first reported, under a name that changes with its text.
"""

import os
import zlib
from functools import cache

from ellkit_grammar.explanations import PAGES, explanation_of
from ellkit_grammar.kit.parsing import cache_folder, write_to_cache
from ellkit_server.uris import uri_of


@cache
def explanation_uri(code: str, page: str) -> str | None:
    if (explanation := explanation_of(code, page)) is None:
        return None
    content = explanation.as_markdown().encode()
    folder = f"{explanation.page}-{zlib.crc32(content):08x}"
    path = os.path.join(cache_folder(), "explanations", folder, f"{code}.md")
    if write_to_cache(path, content):
        return uri_of(path)
    return f"{uri_of(str(PAGES / f'{explanation.page}.md'))}#{code}"
