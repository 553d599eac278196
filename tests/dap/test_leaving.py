import subprocess
import sys

INTERRUPTED_ON_THE_WAY_OUT = """
import os, signal, sys
from ellkit.main import main

def leave(status, leave=os._exit):
    signal.raise_signal(signal.SIGINT)
    leave(status)

os._exit = leave
sys.argv[1:] = ["dap"]
sys.exit(main())
"""


def test_an_interrupt_just_after_the_end_of_input_is_no_failure():
    """nvim-dap ends a session in this way, and warns of any other status than 0."""
    command = [sys.executable, "-c", INTERRUPTED_ON_THE_WAY_OUT]
    result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=60)
    assert (result.returncode, result.stderr) == (0, b"")
