"""The conformance cases, for every test that wants real programs."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

from ellkit_grammar.files import Loader
from ellkit_grammar.language import languages

ROOT = Path(__file__).parents[2]


@dataclass
class Case:
    language: str
    name: str
    main: str
    files: dict
    stdout: str
    expected_from: str
    stdin: str = ""
    dialect: str = ""
    error: str = ""
    error_line: int = 0
    error_file: str = ""
    written: dict = field(default_factory=dict)

    def __str__(self):
        return f"{self.language}/{self.name}"

    @property
    def text(self):
        return self.files[self.main].removeprefix("\ufeff")

    def write(self, folder):
        """Save the files in `folder` and return the main one."""
        write_files(folder, self.files)
        return folder / self.main


def write_files(folder, files):
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())


def analyse_path(language, path):
    loader = Loader()
    return languages()[language].analyse(loader.files.read(str(path)), loader)


CASES = [
    Case(language=path.stem, **case)
    for path in sorted((ROOT / "tests/conformance/cases").glob("*.toml"))
    for case in tomllib.loads(path.read_text(encoding="utf-8"))["case"]
]
RUNNABLE = [case for case in CASES if case.error != "static"]
