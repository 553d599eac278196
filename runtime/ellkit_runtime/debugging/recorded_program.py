"""Puts a program into a recording, and takes it out again without the disk.

Which file an import finds depends on the machine: its folders, links, letter case and packages. So a
recording holds what each import found, and its loader does no more than look that up.
"""

import os
from collections.abc import Sequence
from importlib import metadata

from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import Loader
from ellkit_grammar.language import languages
from ellkit_grammar.programs import Start
from ellkit_grammar.text import Source
from ellkit_runtime.debugging.recorded_paths import path_in_recording
from ellkit_runtime.debugging.recording import RecordedWorld
from ellkit_runtime.debugging.recording_format import RecordedProgram, RecordedSource


def describe_program(start: Start, world: RecordedWorld) -> RecordedProgram:
    """`start` must have been analysed, so that its loader has seen every import."""
    loader = start.loader
    sources = {each.path: each for each in (start.main, *loader.included, *loader.found.values())}
    numbers = {path: number for number, path in enumerate(sources)}
    imports = {
        (numbers[importer], spelling, numbers[found.path])
        for (importer, asked), found in loader.found.items()
        for spelling in (asked, _from_home(asked))
        if importer in numbers
    }
    return RecordedProgram(
        language=start.language.id,
        release=loader.release,
        arguments=world.arguments,
        seed=world.seed,
        included=[numbers[each.path] for each in loader.included],
        written_by=_own_version(),
        sources=[RecordedSource(each.path, each.shown, each.text) for each in sources.values()],
        imports=sorted(imports),
    )


def recorded_sources(program: RecordedProgram) -> list[Source]:
    return [
        Source(path_in_recording(at), text, shown) for at, (_, shown, text) in enumerate(program.sources, 1)
    ]


def recorded_start(program: RecordedProgram, sources: Sequence[Source]) -> Start:
    """`sources` stand for the program's own, one for one."""
    return Start(sources[0], languages()[program.language], _RecordedLoader(program, sources))


class _RecordedLoader(Loader):
    def __init__(self, program: RecordedProgram, sources: Sequence[Source]) -> None:
        super().__init__(release=program.release)
        self.included = [sources[number] for number in program.included]
        self._recorded = {
            (sources[importer].path, asked): sources[found] for importer, asked, found in program.imports
        }

    def load(
        self, importer: Source, relative: str, *, any_case: bool = False, from_working_folder: bool = False
    ) -> Source:
        for spelling in (relative, _from_home(relative)):
            if found := self._recorded.get((importer.path, spelling)):
                self.found[importer.path, relative] = found
                return found
        return self.read(relative)

    def read(self, shown: str) -> Source:
        raise SourceError(shown, "is not in the recording")

    def exists(self, shown: str) -> bool:
        return False

    def entries(self, importer: Source, relative: str = "") -> list[tuple[str, bool]]:
        return []

    def list_folder(self, folder: str) -> list[str]:
        return []


def _from_home(path: str) -> str:
    """Packages lie in the home folder, which is elsewhere on another machine."""
    home = os.path.join(os.path.expanduser("~"), "")
    return "~/" + path.removeprefix(home).replace(os.sep, "/") if path.startswith(home) else path


def _own_version() -> str:
    try:
        return metadata.version("ellkit")
    except metadata.PackageNotFoundError:
        return ""
