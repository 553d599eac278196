"""The real `ellkit` command."""

import subprocess
from typing import NamedTuple

from scripts.clients import ELLKIT


class Done(NamedTuple):
    status: int
    stdout: str
    stderr: str


def ellkit(*arguments, stdin="", **options):
    command = [*ELLKIT, *map(str, arguments)]
    done = subprocess.run(command, input=stdin.encode(), capture_output=True, timeout=120, **options)
    assert b"Traceback" not in done.stderr, done.stderr.decode()
    return Done(done.returncode, done.stdout.decode("utf-8", "surrogateescape"), done.stderr.decode())
