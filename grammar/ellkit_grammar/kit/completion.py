"""Completions that several languages offer, and the measures of how likely one is."""

import os
from collections.abc import Callable

from ellkit_grammar.facts import Candidate
from ellkit_grammar.files import Loader
from ellkit_grammar.text import Source

# Values of `Candidate.usual`.
FREQUENT, ORDINARY, RARE = 3.0, 1.0, 0.25
# Values of `Candidate.fit`.
DUE, LIKELY, UNLIKELY, MISFIT = 20.0, 3.0, 0.3, 0.02


def usualness(frequent: str, ordinary: str) -> Callable[[str], float]:
    """How usual each word is in programs at large. Those that neither list has are rare."""
    known = dict.fromkeys(frequent.split(), FREQUENT) | dict.fromkeys(ordinary.split(), ORDINARY)
    return lambda word: known.get(word, RARE)


def closer_fits(source: Source, opener: int, offset: int, is_closed: bool) -> tuple[float, float]:
    """How well the closer of the block around `offset` fits there, and how well an `else` does.

    An editor takes a closer back to its opener's level only once it is typed, so it fits further in too.
    """
    line = source.line_of(offset)
    starts_line = not source.text[source.line_starts[line] : offset].strip()
    above = next((at for at in reversed(range(line)) if source.lines[at].strip()), line)
    own, outer, inner = (len(source.indentation(at)) for at in (offset, opener, source.line_starts[above]))
    steps_back = starts_line and own <= outer < inner
    if is_closed:
        return MISFIT, DUE if steps_back else 1
    return (DUE, LIKELY) if steps_back else (LIKELY, 1)


def importable(loader: Loader, importer: Source, folder: str, extensions: tuple[str, ...]) -> list[Candidate]:
    """The source files in a folder, less the importer itself, and then the folders in it."""
    own = os.path.basename(importer.path) if folder in ("", "./") else ""
    entries = loader.entries(importer, folder)
    files = [name for name, is_folder in entries if not is_folder and name.lower().endswith(extensions)]
    folders = [Candidate(name + "/", "folder") for name, is_folder in entries if is_folder]
    return [Candidate(name, "file") for name in files if name != own] + folders
