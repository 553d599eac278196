"""The subcommands and their options."""

import argparse

from ellkit import __version__


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ellkit", description="Check, run, format and debug RLC, LDPL, LCL, L-XML and L programs."
    )
    parser.add_argument("--version", action="version", version=f"ellkit {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND", prog="ellkit")

    def command(name: str, summary: str, usage: str | None = None) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, usage=usage)

    check = command("check", "report the mistakes in files and folders, without running anything")
    explain = command("explain", "say what a problem's code means, with examples")
    run = command("run", "run a program", "ellkit run [OPTIONS] FILE [ARGS ...]")
    replay = command("replay", "print a recorded run's output again, with no other effect")
    fmt = command("fmt", "format files and folders in place")
    build = command("build", "compile an LCL program to an x86-64 Linux executable")
    lsp = command("lsp", "start the language server on standard input and output")
    dap = command("dap", "start the debug adapter on standard input and output")
    completions = command("completions", "print the script that lets a shell complete ellkit's arguments")
    bug_report = command("bug-report", "print versions and recent internal errors, to go with a bug report")

    for each in (check, run, fmt):
        each.add_argument("--language", metavar="ID", help="the language, where the extension does not tell")
    for each in (check, run):
        each.add_argument(
            "-i", "--include", action="append", metavar="FILE", help="read this LDPL file first; repeatable"
        )
        each.add_argument("--release", help="hold LDPL to one release: standard, 3.0.5, 4.4 or 5.1")
    paths_help = "a file, or a folder to search"
    check.add_argument("paths", nargs="*", default=["."], metavar="PATH", help=paths_help + " (default: .)")
    fmt.add_argument("paths", nargs="+", metavar="PATH", help=paths_help)
    for each in (lsp, dap):
        each.add_argument("--stdio", action="store_true", help="accepted and ignored")
        each.add_argument("--debugpy", type=int, metavar="PORT", help="let debugpy attach to ellkit itself")
    for each in (lsp, bug_report):
        each.set_defaults(version=__version__)
    check.add_argument("--format", choices=["text", "json", "github"], default="text")
    check.add_argument("--fix", action="store_true", help="first mend the errors whose fix is sure, in place")
    explain.add_argument("code", metavar="CODE", help="as `ellkit check` shows it, such as unknown-name")
    explain.add_argument("--language", metavar="ID", help="explain it for this language only")
    run.add_argument("--seed", type=int, metavar="N", help="make random numbers repeatable")
    run.add_argument("--coverage", metavar="OUT", help="write how often each line ran, in lcov's format")
    run.add_argument("--record", metavar="OUT", help="write a recording (.ellrec) to replay or debug")
    replay.add_argument("recording", metavar="RECORDING")
    run.add_argument("program", nargs=argparse.REMAINDER, metavar="FILE [ARGS ...]")
    fmt.add_argument(
        "--check", action="store_true", help="change nothing; exit with 1 if a file would change"
    )
    fmt.add_argument("--diff", action="store_true", help="change nothing; show what would change")
    build.add_argument("file", metavar="FILE")
    build.add_argument("-o", "--output", metavar="OUT", help="the executable (default: FILE without .lcl)")
    build.add_argument("--emit", choices=["asm"], help="keep the assembly, as OUT.s")
    completions.add_argument("shell", choices=["bash", "zsh", "fish"])
    completions.add_argument("--words", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    return parser
