"""`ellkit completions`.

Each shell's script only hands the words typed so far back to this command, so it never goes out of date.
Where there is nothing to offer, the shell completes file names.
"""

import argparse
from collections.abc import Callable, Iterable

from ellkit.options import command_line
from ellkit_grammar.explanations import all_explanations
from ellkit_grammar.language import languages

_SCRIPTS = {
    "bash": """\
_ellkit() {
    local IFS=$'\\n'
    COMPREPLY=($(ellkit completions bash --words "${COMP_WORDS[@]:1:COMP_CWORD}" 2> /dev/null))
}
complete -o default -F _ellkit ellkit
""",
    "zsh": """\
_ellkit() {
    local -a found=(${(f)"$(ellkit completions zsh --words "${(@)words[2,CURRENT]}" 2> /dev/null)"})
    if (( $#found )); then compadd -a found; else _files; fi
}
compdef _ellkit ellkit
""",
    "fish": """\
function __ellkit_words
    set -l words (commandline -opc) (commandline -ct | string collect --allow-empty)
    ellkit completions fish --words $words[2..] 2> /dev/null | string match --entire --regex .
end
complete -c ellkit -n '__ellkit_words > /dev/null' -f -a '(__ellkit_words)'
""",
}
#: The values of options that take neither a file nor one of a few fixed choices.
_VALUES: dict[str, Callable[[], Iterable[str]]] = {
    "language": languages,
    "release": lambda: (release for each in languages().values() for release in each.releases),
    "code": lambda: (explanation.code for explanation in all_explanations()),
}


def completions(shell: str, words: list[str] | None) -> int:
    """`words` follow `ellkit`, up to the one being typed."""
    if not words:
        print(_SCRIPTS[shell], end="")
        return 0
    *before, typed = words
    for candidate in sorted(set(_candidates(command_line(), before, typed))):
        if candidate.startswith(typed):
            print(candidate)
    return 0


def _candidates(parser: argparse.ArgumentParser, before: list[str], typed: str) -> Iterable[str]:
    # argparse has no public way to list what a parser takes.
    actions = [action for action in parser._actions if action.help != argparse.SUPPRESS]
    flags = {flag: action for action in actions for flag in action.option_strings}
    positional = next((action for action in actions if not action.option_strings), None)
    if positional and isinstance(positional.choices, dict) and before:
        subcommand = positional.choices.get(before[0])
        return _candidates(subcommand, before[1:], typed) if subcommand else ()
    awaited, operands = _read(before, flags)
    if operands and positional and positional.nargs == argparse.REMAINDER:
        return ()  # The rest are the program's own arguments.
    if not awaited and typed.startswith("-"):
        return flags
    wanted = awaited or positional
    return (wanted.choices or _VALUES.get(wanted.dest, tuple)()) if wanted else ()


def _read(words: list[str], flags: dict[str, argparse.Action]) -> tuple[argparse.Action | None, list[str]]:
    """The option whose value comes next, if any, and the words that belong to no option."""
    awaited, operands = None, []
    for word in words:
        if word in flags:
            awaited = None if flags[word].nargs == 0 else flags[word]
        elif awaited:
            # bash cuts `--format=json` into three words.
            awaited = awaited if word == "=" else None
        elif not word.startswith("-"):
            operands.append(word)
    return awaited, operands
