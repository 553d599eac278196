"""`ellkit bug-report`. It only prints, so the user sees all of it before anyone else does."""

import locale
import os
import platform
import shutil
import subprocess
import sys
from importlib import metadata

from ellkit_grammar.kit.error_log import error_log_path

_LIBRARIES = ("pygls", "lsprotocol", "lark", "lxml", "debugpy")
_EDITORS = ("code", "nvim", "vim", "emacs")
_LOG_LINES = 120
_EDITOR_SECONDS = 10


def bug_report(version: str) -> int:
    facts = {
        "ellkit": f"{version}, in {os.path.dirname(__file__)}",
        "Python": f"{platform.python_implementation()} {platform.python_version()}, {sys.executable}",
        "system": f"{platform.system()} {platform.release()} {platform.machine()}",
        "encodings": f"locale {locale.getencoding()}, file names {sys.getfilesystemencoding()}",
        **{name: _library_version(name) for name in _LIBRARIES},
        # Windows looks in the working folder first, and what lies there must not be run.
        **{
            name: _editor_version(path)
            for name in _EDITORS
            if os.path.isabs(path := shutil.which(name) or "")
        },
    }
    lines = [f"{name + ':':<12}{fact}" for name, fact in facts.items()]
    lines += ["", f"Internal errors, from {error_log_path()}:", *(_latest_errors() or ["none"])]
    home = os.path.join(os.path.expanduser("~"), "")
    report = "\n".join(lines)
    print(report.replace(home, f"~{os.sep}") if home != os.sep else report)
    print("\nErrors may quote your program. Read this before you share it.", file=sys.stderr)
    return 0


def _library_version(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "not installed"


def _editor_version(path: str) -> str:
    try:
        done = subprocess.run(
            [path, "--version"], capture_output=True, stdin=subprocess.DEVNULL, timeout=_EDITOR_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired):
        return "does not answer"
    return done.stdout.decode(errors="replace").strip().partition("\n")[0].strip() or "does not answer"


def _latest_errors() -> list[str]:
    try:
        with open(error_log_path(), encoding="utf-8", errors="replace") as file:
            return file.read().splitlines()[-_LOG_LINES:]
    except OSError:
        return []
