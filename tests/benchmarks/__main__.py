"""`make bench`: measures ellkit and its peers in one run, and prints tables of medians and ratios."""

import compileall
import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path

from ellkit_grammar.project.discovery import NEARBY_LEVELS

# An install compiles the modules, and the peers' are compiled.
for package in ("cli", "dap", "grammar", "runtime", "server"):
    compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)

peers, *parts = sys.argv[1:]
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for part in parts or [
    "editing",
    "keystrokes",
    "fixing",
    "scaling",
    "debugging",
    "history",
    "questions",
    "running",
    "engine",
]:
    with tempfile.TemporaryDirectory() as scratch:
        # The server looks for importers in the folders around a file, which must not hold other people's.
        folder = Path(scratch, *["around"] * NEARBY_LEVELS).resolve()
        folder.mkdir(parents=True)
        importlib.import_module(f"tests.benchmarks.{part}").main(folder, Path(peers).absolute())
