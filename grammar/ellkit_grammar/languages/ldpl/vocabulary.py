"""The vocabulary as help, snippets and the reference page show it."""

from ellkit_grammar.languages.ldpl.forms import CONSTANTS, FORMS, PREDECLARED, RELATIONS, SIGNS, LineForm
from ellkit_grammar.languages.ldpl.operand_kinds import PATTERN
from ellkit_grammar.languages.ldpl.releases import EVERY, describe
from ellkit_grammar.vocabulary import Category, Entry

_CLOSERS = dict.fromkeys(("while", "for", "for-inclusive", "each", "forever"), "REPEAT") | {"if": "END IF"}
_CONTROL = {*_CLOSERS, "elif", "else", "endif", "repeat", "break", "continue", "label", "goto", "return"}
_CONTROL |= {"exit", "call", "call-external"}


def entry_of(form: LineForm) -> Entry:
    return _FORM_ENTRIES.get(form) or _entry(form)


def _entry(form: LineForm) -> Entry:
    shown, snippet = list(form.words), list(form.words)
    for number, (at, kind) in enumerate(form.slots, 1):
        example = form.examples[at]
        shown[at] = f"<{example}: {kind.noun}>" if form.target else f"<{kind.noun}>"
        escaped = example.strip('"').replace("\\", "\\\\").replace("$", "\\$").replace("}", "\\}")
        quote = '"' * (kind is PATTERN)
        snippet[at] = f"{quote}${{{number}:{escaped if quote or form.target else kind.noun}}}{quote}"
    example, ending = " ".join(form.examples), ""
    example = example.replace("condition", "total IS LESS THAN 10").replace("SOLVE price", "SOLVE price * 2")
    if closer := _CLOSERS.get(form.action):
        example, ending = f'{example}\n    DISPLAY "."\n{closer}', f"\n\t$0\n{closer}"
    elif form.action.endswith("quote"):
        example, ending = f"{example}\nTwo lines\nof text\nEND QUOTE", "\n$0\nEND QUOTE"
    known = form.releases != EVERY and not form.target
    return Entry(
        " ".join(word or "…" for word in form.words).removesuffix(" …"),
        "control" if form.action in _CONTROL else "statement",
        " ".join(shown),
        form.help + (f" In {describe(form.releases)}." if known else ""),
        example,
        tuple(filter(None, form.words)),
        tuple(shown[at] for at, _ in form.slots),
        " ".join(snippet) + ending,
    )


def _word(category: Category, form: str, help: str, example: str = "", snippet: str = "") -> Entry:
    operands = tuple(word for word in form.split() if word[0] == "<" and word[1:-1].isalpha())
    label = " ".join(word for word in form.split() if word not in operands)
    words = tuple(word.rstrip(":") for word in label.split() if word[0].isalpha())
    return Entry(label, category, form, help, example or form, words, operands, snippet)


_FORM_ENTRIES = {form: _entry(form) for form in FORMS}
_SUB_HELP = "Declares a sub-procedure. It may have PARAMETERS and LOCAL DATA, followed by PROCEDURE."
_PREDECLARED_HELP = {
    "ARGV": "The program's arguments, without its name.",
    "ARGC": "The number of the program's arguments.",
    "ERRORCODE": "0 if the last file statement or GET CHARACTER CODE succeeded.",
    "ERRORTEXT": "Why the last file statement or GET CHARACTER CODE failed.",
}
_MEANINGS = {
    "==": "Holds for equal values. Numbers less than 1e-8 apart are equal.",
    "!=": "Holds for different values. Numbers less than 1e-8 apart are equal.",
    ">": "Holds if the left value is greater. Text is ordered by code point.",
    "<": "Holds if the left value is less. Text is ordered by code point.",
    ">=": "Holds if the left value is greater or equal.",
    "<=": "Holds if the left value is less or equal.",
    "in": "Holds for an element of a list or a key of a map.",
    "not in": "Holds for what is no element of a list or key of a map.",
}

# fmt: off
_WORDS = (
    _word("declaration", "DATA:", "Starts the globals. Also `-- DATA --`.", "DATA:\n    n IS NUMBER"),
    _word("declaration", "PROCEDURE:", "Starts the statements. Also `PROCEDURE` and `-- PROCEDURE --`."),
    _word("declaration", "PARAMETERS:", "Starts a sub-procedure's parameters. Also `-- PARAMETERS --`."),
    _word("declaration", "LOCAL DATA:", "Starts a sub-procedure's own variables. Also `-- LOCAL DATA --`."),
    _word("declaration", "<name> IS <type>", "Declares a variable.", "total IS NUMBER"),
    _word("declaration", "SUB-PROCEDURE <name>", _SUB_HELP, "SUB-PROCEDURE greet\nEND SUB-PROCEDURE",
          "SUB-PROCEDURE ${1:name}\n\t$0\nEND SUB-PROCEDURE"),
    _word("declaration", "SUB <name>", _SUB_HELP, "SUB greet\nEND SUB",
          "SUB ${1:name}\n\tPARAMETERS:\n\t\t${2:value} IS ${3:NUMBER}\n\tPROCEDURE:\n\t\t$0\nEND SUB"),
    _word("declaration", "END SUB-PROCEDURE", "Closes a sub-procedure."),
    _word("declaration", "END SUB", "Closes a sub-procedure."),
    _word("declaration", "EXTERNAL", "Shares a variable or sub-procedure with C++.", "n IS EXTERNAL NUMBER"),
    _word("statement", "END QUOTE", "Closes a QUOTE block. Nothing else may stand on its line."),
    _word("declaration", "INCLUDE <path>", "Reads another file here, once. Its main body runs first.",
          'INCLUDE "library.ldpl"', 'INCLUDE "$1"'),
    _word("declaration", "USING PACKAGE <name>", "Includes `~/ldpl/lpm/name/name.ldpl`.",
          "USING PACKAGE colours", "USING PACKAGE ${1:name}"),
    _word("declaration", "EXTENSION <path>", "Links a C++ file. ellkit ignores it.",
          'EXTENSION "fast.cpp"', 'EXTENSION "$1"'),
    _word("declaration", "FLAG <option>", "Passes an option to the C++ compiler. ellkit ignores it.",
          'FLAG "-O2"', 'FLAG "$1"'),
    _word("type", "NUMBER", "A binary64 number, at first 0.", "total IS NUMBER"),
    _word("type", "TEXT", "Unicode text, at first empty.", "name IS TEXT"),
    _word("type", "LIST OF <type>", "Elements numbered from 0. Also `NUMBER LIST`.",
          "names IS LIST OF TEXT")._replace(words=("LIST", "OF", "LISTS", "NUMBERS", "TEXTS")),
    _word("type", "MAP OF <type>", "Elements with text keys; any use of a key creates it. Also `NUMBER MAP`.",
          "ages IS MAP OF NUMBER")._replace(words=("MAP", "OF", "MAPS")),
    _word("type", "<type> VECTOR", "The Standard's word for a map.", "ages IS NUMBER VECTOR"),
    *(_word("operator", f"<left> {words} <right>", _MEANINGS[meaning], f"IF a {words} b THEN")
      for words, meaning in (RELATIONS | SIGNS).items()),
    _word("operator", "<condition> AND <condition>", "Holds if both do. It binds tighter than OR.",
          "IF a > 0 AND b > 0 THEN"),
    _word("operator", "<condition> OR <condition>", "Holds if either does.", "IF a > 0 OR b > 0 THEN"),
    *(_word("constant", name, f"The character with code {ord(text)}.", f"DISPLAY {name}")
      for name, text in CONSTANTS.items()),
    *(_word("constant", name, f"{_PREDECLARED_HELP[name]} A variable of type {datatype.name}.")
      for name, datatype in PREDECLARED.items()),
)
# fmt: on

ENTRIES = (*_FORM_ENTRIES.values(), *_WORDS)
#: The entries that are not statement forms, by label.
WORDS = {entry.label: entry for entry in _WORDS}
KEYWORDS = frozenset(word for entry in ENTRIES if entry.category != "constant" for word in entry.words)
