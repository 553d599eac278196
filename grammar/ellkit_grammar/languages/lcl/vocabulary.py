"""LCL's built-in words. A form shows the stack before and after, with the top on the right."""

from ellkit_grammar.languages.lcl.primitives import REGISTERS
from ellkit_grammar.vocabulary import Category, Entry


def _word(label: str, category: Category, takes: str, leaves: str, help: str, example: str) -> Entry:
    effect = " ".join(f"( {takes} -- {leaves} )".split())
    form = f"{label} {effect}"
    return Entry(label, category, form, help, example, (label,), tuple(takes.split()))


def _comparison(label: str, relation: str) -> Entry:
    help = f"Leaves 1 if `x` {relation} `y`, otherwise 0."
    return _word(label, "operator", "x y", "flag", help, f"2 7 {label} .")


def _block(label: str, category: Category, form: str, help: str, example: str, snippet: str = "") -> Entry:
    return Entry(label, category, form, help, example, (label,), snippet=snippet)


ENTRIES = (
    _word("+", "operator", "x y", "sum", "Adds two values, wrapping at 64 bits.", "40 2 + ."),
    _word("-", "operator", "x y", "difference", "Takes `y` from `x`, wrapping at 64 bits.", "50 8 - ."),
    _comparison("<", "is less than"),
    _comparison(">", "is greater than"),
    _comparison("=", "equals"),
    _comparison("!=", "differs from"),
    _word(".", "operator", "x", "", "Pops the top value and prints it on a line of its own.", "42 ."),
    _word("dup", "statement", "x", "x x", "Copies the top value.", "21 dup + ."),
    _word("drop", "statement", "x", "", "Throws the top value away.", "1 2 drop ."),
    _word("swap", "statement", "x y", "y x", "Exchanges the top two values.", "8 50 swap - ."),
    _word("over", "statement", "x y", "x y x", "Copies the second value to the top.", "1 2 over . . ."),
    _word("rot", "statement", "x y z", "y z x", "Moves the third value to the top.", "1 2 3 rot . . ."),
    _word(
        "mem",
        "constant",
        "",
        "address",
        "Pushes the address of the first of 2,097,152 zeroed bytes. A cell takes 8 of them.",
        "mem 8 + ! .",
    ),
    _word(
        "@",
        "operator",
        "address value",
        "",
        "Stores the value in the 8 bytes at the address. In Forth this sign loads.",
        "mem 42 @",
    ),
    _word(
        "!",
        "operator",
        "address",
        "value",
        "Loads the 8 bytes at the address. In Forth this sign stores.",
        "mem ! .",
    ),
    *(
        _word(f"@{name}", "operator", "x", "", f"Pops the top value into register `{name}`.", f"42 @{name}")
        for name in REGISTERS
    ),
    *(
        _word(f"!{name}", "operator", "", "x", f"Pushes a copy of register `{name}`.", f"!{name} .")
        for name in REGISTERS
    ),
    _block(
        "if",
        "control",
        "flag if ... end",
        "Pops a value, and runs the block unless it is 0.",
        "2 7 < if\n    1 .\nend",
        "if\n\t$0\nend",
    ),
    _block(
        "else",
        "control",
        "flag if ... else ... end",
        "Starts the words that run when `if` popped 0.",
        "7 2 < if\n    1 .\nelse\n    0 .\nend",
    ),
    _block(
        "while",
        "control",
        "while ... flag do ... end",
        "Runs the condition, and repeats the body for as long as that leaves something other than 0.",
        "3 while dup 0 > do\n    dup .\n    1 -\nend\ndrop",
        "while ${1:dup 0 >} do\n\t$0\nend",
    ),
    _block(
        "do",
        "control",
        "while ... flag do ... end",
        "Starts the body of a loop or a definition. In a loop it pops the condition's value.",
        "3 while dup do\n    1 -\nend\ndrop",
    ),
    _block("end", "control", "end", "Closes the innermost block or definition.", "1 if\n    42 .\nend"),
    _block(
        "fn",
        "declaration",
        "fn name parameter ... do ... end",
        "Defines a function. The first parameter takes the top value, and the body has a stack of its own, "
        "whose top is returned if the last word leaves a value.",
        "fn double n do\n    n n +\nend\n21 double .",
        "fn ${1:name} ${2:n} do\n\t$0\nend",
    ),
    _block(
        "inline",
        "declaration",
        "inline name do ... end",
        "Defines a word whose body runs on the stack of its user. `inline fn` means the same.",
        "inline nip do\n    swap drop\nend\n1 2 nip .",
        "inline ${1:name} do\n\t$0\nend",
    ),
)

BY_LABEL = {entry.label: entry for entry in ENTRIES}
