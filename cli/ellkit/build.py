"""`ellkit build`."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile

from ellkit.loading import load_program
from ellkit.misuse import Misuse
from ellkit_grammar.kit.declaration import ProgramAnalysis
from ellkit_grammar.language import languages_for
from ellkit_grammar.programs import Choices
from ellkit_runtime.languages.lcl.native.x86_64 import assembly

_LINES_OF_TOOL_OUTPUT = 10


class _Failure(Exception):
    pass


def build(path: str, output: str | None, emit: str | None) -> int:
    emit_asm = emit == "asm"
    if any(language.id != "lcl" for language in languages_for(path)):
        raise Misuse(f"{path} is not an LCL program, and only those can be compiled")
    analysis = load_program(path, "lcl", Choices())
    if not isinstance(analysis, ProgramAnalysis):
        return 1
    output = os.path.splitext(path)[0] if output is None else output
    for target in [output, output + ".s"] if emit_asm else [output]:
        _check_target(target, path)
    try:
        with tempfile.TemporaryDirectory(prefix="ellkit-") as folder:
            listing = os.path.join(folder, "program.s")
            with open(listing, "w", encoding="ascii", newline="\n") as file:
                file.write(assembly(analysis.models[0]))
            # The assembly is of use also where it cannot be assembled.
            if emit_asm:
                _install(listing, output + ".s")
            assembler, linker = _find_tools()
            _run_tool(folder, assembler, "--64", "-o", "program.o", "program.s")
            _run_tool(folder, linker, "-static", "-o", "program", "program.o")
            _install(os.path.join(folder, "program"), output)
    except (_Failure, OSError) as failure:
        print(f"ellkit: error: {failure}", file=sys.stderr)
        return 1
    return 0


def _check_target(target: str, source: str) -> None:
    if not target:
        raise Misuse("the name after -o is empty")
    if not os.path.basename(target):
        raise Misuse(f"{target} names a folder; give -o the name of the executable")
    if not os.path.exists(target):
        return
    if os.path.samefile(target, source):
        raise Misuse(f"writing {target} would overwrite the source; choose another name with -o")
    if not os.path.isfile(target):
        raise Misuse(f"{target} exists and is not an ordinary file; choose another name with -o")


def _find_tools() -> tuple[str, str]:
    system, machine = platform.system(), platform.machine()
    if system != "Linux" or machine.lower() not in ("x86_64", "amd64"):
        raise _Failure(
            f"building needs x86-64 Linux, and this is {machine} {system}; `ellkit run` works anywhere"
        )
    assembler, linker = shutil.which("as"), shutil.which("ld")
    if assembler is None or linker is None:
        missing = "as" if assembler is None else "ld"
        raise _Failure(f"building needs `{missing}`, which is not on PATH; install the binutils package")
    return os.path.abspath(assembler), os.path.abspath(linker)


def _run_tool(folder: str, *command: str) -> None:
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if done.returncode:
        said = done.stderr.decode(errors="replace").splitlines()[:_LINES_OF_TOOL_OUTPUT]
        raise _Failure("\n  ".join([f"{command[0]} failed with status {done.returncode}", *said]))


def _install(made: str, target: str) -> None:
    """Replace the target in one step, so that a failure keeps the old one and a running one is no bar."""
    real = os.path.realpath(target)
    try:
        with tempfile.TemporaryDirectory(prefix=".ellkit-", dir=os.path.dirname(real)) as beside:
            os.replace(shutil.copy(made, beside), real)
    except OSError as error:
        raise _Failure(f"cannot write {target}: {error.strerror}") from None
