"""Spares a library an import that it makes at its top and seldom needs."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class _StandIn:
    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return getattr(importlib.import_module(self._module), name)


@contextmanager
def postponed(module: str) -> Iterator[None]:
    """In the context, `from package import part` gives a stand-in that imports the part once it is used."""
    if module in sys.modules:
        yield
        return
    package, _, part = module.rpartition(".")
    names = vars(importlib.import_module(package))
    names[part] = stand_in = _StandIn(module)
    try:
        yield
    finally:
        if names[part] is stand_in:
            del names[part]
