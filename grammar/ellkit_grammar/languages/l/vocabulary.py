"""L's keywords, operators and its one predeclared variable."""

from ellkit_grammar.vocabulary import Entry


def _operator(sign: str, help: str, example: str) -> Entry:
    return Entry(sign, "operator", f"a {sign} b", help, f"write {example}", (sign,), ("a", "b"))


ASSIGNMENT = Entry(
    ":=",
    "statement",
    "name := value",
    "Sets a variable of the current call. It never changes a caller's variable of the same name.",
    "total := 2 * 21",
    (":=",),
    ("name", "value"),
    "${1:name} := ${0:value}",
)
DECLARATION = Entry(
    "<-",
    "declaration",
    "name parameters <- { statements }",
    "Declares a function with one or more parameters. Its result is the value of its last statement.",
    "area width height <- { width * height }",
    ("<-",),
    ("name", "parameters", "statements"),
    "${1:name} ${2:parameter} <- {\n\t$0\n}",
)
IF = Entry(
    "if",
    "control",
    "if condition then { statements } else { otherwise }",
    "Runs one of two blocks and has that block's value. The `else` block is required.",
    'if 1 < 2 then { write "less" } else { skip }',
    ("if", "then", "else"),
    ("condition", "statements", "otherwise"),
    "if ${1:condition} then {\n\t$2\n} else {\n\t${0:skip}\n}",
)
WHILE = Entry(
    "while",
    "control",
    "while condition do { statements }",
    "Repeats a block for as long as the condition is `True`. Its value is `False`.",
    "n := 1 while n < 100 do { n := n * 2 }",
    ("while", "do"),
    ("condition", "statements"),
    "while ${1:condition} do {\n\t$0\n}",
)
WRITE = Entry(
    "write",
    "statement",
    "write value",
    "Appends the value and a line break to the file that `outputFile` names. Strings keep their quotes.",
    'write "ready"',
    ("write",),
    ("value",),
    "write ${0:value}",
)
READ = Entry(
    "read",
    "statement",
    "read",
    "Takes a line of input, always as a string. To use the line, end a function with `read`.",
    "input prompt <- { read }",
    ("read",),
)
SKIP = Entry(
    "skip",
    "statement",
    "skip",
    "Does nothing, for a block that would otherwise be empty. Its value is `True`.",
    "while False do { skip }",
    ("skip",),
)
OUTPUT = Entry(
    "outputFile",
    "constant",
    "outputFile",
    'Tells `write` where to append. It starts as `"output.txt"`; `"str.out"` is the console.',
    'outputFile := "str.out"',
    ("outputFile",),
)
TRUE = Entry("True", "constant", "True", "The boolean that holds.", "done := True", ("True",))
FALSE = Entry("False", "constant", "False", "The boolean that does not hold.", "done := False", ("False",))

ENTRIES = (
    ASSIGNMENT,
    DECLARATION,
    IF,
    WHILE,
    WRITE,
    READ,
    SKIP,
    OUTPUT,
    TRUE,
    FALSE,
    _operator("||", "`True` if the boolean `a` is; otherwise `b`, of any type.", '1 > 2 || "fallback"'),
    _operator("&&", "`False` if the boolean `a` is; otherwise `b`, of any type.", "1 < 2 && 2 < 3"),
    _operator("==", "Whether two values of one type are equal.", '"a" == "a"'),
    _operator("!=", "Whether two values of one type differ.", "1 != 2"),
    _operator("<", "Whether the number `a` is less than `b`.", "1 < 2"),
    _operator("<=", "Whether the number `a` is at most `b`.", "2 <= 2"),
    _operator(">", "Whether the number `a` is greater than `b`.", "3 > 2"),
    _operator(">=", "Whether the number `a` is at least `b`.", "2 >= 2"),
    _operator("+", "Adds two numbers or joins two strings.", '"rain" + "bow"'),
    _operator("-", "Subtracts numbers. Before a single operand it negates.", "5 - -2"),
    _operator("*", "Multiplies numbers.", "6 * 7"),
    _operator("/", "Divides numbers. Dividing by zero gives `Infinity`, `-Infinity` or `NaN`.", "1 / 3"),
)
BY_LABEL = {word: entry for entry in ENTRIES for word in entry.words}
