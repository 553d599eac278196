"""The elements and builtins of L-XML, and which element may hold which."""

from collections.abc import Sequence

from ellkit_grammar.vocabulary import Category, Entry

ARITHMETIC = ("add", "sub", "mul", "div", "mod")
COMPARISONS = ("eq", "ls", "gr", "le", "ge")
LITERALS = ("int", "float", "char", "string")
OPERANDS = ("name", "value")
OPERATORS = ("and", "or")
BRANCHES = ("body", "else")
STATEMENTS = ("var", "exec", "if", "loop", "func", *ARITHMETIC, "stack", "push", "pop")
CRITERIA = (*COMPARISONS, "not", "sub")
BLOCKS = frozenset(("root", "loop", *BRANCHES))
NAMES = frozenset(("name", "stack", "exec"))
LEAVES = NAMES.union(LITERALS)

# The kind of a `sub` that holds criteria. It is not an XML name, so no tag can equal it.
GROUP = "(sub)"

# For each element with a fixed list of children, what each child may be.
SLOTS: dict[str, tuple[tuple[str, ...], ...]] = {
    **dict.fromkeys(("var", "push", *ARITHMETIC), (("name",), OPERANDS)),
    **dict.fromkeys(COMPARISONS, (OPERANDS, OPERANDS)),
    **dict.fromkeys(OPERATORS, ()),
    "pop": (("name",), ("name",)),
    "value": (LITERALS,),
}


def allowed_children(kind: str, before: Sequence[str], after: Sequence[str] = ()) -> Sequence[str]:
    """The tags that fit in an element between the children with the given tags."""
    if kind in BLOCKS:
        return STATEMENTS
    if kind in SLOTS:
        slots = SLOTS[kind]
        return slots[len(before)] if len(before) + len(after) < len(slots) else ()
    if kind == "func":
        return [tag for tag in ("name", "body") if tag not in before and tag not in after]
    if kind not in ("if", "not", GROUP):
        return ()
    branches = [tag for tag in BRANCHES if kind == "if" and tag not in before and tag not in after]
    last = next((tag for tag in reversed(before) if tag not in BRANCHES), "and")
    return [*CRITERIA, *branches] if last in OPERATORS else [*branches, *OPERATORS]


def _element(
    tag: str, category: Category, operands: tuple[str, ...], help: str, example: str, snippet: str
) -> Entry:
    """`example` and `snippet` are the element's content."""
    form = f"<{tag}> {' '.join(operands)} </{tag}>"
    example, snippet = f"<{tag}>{example}</{tag}>", f"<{tag}>{snippet}</{tag}>"
    return Entry(tag, category, form, help, example, (tag,), operands, snippet)


def _operator(tag: str, help: str) -> Entry:
    example = f"<eq><name>a</name><name>b</name></eq><{tag}/><eq><name>b</name><name>c</name></eq>"
    help += " Operators apply from left to right, and every criterion is evaluated."
    return Entry(tag, "operator", f"<{tag}/>", help, example, (tag,), snippet=f"<{tag}/>")


def _arithmetic(tag: str, help: str) -> Entry:
    return _element(tag, "operator", ("variable", "operand"), help, _N_AND_TWO, "<name>$1</name>$2")


def _comparison(tag: str, relation: str) -> Entry:
    help = f"Holds when the left operand {relation} the right one."
    return _element(tag, "operator", ("left", "right"), help, _N_AND_TWO, "<name>$1</name>$2")


def _builtin(name: str, category: Category, help: str) -> Entry:
    # Not a keyword: outside `exec` the same text is an ordinary name.
    return Entry(name, category, f"<exec>{name}</exec>", help, f"<exec>{name}</exec>", ())


_N_AND_TWO = "<name>n</name><value><int>2</int></value>"
_TEST = f"<eq>{_N_AND_TWO}</eq>"
_PUTS = "<exec>puts</exec>"
_LINES = "\n\t$0\n"

_ELEMENTS = (
    _element("root", "control", ("statements",), "The whole program, run from the top.", _PUTS, _LINES),
    _element(
        "var",
        "declaration",
        ("variable", "operand"),
        "Creates or overwrites a variable with a copy of the operand. All variables are global.",
        _N_AND_TWO,
        "<name>$1</name>$2",
    ),
    _arithmetic("add", "Adds the operand to the variable, or joins two strings."),
    _arithmetic("sub", "Subtracts the operand from the variable."),
    _arithmetic("mul", "Multiplies the variable by the operand, or repeats a string."),
    _arithmetic("div", "Divides the variable by the operand. Two ints give an int, rounded down."),
    _arithmetic(
        "mod",
        "Leaves the remainder, with the sign of the operand. A string in the variable is a printf "
        "pattern, which the operand fills in.",
    ),
    _element("stack", "declaration", ("name",), "Makes an empty stack, or empties one.", "todo", "$1"),
    _element(
        "push",
        "statement",
        ("stack", "operand"),
        "Puts a copy of the operand on top of a stack.",
        "<name>todo</name><name>n</name>",
        "<name>$1</name>$2",
    ),
    _element(
        "pop",
        "statement",
        ("stack", "variable"),
        "Moves the top of a stack into a variable, which it creates if need be.",
        "<name>todo</name><name>n</name>",
        "<name>$1</name><name>$2</name>",
    ),
    _element(
        "if",
        "control",
        ("condition", "body", "else"),
        "Runs its body when the condition holds, and its else when it does not. One of the two is enough.",
        f"{_TEST}<body>{_PUTS}</body>",
        "\n\t$1\n\t<body>\n\t\t$0\n\t</body>\n",
    ),
    _element("body", "control", ("statements",), "The statements of an if or a function.", _PUTS, _LINES),
    _element("else", "control", ("statements",), "What an if runs when its condition fails.", _PUTS, _LINES),
    _element(
        "loop",
        "control",
        ("statements",),
        "Repeats its statements until break is called. It holds them directly, without a body.",
        "<exec>break</exec>",
        _LINES,
    ),
    _element(
        "func",
        "declaration",
        ("name", "body"),
        "Defines or replaces a global function at the moment when it is reached.",
        f"<name>show</name><body>{_PUTS}</body>",
        "\n\t<name>$1</name>\n\t<body>\n\t\t$0\n\t</body>\n",
    ),
    _element("exec", "statement", ("function",), "Calls a builtin or a function.", "puts", "$1"),
    _comparison("eq", "equals"),
    _comparison("ls", "is less than"),
    _comparison("gr", "is greater than"),
    _comparison("le", "is less than or equal to"),
    _comparison("ge", "is greater than or equal to"),
    _element("not", "operator", ("condition",), "Holds when the condition in it does not.", _TEST, "$1"),
    _operator("and", "Holds when both sides do."),
    _operator("or", "Holds when either side does."),
    _element("name", "statement", ("text",), "Names a variable, a stack or a function.", "total", "$1"),
    _element("value", "statement", ("literal",), "Holds one literal.", "<int>2</int>", "$1"),
    _element("int", "type", ("digits",), "A whole number of any size.", "-1_000", "$1"),
    _element("float", "type", ("number",), "A 64-bit floating-point number.", "2.5e-3", "$1"),
    _element("char", "type", ("character",), "The int value of the first UTF-8 byte.", "&#10;", "$1"),
    _element(
        "string",
        "type",
        ("text",),
        "Text, with all its white space. A backslash is an ordinary character.",
        "salt &amp; pepper",
        "$1",
    ),
)
_GROUP = _element("sub", "operator", ("condition",), "In a condition, works as parentheses.", _TEST, "$1")
_BUILTINS = (
    _builtin("break", "control", "Leaves the innermost running loop, even a caller's, or ends the program."),
    _builtin("feof", "statement", "Looks ahead, and sets f to 1 if no input remains and to 0 otherwise."),
    _builtin("getc", "statement", "Reads one byte of input into c. It fails at the end of the input."),
    _builtin("putc", "statement", "Writes c: a number as one byte, a string as its first character."),
    _builtin("puts", "statement", "Writes s, and a newline unless it ends in one."),
)

ELEMENTS = {**{entry.label: entry for entry in _ELEMENTS}, GROUP: _GROUP}
BUILTINS = {entry.label: entry for entry in _BUILTINS}
ENTRIES = (*_ELEMENTS, _GROUP, *_BUILTINS)

BUILTIN_READS = {"putc": "c", "puts": "s"}
BUILTIN_WRITES = {"feof": "f", "getc": "c"}
