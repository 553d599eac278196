"""Fuzzes one language: `python -m tests.fuzzing.target ID [libFuzzer's arguments]`."""

import importlib
import pkgutil
import sys

import atheris

_, LANGUAGE, *ARGUMENTS = sys.argv

with atheris.instrument_imports(include=["ellkit_grammar"]):
    from ellkit_grammar.language import languages

    package = importlib.import_module(f"ellkit_grammar.languages.{languages()[LANGUAGE].folder}")
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        importlib.import_module(module.name)
    from tests.support.robustness import exercise


def one_input(data):
    exercise(LANGUAGE, data.decode("utf-8", "replace").replace("\0", ""))


atheris.Setup([sys.argv[0], *ARGUMENTS], one_input)
atheris.Fuzz()
