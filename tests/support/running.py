"""Runs programs inside the test process."""

import os
import subprocess
from typing import NamedTuple

from ellkit_grammar.rendering import render_errors
from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.launching import lower
from ellkit_runtime.machine import Machine
from ellkit_runtime.program import Fault
from ellkit_runtime.world import CommandResult, Terminal, World, decode, encode
from tests.support.analysing import analyse


class ScriptedTerminal(Terminal):
    def __init__(self, stdin=""):
        self.input = [encode(stdin)]
        self.written = []
        self.notices = []
        self.effects = []

    @property
    def output(self):
        return decode(encode("".join(self.written)))

    def write(self, text):
        self.written.append(text)

    def read(self):
        return self.input.pop() if self.input else b""

    def sleep(self, seconds):
        self.effects.append(seconds)

    def shell(self, command, folder, capture):
        self.effects.append(command)
        done = subprocess.run(os.fsdecode(command), shell=True, cwd=folder, capture_output=True, input=b"")
        self.shown = [] if capture else [("stdout", decode(done.stdout))]
        for _, text in self.shown:
            self.write(text)
        return CommandResult.of(done.returncode, done.stdout if capture else b"")

    def take_shown(self):
        return self.shown

    def notice(self, message):
        self.notices.append(message)


class Outcome(NamedTuple):
    stdout: str
    error: str = ""
    error_line: int = 0
    error_file: str = ""


def optimised(program):
    """Everything compiled as hot code at once, with loops, inlined calls and shortcuts."""
    machine = Machine(program, warm_up=0)
    return machine, machine.run


def ordinary(program):
    machine = Machine(program)
    return machine, machine.run


def single_stepping(program):
    machine = ClockedMachine(program)

    def run():
        machine.settle()
        while not machine.finished:
            machine.step()

    return machine, run


MODES = [ordinary, optimised, single_stepping]


def run_analysis(analysis, stdin="", folder=None, mode=optimised, arguments=()):
    """Give a `folder` to a program that writes files."""
    assert render_errors(analysis) == ""
    terminal = ScriptedTerminal(stdin)
    world = World(terminal, arguments, folder and str(folder), seed=1)
    machine, run = mode(lower(analysis, world))
    try:
        run()
    except Fault as fault:
        source, span = machine.entry_at(len(machine.frames)).location
        return Outcome(terminal.output, str(fault), source.line_of(span.start) + 1, source.path)
    finally:
        world.close()
    return Outcome(terminal.output)


def run_text(language, text, stdin="", others=None, folder=None, arguments=()):
    """The outcome of a program, which must be the same in every mode."""
    analysis = analyse(language, text, others)
    first, *rest = [run_analysis(analysis, stdin, folder, mode, arguments) for mode in MODES]
    assert rest == [first] * len(rest)
    return first
