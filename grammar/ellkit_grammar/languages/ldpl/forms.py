"""Every built-in word and statement form of LDPL. A form is one way to write a statement.

A pattern is keywords and operands, written `kind=example`. operand_kinds.py lists the kinds.
A form's action says what it does, and is shared by its synonyms. Its marks in the table are

- `~` it has a synonym with the final `IN x` in front;
- `+` release 4.4 lacks it, so a created statement with the same words comes first;
- `!` it is an old or rare spelling, which completion does not offer.
"""

from collections.abc import Sequence

from ellkit_grammar.languages.ldpl.datatypes import NUMBER, TEXT, DataType, list_of, map_of
from ellkit_grammar.languages.ldpl.differences import ARGUMENTS, accepts
from ellkit_grammar.languages.ldpl.operand_kinds import ABBREVIATIONS, OperandKind
from ellkit_grammar.languages.ldpl.releases import Release, releases

_GAP = "-3.0.5 5.0-"
_OLD = "1.1-3.0.5"

# fmt: off
#: Action, pattern, marks, releases and help, in the order of matching. Empty help repeats the last.
_STATEMENTS = (
    ("store", "STORE v=0 IN V=total", "~", "-", "Assigns a value, converting between number and text."),
    ("display", 'DISPLAY v...="Hello"', "", "-", "Writes the values, with nothing between or after them."),
    ("print", 'PRINT v...="Hello"', "+", "5.2", "Writes the values and a line break."),
    ("solve", "IN N=total SOLVE expr...=price", "", "3.0.4-",
     "Works out an expression with `+ - * / %` and parentheses. Operators need spaces around them."),
    ("if", "IF cond...=condition THEN", "", "-", "Runs the block if the condition holds."),
    ("elif", "ELSE IF cond...=condition THEN", "", "3.0.4-", "Tests a further condition if none has held."),
    ("else", "ELSE", "", "-", "Starts the block that runs if no condition has held."),
    ("endif", "END IF", "", "-", "Closes an IF with all its ELSE parts."),
    ("endif", "END-IF", "!", "-5.1", ""),
    ("while", "WHILE cond...=condition DO", "", "-", "Repeats the block for as long as the condition holds."),
    ("while", "WHILE cond...=condition THEN", "!", "Standard", ""),
    ("for", "FOR N=i FROM n=0 TO n=10 STEP n=1 DO", "", "4.0-",
     "Counts up to, but not including, the end. The end and the step are read again on every pass."),
    ("for-inclusive", "FOR N=i FROM n=1 TO n=10 INCLUSIVE STEP n=1 DO", "", "5.1-",
     "Counts up to and including the end. The end and the step are read again on every pass."),
    ("for", "FOR N=i FROM n=0 TO n=10 DO", "", "5.2", "Counts up or down by 1, stopping before the end."),
    ("for-inclusive", "FOR N=i FROM n=1 TO n=10 INCLUSIVE DO", "", "5.2",
     "Counts up by 1, including the end. It never counts down."),
    ("each", "FOR EACH X=item IN coll=items DO", "", "4.0-",
     "Visits a copy of each element. Over a map, a TEXT variable gets the keys and any other the values."),
    ("forever", "FOREVER DO", "", "5.2", "Repeats the block until something leaves it."),
    ("repeat", "REPEAT", "", "-", "Closes a loop."),
    ("break", "BREAK", "", "1.0-", "Leaves the innermost loop."),
    ("continue", "CONTINUE", "", "1.0-", "Goes on with the next pass of the innermost loop."),
    ("label", "LABEL label=again", "", "3.0-", "Names a place for GOTO."),
    ("goto", "GOTO label=again", "", "3.0-", "Jumps to a label of the same sub-procedure or main body."),
    ("return", "RETURN", "", "-", "Leaves the sub-procedure. In the Standard's form it also closes it."),
    ("exit", "EXIT", "", "1.0-", "Ends the program."),
    ("call", "CALL sub=greet", "", "2.2-", "Runs a sub-procedure."),
    ("call", "CALL SUB-PROCEDURE sub=greet", "", "-", ""),
    ("call", "CALL sub=greet WITH any...=name", "", "4.0-",
     "Runs a sub-procedure. Arguments are separated by spaces and passed by reference."),
    ("call", "CALL SUB-PROCEDURE sub=greet WITH any...=name", "!", "4.0-", ""),
    ("call-external", "CALL EXTERNAL extern=setup", "", "3.0-",
     "Runs a function of a C++ extension. ellkit can run only an EXTERNAL SUB-PROCEDURE of that name."),
    ("call", "CALL PARALLEL sub=work", "", "5.2", "Starts a thread; ellkit runs it to its end at once."),
    ("call", "CALL PARALLEL SUB-PROCEDURE sub=work", "!", "5.2", ""),
    ("create", 'CREATE STATEMENT pattern="GREET" EXECUTING sub=greet', "", "4.0-",
     "Makes a new statement that calls a sub-procedure. Each `$` in the pattern stands for a parameter."),
    ("lock", "AWAIT LOCK lock=guard", "+", "5.2", "Takes a lock. It has no effect in ellkit."),
    ("lock", "UNLOCK lock=guard", "+", "5.2", "Releases a lock. It has no effect in ellkit."),

    ("add", "ADD n=price AND n=tax IN N=total", "~+", _GAP, "Adds two numbers."),
    ("subtract", "SUBTRACT n=tax FROM n=total IN N=price", "~+", _GAP, "Takes the first from the second."),
    ("multiply", "MULTIPLY n=price BY n=2 IN N=total", "~+", _GAP, "Multiplies two numbers."),
    ("divide", "DIVIDE n=total BY n=2 IN N=half", "~+", _GAP, "Divides, keeping the fraction."),
    ("modulo", "MODULO n=total BY n=2 IN N=rest", "~", "-",
     "Floors both numbers and gives the remainder, with the sign of the divisor."),
    ("abs", "ABS N=total", "+", "-3.0.5", "Removes the variable's sign."),
    ("floor", "FLOOR N=total", "", "1.1-", "Rounds the variable down."),
    ("ceil", "CEIL N=total", "+", "1.1-3.0.5 5.0-", "Rounds the variable up."),
    ("floor", "FLOOR n=price IN N=whole", "~+", "5.0-", "Rounds a number down."),
    ("ceil", "CEIL n=price IN N=whole", "~+", "5.0-", "Rounds a number up."),
    ("increment", "INCREMENT N=total", "+", "5.2", "Adds 1 to the variable."),
    ("increment", "INCR N=total", "+!", "3.0.5", ""),
    ("decrement", "DECREMENT N=total", "+", "5.2", "Takes 1 from the variable."),
    ("decrement", "DECR N=total", "+!", "3.0.5", ""),
    ("raise", "RAISE n=side TO n=2 IN N=area", "~+", "5.0-", "Raises a number to a power."),
    ("log", "LOG n=size IN N=result", "~+", "5.0-", "Gives the natural logarithm."),
    ("sin", "SIN n=angle IN N=result", "~+", "5.0-", "Gives the sine of an angle in radians."),
    ("cos", "COS n=angle IN N=result", "~+", "5.0-", "Gives the cosine of an angle in radians."),
    ("tan", "TAN n=angle IN N=result", "~+", "5.0-", "Gives the tangent of an angle in radians."),
    ("random", "GET RANDOM IN N=chance", "~", "4.0-", "Gives a random number from 0 up to, but not, 1."),
    ("random", "STORE RANDOM IN N=chance", "+!", _OLD, ""),

    ("join", "JOIN v=first AND v=last IN T=name", "~", "-", "Joins two values into one text."),
    ("join", "JOIN v=first AND v=last INTO T=name", "+!", "Standard", ""),
    ("join", "IN T=name JOIN v=first v...=last", "", "2.2-", "Joins two or more values into one text."),
    ("character", "GET CHARACTER AT n=0 FROM t=name IN T=letter", "~", "-",
     "Gives the character at a position, counted from 0. At the text's length it gives empty text."),
    ("length", "GET LENGTH OF v=name IN N=size", "~", "4.0-", "Counts the characters of a text."),
    ("length", "STORE LENGTH OF t=name IN N=size", "+!", "1.0-3.0.5", ""),
    ("bytes", "GET BYTE COUNT OF v=name IN N=size", "~+", "5.2", "Counts the bytes of a text in UTF-8."),
    ("ascii", "GET ASCII CHARACTER n=65 IN T=letter", "~", "4.0-",
     "Gives the character with a code from 0 to 127, and `?` for any other code."),
    ("ascii", "STORE CHARACTER n=65 IN T=letter", "+!", _OLD, ""),
    ("code", "GET CHARACTER CODE OF v=letter IN N=code", "~", "4.0-",
     "Gives the code of a one-byte text. For any other text it gives -1 and sets ERRORCODE."),
    ("code", "STORE CHARACTER CODE OF t=letter IN N=code", "+!", _OLD, ""),
    ("substring", "SUBSTRING v=name FROM v=0 LENGTH v=3 IN T=part", "~", "3.0.5-",
     "Gives a part of a text, from a position counted from 0."),
    ("index", "GET INDEX OF v=part FROM v=name IN N=position", "~", "2.2-",
     "Gives the first position of the first text within the second, or -1."),
    ("count", "COUNT v=part FROM v=name IN N=times", "~", "2.2-",
     "Counts how often the first text occurs in the second, overlaps included."),
    ("replace", "REPLACE v=old FROM v=name WITH v=new IN T=result", "~", "2.2-",
     "Replaces every occurrence of one text within another."),
    ("replace-with", "REPLACE t=old WITH t=new FROM t=name IN T=result", "+!", "5.0-5.1", ""),
    ("split", 'SPLIT v=line BY v="," IN TL=parts', "~", "4.0-",
     "Cuts a text at each separator. An empty separator gives the characters."),
    ("split", 'SPLIT t=line BY t="," IN TM=parts', "+!", "3.0.4-3.0.5",
     "Cuts a text at each separator, into a map with the keys 0, 1 and so on."),
    ("trim", "TRIM t=line IN T=result", "~", "3.0.5-", "Removes white space at both ends."),
    ("upper", "CONVERT t=name TO UPPERCASE IN T=result", "~+", "5.0-", "Makes ASCII letters capitals."),
    ("lower", "CONVERT t=name TO LOWERCASE IN T=result", "~+", "5.0-", "Makes ASCII letters small."),
    ("quote", "STORE QUOTE IN T=poem", "~", "3.0.3-", "Stores the lines up to END QUOTE as they stand."),
    ("trimmed-quote", "STORE TRIMMED QUOTE IN T=poem", "~", "5.2",
     "Stores the lines up to END QUOTE, each without white space at its ends."),

    ("push", "PUSH v=item TO LIST=items", "", "4.0-", "Appends a value of the list's element type."),
    ("push-list", "PUSH LIST TO LIST=rows", "", "4.3-", "Appends an empty list to a list of lists."),
    ("push-map", "PUSH MAP TO LIST=records", "", "4.3-", "Appends an empty map to a list of maps."),
    ("size", "GET LENGTH OF list=items IN N=size", "~", "4.0-", "Counts the elements of a list."),
    ("delete-last", "DELETE LAST ELEMENT OF LIST=items", "", "4.0-", "Drops the last element, if any."),
    ("remove", "REMOVE ELEMENT AT n=0 FROM LIST=items", "+", "5.0-", "Drops the element there, if any."),
    ("clear", "CLEAR COLL=items", "", "3.0.5-", "Empties a list or map."),
    ("copy", "COPY coll=items TO COLL=backup", "", "3.0.5-",
     "Makes the second container a deep copy of the first, which has the same type."),
    ("size", "GET KEY COUNT OF map=ages IN N=size", "~", "4.0-", "Counts the keys of a map."),
    ("size", "STORE INDEX COUNT OF map=ages IN N=size", "+!", "3.0.5", ""),
    ("keys", "GET KEYS OF map=ages IN TL=names", "~", "4.0-", "Lists the keys of a map."),
    ("keys", "STORE INDICES OF map=ages IN TM=names", "+!", "3.0.5",
     "Lists the keys of a map, in a map with the keys 0, 1 and so on."),

    ("accept", "ACCEPT V=answer", "", "-", "Reads a line. A number variable asks again until it gets one."),
    ("accept-rest", "ACCEPT T=input UNTIL EOF", "", "1.1-", "Reads all the remaining input."),
    ("load", "LOAD FILE v=path IN T=contents", "~", "2.2-", "Reads a file. A failure sets ERRORCODE."),
    ("write", "WRITE v=contents TO FILE v=path", "", "2.2-", "Replaces a file. A failure sets ERRORCODE."),
    ("append", "APPEND v=line TO FILE v=path", "", "2.2-", "Extends a file. A failure sets ERRORCODE."),
    ("execute", "EXECUTE t=command", "", "-", "Runs a shell command."),
    ("output", "EXECUTE t=command AND STORE OUTPUT IN T=output", "", "1.0-",
     "Runs a shell command and keeps what it prints."),
    ("output", "IN T=output EXECUTE AND STORE OUTPUT OF t=command", "+", "5.2", ""),
    ("status", "EXECUTE t=command AND STORE EXIT CODE IN N=status", "", "1.0-",
     "Runs a shell command and keeps its exit status."),
    ("status", "IN N=status EXECUTE AND STORE EXIT CODE OF t=command", "+", "5.2", ""),
    ("execute", "EXECUTE v...=parts", "+!", "Standard", "Joins the values and runs them as a shell command."),
    ("wait", "WAIT n=100 MILLISECONDS", "", "2.2-", "Pauses for that many milliseconds."),
    ("wait", "WAIT n=100", "+!", "5.2", ""),
    ("wait", "SLEEP n=100", "+", "5.2", ""),
    ("year", "GET YEAR IN N=year", "~+", "5.0-", "Gives the year, in local time."),
    ("month", "GET MONTH IN N=month", "~+", "5.0-", "Gives the month, from 1 to 12."),
    ("day", "GET DAY IN N=day", "~+", "5.0-", "Gives the day of the month."),
    ("hour", "GET HOUR IN N=hour", "~+", "5.0-", "Gives the hour, from 0 to 23."),
    ("minutes", "GET MINUTES IN N=minutes", "~+", "5.0-", "Gives the minutes past the hour."),
    ("seconds", "GET SECONDS IN N=seconds", "~+", "5.0-", "Gives the seconds past the minute."),
    ("epoch", "GET EPOCH IN N=now", "~+", "5.0-", "Gives the whole seconds since 1970."),
    ("elapsed", "GET ELAPSED MILLISECONDS IN N=spent", "~+", "5.2",
     "Gives the whole milliseconds since the program started."),
)
# fmt: on

#: The operators of conditions.
RELATIONS = {
    "IS EQUAL TO": "==",
    "IS NOT EQUAL TO": "!=",
    "IS GREATER THAN": ">",
    "IS LESS THAN": "<",
    "IS GREATER THAN OR EQUAL TO": ">=",
    "IS LESS THAN OR EQUAL TO": "<=",
    "IN": "in",
    "NOT IN": "not in",
}
SIGNS = {"=": "==", "<>": "!=", ">": ">", "<": "<", ">=": ">=", "<=": "<="}

_CONTROL_CHARACTERS = (
    "SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE "
    "DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP"
)
CONSTANTS = {"CRLF": "\n", "LF": "\n", "CR": "\r"}
CONSTANTS |= {f"ASCII_{name}": chr(code) for code, name in enumerate(_CONTROL_CHARACTERS.split(), 1)}
CONSTANTS["ASCII_DEL"] = "\x7f"

PREDECLARED = {"ARGV": list_of(TEXT), "ARGC": NUMBER, "ERRORCODE": NUMBER, "ERRORTEXT": TEXT}
#: Release 5.1 reads these statements, but cannot build them.
_UNBUILT = ("ceil", "year", "month", "day", "hour", "minutes", "seconds", "epoch")


def lacking_variables(release: Release | None) -> set[str]:
    return {name for name in PREDECLARED if release and not accepts(release, name)}


def predeclared_in(release: Release | None) -> dict[str, DataType]:
    """Those that it lacks are there too, so that a use of one gets an error that says who has it."""
    is_map = release and release.is_compiler and ARGUMENTS.way(release) == "map"
    return PREDECLARED | {"ARGV": map_of(TEXT)} if is_map else PREDECLARED


class LineForm:
    """A built-in or created statement form. `words` holds "" for each operand.

    `slots` are the positions and kinds of the operands. A `variadic` one takes any surplus words.
    A created form calls the sub-procedure `target`.
    """

    def __init__(
        self,
        action: str,
        pieces: Sequence[tuple[OperandKind | None, str]],
        ranges: str,
        help: str,
        target: str = "",
        is_late: bool = False,
        is_rare: bool = False,
    ) -> None:
        """A piece is a keyword, or the kind of an operand with an example of it."""
        self.action = action
        self.releases = releases(ranges)
        self.help = help
        self.target = target
        self.is_late = is_late  # tried after the created statements
        self.is_rare = is_rare  # not offered by completion
        self.words = tuple(["" if kind else word for kind, word in pieces])
        self.slots = tuple([(at, kind) for at, (kind, _) in enumerate(pieces) if kind])
        self.examples = tuple([word for _, word in pieces])
        self.variadic = next((at for at, kind in self.slots if kind.variadic), None)

    def feature(self) -> str | None:
        """What a release that reads the form must have besides."""
        return "unbuilt" if self.action in _UNBUILT else "spaced-end" if self.words == ("END", "IF") else None

    def place(self, position: int, length: int) -> int:
        """Where a word of the form stands in a line of `length` words."""
        beyond = self.variadic is not None and position > self.variadic
        return position + length - len(self.words) if beyond else position

    def spells(self, keys: tuple[str, ...]) -> bool:
        """Whether a line has the form's keywords and number of words."""
        words, split = self.words, self.variadic
        if split is not None and len(keys) > len(words):
            keys = keys[: split + 1] + keys[split + 1 + len(keys) - len(words) :]
        if len(keys) != len(words):
            return False
        for word, key in zip(words, keys, strict=True):  # noqa: SIM110 - thrice as quick as all()
            if word and word != key:
                return False
        return True


def head_of(keys: tuple[str, ...]) -> tuple[str, ...]:
    """The first keywords of a line or form, by which forms are indexed."""
    return keys[:3:2] if keys[0] == "IN" else keys[:1]


def _pieces(pattern: str) -> list[tuple[OperandKind | None, str]]:
    split = [word.rpartition("=") for word in pattern.split()]
    return [(ABBREVIATIONS[kind] if kind else None, word) for kind, _, word in split]


def _forms() -> list[LineForm]:
    forms, synonyms, last_help = [], [], ""
    for action, pattern, marks, ranges, help in _STATEMENTS:
        last_help = help or last_help
        forms.append(
            LineForm(action, _pieces(pattern), ranges, last_help, is_late="+" in marks, is_rare="!" in marks)
        )
        if "~" in marks:
            rest, _, destination = pattern.rpartition(" IN ")
            synonyms.append(
                LineForm(action, _pieces(f"IN {destination} {rest}"), "5.2", last_help, is_late=True)
            )
    return forms + synonyms


FORMS = _forms()
#: A release accepts these by oversight. They are read only when it is chosen.
UNINTENDED_FORMS = [
    LineForm("size", _pieces(pattern), "4.4", "Counts the elements of a list or map.")
    for pattern in ("GET LENGTH OF map=ages IN N=size", "GET KEY COUNT OF list=items IN N=size")
]
#: By head: the forms that are tried before created statements, and those tried after them.
EARLY_FORMS: dict[tuple[str, ...], list[LineForm]] = {}
LATE_FORMS: dict[tuple[str, ...], list[LineForm]] = {}
for _form in FORMS:
    (LATE_FORMS if _form.is_late else EARLY_FORMS).setdefault(head_of(_form.words), []).append(_form)
