"""Tab in real shells, set up with the manual's own lines."""

import os
import pty
import re
import select
import subprocess

import pytest

from tests.support.cases import ROOT

PAGE = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")
SHELLS = {
    "bash": (["bash", "--norc", "-i"], ""),
    "zsh": (["zsh", "--no-rcs", "-i"], "autoload -U compinit; compinit -u; "),
    "fish": (["fish", "--no-config", "-i"], ""),
}
TYPED = {
    "expl\tunknown-n\t": "explain unknown-name",
    "check --forma\tjs\tgre\t": "check --format json greeting.lcl",
}


def read_until(terminal, wanted):
    seen = b""
    while wanted not in seen:
        assert select.select([terminal], [], [], 90)[0], seen
        seen += os.read(terminal, 4096)


@pytest.mark.parametrize("shell", SHELLS)
def test_tab_completes(home, shell):
    (home / "greeting.lcl").write_text("1 .")
    command, preparation = SHELLS[shell]
    line = re.search(rf"^\| {shell} \|.*?\| `(.*)` \|$", PAGE, flags=re.M)[1].replace("\\|", "|")
    terminal, device = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), device)
    with subprocess.Popen(
        ["setsid", "--ctty", "--wait", *command], env=os.environ | {"TERM": "dumb"}, **streams
    ) as process:
        try:
            os.write(terminal, f"{preparation}{line}; echo rea''dy\n".encode())
            read_until(terminal, b"ready")
            for typed, completed in TYPED.items():
                # Ctrl+A goes to the start of the line, so that the shell prints it and does not run it.
                os.write(terminal, f"ellkit {typed}\x01printf '%s,' \n".encode())
                read_until(terminal, f"ellkit {completed} ".replace(" ", ",").encode())
            os.write(terminal, b"exit 7\n")
            assert process.wait(90) == 7
        finally:
            os.close(terminal)
            os.close(device)
