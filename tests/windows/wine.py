"""Starts Windows CPython, through pipes or in a console."""

import fcntl
import os
import pty
import re
import select
import subprocess
import termios
import time
import tty
from pathlib import Path
from urllib.parse import quote

from scripts.clients import PATIENCE
from tests.support.cases import write_files
from tests.support.command import Done

PYTHON = ["wine", os.environ["WINDOWS_PYTHON"]]
ELLKIT = [*PYTHON, "-m", "ellkit"]
#: The same Python, for a command of cmd.exe.
PYTHON_IN_CMD = r"C:\Python\python.exe"
#: A command that prints an é in code page 437. Without a console, Wine's `echo` would not use that.
PRINT_IN_OEM = f'{PYTHON_IN_CMD} -c "import os; os.write(1, bytes([0x82]))"'
_ESCAPE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")


def windows_path(path):
    """Of a file on one of the tests' drives."""
    for link in Path(os.environ["WINEPREFIX"], "dosdevices").glob("[pq]:"):
        if path.is_relative_to(link.resolve()):
            return "\\".join([link.name.upper(), *path.relative_to(link.resolve()).parts])
    raise ValueError(path)


def vscode_uri(path):
    """VS Code writes the drive in lower case, and escapes its colon."""
    spelt = windows_path(path).replace("\\", "/")
    return "file:///" + quote(spelt[0].lower() + spelt[1:])


def save(folder, files):
    """With the line ends of Windows."""
    write_files(folder, {name: text.replace("\n", "\r\n") for name, text in files.items()})


def ldpl(*statements):
    return "\n".join(["DATA:", "t IS TEXT", "PROCEDURE:", *statements, ""])


def execute(command):
    escaped = command.replace("\\", "\\\\").replace('"', '\\"')
    return f'EXECUTE "{escaped}"'


def python(*arguments, stdin=b""):
    done = subprocess.run([*PYTHON, *arguments], input=stdin, capture_output=True, timeout=PATIENCE * 3)
    assert b"Traceback" not in done.stderr, done.stderr.decode(errors="replace")
    stdout, stderr = (each.decode("utf-8", "surrogateescape") for each in (done.stdout, done.stderr))
    return Done(done.returncode, stdout, stderr)


def started(code, *arguments):
    """Python cannot start under Wine if a standard stream is a file, as pytest's are."""
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [*PYTHON, "-c", code, *arguments], stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT
    )


def ellkit(*arguments, stdin=b""):
    return python("-m", "ellkit", *arguments, stdin=stdin)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Console:
    """On a terminal, Wine gives a process a real console, whose code page is 437."""

    def __init__(self, *arguments):
        self._terminal, far = pty.openpty()
        termios.tcsetwinsize(far, (50, 200))
        self._screen = b""
        self.process = subprocess.Popen(
            [*PYTHON, *arguments],
            stdin=far,
            stdout=far,
            stderr=far,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        self._far = far

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.kill()
        self.process.wait()
        os.close(self._terminal)
        os.close(self._far)

    def type(self, keys):
        """Wine takes the terminal over at the first read. Until then, Linux would turn Enter into Ctrl+J."""
        wait_until(lambda: not termios.tcgetattr(self._far)[tty.LFLAG] & termios.ICANON)
        os.write(self._terminal, keys.encode())

    def press_ctrl_c(self):
        os.write(self._terminal, b"\x03")

    def expect(self, text):
        """Wine draws blanks by moving the cursor, so the text must have none."""
        deadline = time.monotonic() + PATIENCE
        while text not in (shown := _ESCAPE.sub("", self._screen.decode(errors="replace"))):
            assert time.monotonic() < deadline, shown
            if select.select([self._terminal], [], [], 1)[0]:
                self._screen += os.read(self._terminal, 1 << 16)
            elif self.process.poll() is not None:
                deadline = min(deadline, time.monotonic() + 10)

    @property
    def status(self):
        return self.process.wait(PATIENCE)
