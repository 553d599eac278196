"""How the releases differ, beyond which statement forms they have: what they refuse, and what they compute.

The checks, the interpreter, hover and the manual's tables all read these two tables.
"""

from typing import NamedTuple

from ellkit_grammar.languages.ldpl.releases import Release, releases


class Feature(NamedTuple):
    """Something that ellkit reads, and the `ranges` of the releases that accept it."""

    noun: str
    ranges: str
    cure: str = ""


class Behaviour:
    """`ways` holds, for each run of releases that agree, the name of their way and its description.

    Hover shows the description for the entries whose labels start with one of `about`.
    """

    def __init__(self, topic: str, about: tuple[str, ...], *ways: tuple[str, str, str]) -> None:
        self.topic = topic
        self.about = about
        self.ways = {name: (way, words) for names, way, words in ways for name in names.split()}

    def way(self, release: Release) -> str:
        return self.ways[release.name][0]


def accepts(release: Release, feature: str) -> bool:
    return bool(releases(FEATURES[feature].ranges) & release.bit)


_NOT_BUILT = "the C++ that it writes for this does not compile"

# fmt: off
FEATURES = {
    "include": Feature("INCLUDE, EXTENSION and FLAG", "4.0-", "hand the files to the compiler with `-i`"),
    "package": Feature("USING PACKAGE", "4.3-4.4", "INCLUDE the package's file"),
    "included-twice": Feature("a second INCLUDE of a file with declarations", "", "include it only once"),
    "bare-header": Feature("a section header without a colon", "5.2"),
    "no-procedure": Feature("a main file, or one given with `-i`, without PROCEDURE", "3.0.5",
                            "end it with `PROCEDURE:`"),
    "sub-sections": Feature("sections in a sub-procedure", "4.0-", "use global variables"),
    "short-sub": Feature("SUB for SUB-PROCEDURE", "4.0-"),
    "sub-colon": Feature("a colon after a sub-procedure's name", "Standard"),
    "closing-return": Feature("RETURN as the end of a sub-procedure", "Standard"),
    "closing-end": Feature("END SUB-PROCEDURE", "1.0-", "the Standard closes a sub-procedure with RETURN"),
    "external": Feature("EXTERNAL", "3.0.4-"),
    "external-sections": Feature("sections in an EXTERNAL sub-procedure", "", "use global variables"),
    "external-local": Feature("an EXTERNAL variable in a sub-procedure", "", "declare it under DATA"),
    "external-call": Feature("a plain CALL of an EXTERNAL sub-procedure", "", "write CALL EXTERNAL"),
    "internal-call": Feature("CALL EXTERNAL of a plain sub-procedure", "", "leave out EXTERNAL"),
    "early-call": Feature("a call above the declaration", "Standard 4.0-", "move the sub-procedure up"),

    "list": Feature("LIST", "4.0-", "use a VECTOR with the keys 0, 1 and so on"),
    "map": Feature("MAP for VECTOR", "4.0-"),
    "nested-type": Feature("containers within containers", "4.3-"),
    "type-with-of": Feature("a type written with OF", "4.4-"),
    "texts": Feature("TEXTS in a type", "5.1-"),
    "odd-type": Feature("a plural, or EXTERNAL, in this place of a type", ""),
    "sign-name": Feature("a name that is an operator or has a parenthesis", "Standard", "rename it"),
    "percent-name": Feature("`%` as a name", "-5.0", "rename it"),
    "own-lf": Feature("LF as a name", "-4.0", "rename it"),
    "own-builtin": Feature("a global named like a predeclared variable", "Standard", "rename it"),
    "other-case": Feature("a name whose letters beyond ASCII change case", "Standard", "spell as declared"),

    "ARGC": Feature("ARGC", "1.0-3.0.5", "GET LENGTH OF ARGV gives the number of arguments"),
    "ARGV": Feature("ARGV", "1.0-"),
    "ERRORCODE": Feature("ERRORCODE", "3.0.5-"),
    "ERRORTEXT": Feature("ERRORTEXT", "3.0.5-"),
    "lf": Feature("LF", "4.1-"),
    "control-constant": Feature("CR and the ASCII_ constants", "5.2"),
    "crlf-operand": Feature("CRLF outside DISPLAY", "1.0-"),
    "constant-index": Feature("CRLF or LF as an index", "", "write it as text in quotes"),
    "escape": Feature("an escape in text", "1.0-", "DISPLAY CRLF writes a line break"),
    "exponent": Feature("a number with an exponent or a final point", "1.0-"),
    "odd-number": Feature("a number that is infinite, or has only zeros before its exponent", ""),
    "huge-number": Feature("a whole literal of 2^63 or more", "-5.0", "end it with `.0`, or work it out"),
    "huge-output": Feature("the output of a whole literal of 2^63 or more", "Standard", "end it with `.0`"),
    "long-first": Feature("a whole literal of 2^31 or more on the left of a variable", "-5.0",
                          "store it in a variable first"),
    "text-index": Feature("text as the index of a list", "", "store it in a NUMBER variable first"),
    "deep-index": Feature("an index within an index within an index", "-4.4",
                          "store the innermost element in a variable first"),

    "mixed-store": Feature("STORE between NUMBER and TEXT", "1.1-"),
    "literal-to-number": Feature("a text literal that is converted to a number", "1.1-3.0.5 5.1-"),
    "loose-operand": Feature("a number in place of text here, or text in place of a number", "",
                             "store it in a variable of the other type first"),
    "percent": Feature("`%`", "5.1-", "use MODULO"),
    "fraction-percent": Feature("`%` between literals of which one has a fraction", ""),
    "bracket-in-solve": Feature("a parenthesis within text in SOLVE", "", "store the operand first"),
    "sign": Feature("a comparison written as a sign", "5.1-"),
    "membership": Feature("IN as a condition", "5.0-"),
    "compound": Feature("AND, OR and parentheses in a condition", "4.1-", "nest one IF in another"),
    "after-bracket": Feature("a condition that goes on after `)`", "", "put the part in parentheses last"),
    "text-order": Feature("GREATER and LESS between texts", "4.4-"),
    "container-equality": Feature("a comparison of containers", "4.4-"),
    "nested-equality": Feature("a comparison of lists of lists, or of maps of maps", "5.1-"),
    "mixed-equality": Feature("a comparison of lists of maps, or of maps of lists", ""),
    "each-key": Feature("FOR EACH over the keys of a map", "5.0-", "go through what GET KEYS OF gives"),
    "each-value": Feature("FOR EACH over the values of a map", "4.0-4.4", "a TEXT variable gets the keys"),
    "spaced-end": Feature("END IF for END-IF", "1.0-"),
    "last-label": Feature("a LABEL at the end of a block", "", "put a statement after it"),
    "last-sub-label": Feature("a LABEL at the end of a sub-procedure", "5.1-", "put RETURN after it"),
    "jump-past-literal": Feature("a GOTO past a call with a literal argument", "",
                                 "pass a variable, or put the call in a block of its own"),
    "quote-in-sub": Feature("a QUOTE block in a sub-procedure", "4.4-"),
    "indented-end-quote": Feature("an indented END QUOTE", "4.4-"),
    "quote-backslash": Feature("a QUOTE block with a backslash before `\"` or at its end", "5.1-"),

    "unbuilt": Feature("CEIL, or a statement that reads the clock", "-5.0", _NOT_BUILT),
    "variable-number": Feature("a number variable in RAISE, LOG, SIN, COS, TAN, SUBSTRING or REMOVE", "-5.0",
                               _NOT_BUILT),
    "literal-wait": Feature("a literal in WAIT", "-5.0", "store it in a variable first"),
    "literal-subject": Feature("GET CHARACTER from a literal", "-5.0", "store the text in a variable first"),
    "literal-floor": Feature("FLOOR of a literal", "", "store it in a variable first"),
    "write-number": Feature("a number written to a file", "-5.0", "store it in a TEXT variable first"),
}

NUMBERS = Behaviour(
    "NUMBER", ("NUMBER",),
    ("standard 3.0.5 4.4", "double", "A binary64 number, at first 0."),
    ("5.1", "exact", "A whole number of any size, or a binary64 number once a fraction, a division or a text "
     "is involved. Using a whole number beyond 64 bits with a fraction, or dividing it, is an error."),
)
PRINTING = Behaviour(
    "DISPLAY", ("DISPLAY",),
    ("standard", "tidy", "Writes the values, and numbers with 15 digits. Other conversions keep "
     "10 decimals."),
    ("3.0.5 4.4", "digits", "Writes the values, and numbers with 15 digits, `-0` and `-nan` included. Whole "
     "literals are written in full. Other conversions keep 10 decimals."),
    ("5.1", "decimals", "Writes the values, and numbers with 5 decimals, as all conversions do. A literal "
     "with a point or exponent gets one digit: `1.5` is written as `2`."),
)
ARITHMETIC = Behaviour(
    "Arithmetic", ("IN … SOLVE", "DIVIDE"),
    ("standard", "real", "Division keeps the fraction. Dividing by zero is an error."),
    ("3.0.5 4.4", "infinite", "Works with `+ - * /`. Whole literals combine as in C: `7 / 2` is 3, and they "
     "overflow at 32 or 64 bits. Any other division by zero gives infinity or NaN."),
    ("5.1", "checked", "Works with `+ - * / %`. Whole literals combine as in C: `7 / 2` is 3, and they "
     "overflow at 32 or 64 bits. Dividing a variable by zero is an error."),
)
MODULO = Behaviour(
    "MODULO", ("MODULO",),
    ("standard 5.1", "divisor", "Floors both numbers and gives the remainder, with the sign of the divisor."),
    ("3.0.5 4.4", "dividend", "Floors both numbers to 32 bits and gives the remainder, with the sign of the "
     "dividend."),
)
EQUALITY = Behaviour(
    "Equality", ("IS EQUAL TO", "IS NOT EQUAL TO", "=", "<>"),
    ("standard 3.0.5 4.4", "near", "Numbers less than 1e-8 apart are equal."),
    ("5.1", "exact", "Numbers are compared exactly, but a fraction less than 1e-8 above a whole number is "
     "equal to it."),
)
TEXT_ORDER = Behaviour(
    "Order", ("IS GREATER THAN", "IS LESS THAN"),
    ("standard 3.0.5", "none", "Compares numbers. Texts have no order."),
    ("4.4", "length", "Compares numbers, or texts by length. Of two different texts of one length, each is "
     "greater than the other."),
    ("5.1", "bytes", "Compares numbers, or texts byte by byte."),
)
LINE_BREAK = Behaviour(
    "CRLF", ("CRLF",),
    ("standard 4.4 5.1", "\n", "The character with code 10."),
    ("3.0.5", "\r\n", "The characters with codes 13 and 10."),
)
CHARACTERS = Behaviour(
    "TEXT", ("TEXT",),
    ("standard", "points", "Unicode text, at first empty."),
    ("3.0.5 4.4", "cut", "Unicode text, at first empty. `\\0` ends a literal."),
    ("5.1", "accents", "Unicode text, in which a combining accent belongs to its letter. `\\0` ends a "
     "literal, and C's trigraphs apply. After GET CHARACTER, a JOIN onto the same variable leaves its "
     "length as it was."),
)
CHARACTER_AT = Behaviour(
    "GET CHARACTER AT", ("GET CHARACTER AT",),
    ("standard", "length", "Gives the character at a position. At the text's length it gives empty text."),
    ("3.0.5", "lenient", "Gives the character at a position, or empty text. A negative position counts "
     "from the end."),
    ("4.4 5.1", "strict", "Gives the character at a position. Outside the text it writes "
     "`Out-of-bounds index access.` and is an error."),
)
SUBSTRING = Behaviour(
    "SUBSTRING", ("SUBSTRING",),
    ("3.0.5", "from-end", "Gives a part of a text. A negative start or length counts from the end."),
    ("4.4", "wrapping", "Gives a part of a text. A negative length gives empty text, or the rest if it "
     "outweighs the start."),
    ("5.1", "rest", "Gives a part of a text. A negative length gives the rest. A start outside "
     "the text is an error."),
)
SPLIT = Behaviour(
    "SPLIT", ("SPLIT",),
    ("3.0.5", "gaps", "Cuts a text at a separator of one character, into a map. Empty pieces get no key."),
    ("4.4", "kept", "Cuts a text at each separator, and keeps empty pieces."),
    ("5.1", "dropped", "Cuts a text at each separator, and drops empty pieces."),
)
CHARACTER_OF_CODE = Behaviour(
    "Character of a code", ("GET ASCII", "STORE CHARACTER …"),
    ("3.0.5", "byte", "Gives the byte with the code's lowest 8 bits."),
    ("4.4", "lead", "Gives the byte with the code's lowest 8 bits. Those above 127 give broken text "
     "or an error."),
    ("5.1", "ascii", "Gives the character with a code from 0 to 127, and `?` for any other code."),
)
CODE_OF_CHARACTER = Behaviour(
    "Code of a character", ("GET CHARACTER CODE", "STORE CHARACTER CODE"),
    ("3.0.5", "0", "Gives the code of a one-byte text. For any other text it gives 0 and sets ERRORCODE."),
    ("4.4 5.1", "-1", "Gives the code of a one-byte text. For any other it gives -1 and sets ERRORCODE."),
)
QUOTE = Behaviour(
    "QUOTE", ("STORE QUOTE",),
    ("3.0.5 4.4", "escapes", "Stores the lines up to END QUOTE. A backslash starts an escape, as in C."),
    ("5.1", "plain", "Stores the lines up to END QUOTE as they stand."),
)
EACH = Behaviour(
    "FOR EACH", ("FOR EACH",),
    ("4.4", "values", "Visits a copy of each element of a list, or of each value of a map."),
    ("5.1", "keys", "Visits a copy of each element of a list, or each key of a map."),
)
ARGUMENTS = Behaviour(
    "ARGV", ("ARGV",),
    ("3.0.5", "map", "The program's arguments, in a TEXT VECTOR. A missing one is empty text."),
    ("4.4 5.1", "list", "The program's arguments, in a LIST OF TEXT. Reading a missing one is an error."),
)
LITERAL_KEYS = Behaviour(
    "A number as a key", ("MAP OF", "VECTOR"),
    ("standard 3.0.5 4.4", "text", "Elements with text keys; any use of a key creates it. A number "
     "is converted."),
    ("5.1", "int", "Elements with text keys; any use of a key creates it. A number is converted, and a "
     "literal is first cut to a whole number of 32 bits."),
)
ACCEPT = Behaviour(
    "ACCEPT", (),
    ("standard", "whole", "A number variable asks again until the whole line is a number."),
    ("3.0.5 4.4 5.1", "prefix", "A number variable takes the number at the start of the line: 12 of `12abc`. "
     "Text keeps the CR of a CR LF."),
)
LOAD = Behaviour(
    "LOAD FILE", ("LOAD FILE",),
    ("3.0.5", "lines", "Reads a file, and adds a missing final line break. A failure sets ERRORCODE."),
    ("4.4", "exact", "Reads a file. A failure sets ERRORCODE."),
    ("5.1", "not-empty", "Reads a file. A failure sets ERRORCODE, and so does an empty file."),
)
SAVE = Behaviour(
    "WRITE and APPEND", ("WRITE", "APPEND"),
    ("3.0.5 4.4", "silent", "Writes to a file, and numbers with 6 digits. A failure goes unnoticed."),
    ("5.1", "reported", "Writes text to a file. A failure sets ERRORCODE."),
)
HOME = Behaviour(
    "`~` in a file name", (),
    ("3.0.5", "plain", "An ordinary character."),
    ("4.4 5.1", "home", "The home folder, wherever it stands."),
)
# fmt: on

BEHAVIOURS = [value for value in list(globals().values()) if isinstance(value, Behaviour)]
