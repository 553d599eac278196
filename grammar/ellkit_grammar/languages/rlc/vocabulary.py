"""RLC's statements."""

from typing import NamedTuple

from ellkit_grammar.vocabulary import Category, Entry


class RlcForm(NamedTuple):
    """`roles` are those of the longest form, whose first `required` operands cannot be left out."""

    entry: Entry
    roles: tuple[str, ...]
    required: int
    later: bool  # added to the language after its first description


# The role in the grammar of each operand that is shown under another word.
_ROLES = {
    "initial": "literal",
    "length or text": "contents",
    "text or value": "data",
    "left": "value",
    "right": "value",
    "low": "value",
    "high": "value",
    "milliseconds": "value",
}

FORMS: dict[str, RlcForm] = {}


def _define(category: Category, form: str, help: str, example: str, *, later: bool = True) -> None:
    word, *operands = form.replace("[", "").replace("]", "").split(" | ")
    required = form.partition("[")[0].count("|")
    stops = (f"${{{number}:{text.split()[0]}}}" for number, text in enumerate(operands[:required], 1))
    snippet = " | ".join([word, *stops]) + ";"
    entry = Entry(word, category, form + ";", help, example, (word,), tuple(operands), snippet)
    FORMS[word] = RlcForm(entry, tuple(_ROLES.get(text, text) for text in operands), required, later)


def _original(category: Category, form: str, help: str, example: str) -> None:
    _define(category, form, help, example, later=False)


_original(
    "declaration",
    "import | path",
    "Makes the tags of another file reachable as `file.tag`. Nothing runs.",
    "import | lib/maths;",
)
_original(
    "declaration",
    "let | name | initial",
    "Declares a variable of this file. It starts as a number, a character's code or a text's length.",
    "let | total | 0;",
)
_original(
    "declaration",
    "arr | name | length or text [| fill]",
    "Declares an array: so many elements that hold `fill` or 0, or one for each character of a text.",
    "arr | scores | 10;",
)
_original(
    "declaration", "tag | name", "Names the next statement, so that jumps can reach it.", "tag | again;"
)
_original("statement", "set | place | value", "Stores the value.", "set | scores.i | 7;")
_original("statement", "add | place | value", "Adds the value. Numbers wrap at 32 bits.", "add | total | 1;")
_define("statement", "sub | place | value", "Subtracts the value.", "sub | lives | 1;")
_define("statement", "multiply | place | value", "Multiplies by the value.", "multiply | total | 10;")
_define("statement", "div | place | value", "Divides by the value, rounding toward zero.", "div | total | 2;")
_define("statement", "divide | place | value", "The same as `div`.", "divide | total | 2;")
_define(
    "statement",
    "mod | place | value",
    "Keeps the remainder of dividing by the value, with the sign of the place.",
    "mod | digit | 10;",
)
_define("statement", "modulo | place | value", "The same as `mod`.", "modulo | digit | 10;")
_original("statement", "invert | place", "Turns 0 into 1 and all else into 0.", "invert | lit;")
_define("statement", "abs | place", "Drops the sign.", "abs | distance;")
_original(
    "statement",
    "setarr | array | text or value",
    "Copies a text or an array over the array's start, or stores one value in every element.",
    "setarr | scores | 0;",
)
_original(
    "control",
    "goto | target",
    "Jumps to `tag` or `file.tag`. With `.push` after it, `break` or the end of a file comes back here.",
    "goto | again;",
)
_original(
    "control",
    "if | value | target",
    "Jumps if the value is 1, or in dialect 3 if it is anything but 0.",
    "if | found | done;",
)
_define("control", "ifnot | value | target", "Jumps if the value is 0.", "ifnot | lives | lost;")
_original(
    "control",
    "compare | left | right | target",
    "Jumps if the values are equal. It is the older name of `equal`.",
    "compare | i | 10 | done;",
)
_define(
    "control", "equal | left | right | target", "Jumps if the values are equal.", "equal | i | 10 | done;"
)
_define(
    "control", "notequal | left | right | target", "Jumps if the values differ.", "notequal | i | 10 | again;"
)
_define(
    "control", "less | left | right | target", "Jumps if the left value is smaller.", "less | i | 10 | again;"
)
_define(
    "control",
    "greater | left | right | target",
    "Jumps if the left value is larger.",
    "greater | i | 9 | done;",
)
_define("control", "break", "Returns from the latest jump that comes back. It does not end a loop.", "break;")
_original("control", "exit", "Ends the program, from any file.", "exit;")
_original("statement", "skip", "Does nothing.", "skip;")
_original(
    "statement",
    "print | value [| flag]",
    "Writes a number. Flag 0 ends the line and 1 does not; without a flag only dialect 1 ends it.",
    "print | total;",
)
_original(
    "statement",
    "printc | text or value [| flag]",
    "Writes a text, an array as text, or the character with that code. The line ends as for `print`.",
    "printc | @hello;",
)
_define("statement", "printnl | value", "Writes a number and ends the line.", "printnl | total;")
_define(
    "statement",
    "printcnl | text or value",
    "Writes as `printc` does and ends the line.",
    "printcnl | @Good\\_morning;",
)
_define(
    "statement",
    "input | place",
    "Reads a line and stores its number, the code of its one character, or its length. Stores 0 at the end.",
    "input | guess;",
)
_define(
    "statement",
    "random | place [| low | high]",
    "Stores a random number from `low` up to, but not including, `high`.",
    "random | die | 1 | 7;",
)
_define("statement", "wait | milliseconds", "Sleeps.", "wait | 250;")

PUSH = Entry(
    "push",
    "control",
    "target.push",
    "Makes a jump come back at the next `break` or end of a file.",
    "goto | draw.push;",
    ("push",),
)
START = Entry(
    "start",
    "constant",
    "file.start",
    "The first statement of that file, or alone of this file, unless a tag has this name.",
    "goto | maths.start;",
    ("start",),
)
LENGTH = Entry(
    "length",
    "constant",
    "array.length",
    "The number of elements, unless a variable has this name.",
    "less | i | scores.length | again;",
    ("length",),
)

ENTRIES = (*(form.entry for form in FORMS.values()), PUSH, START, LENGTH)
