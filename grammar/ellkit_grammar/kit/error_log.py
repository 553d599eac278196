"""Keeps the internal errors of the server and the adapter in a file, from which a bug report quotes.

Editors show a tool's standard error in many different places, or nowhere.
"""

import logging
import os
from contextlib import suppress

from ellkit_grammar.kit.parsing import cache_folder

_LARGEST_LOG = 256 * 1024


def error_log_path() -> str:
    return os.path.join(cache_folder(), "errors.log")


def start_logging(name: str) -> None:
    """Log to standard error, and errors to the file as well."""
    logging.basicConfig(format=f"{name}: %(levelname)s: %(message)s")
    handler = _ErrorLog(logging.ERROR)
    handler.setFormatter(logging.Formatter(f"%(asctime)s {name}: %(message)s"))
    logging.getLogger().addHandler(handler)


class _ErrorLog(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        """The file is open only for a moment, since several processes share it. A full one starts again."""
        path = error_log_path()
        with suppress(OSError):
            os.makedirs(os.path.dirname(path), mode=0o700, exist_ok=True)
            full = os.path.exists(path) and os.path.getsize(path) > _LARGEST_LOG
            with open(path, "w" if full else "a", encoding="utf-8", errors="backslashreplace") as file:
                file.write(self.format(record) + "\n")
