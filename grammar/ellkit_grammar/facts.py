"""The plain data that an analysis answers with."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from ellkit_grammar.text import Source, Span
from ellkit_grammar.vocabulary import Entry

SymbolKind = Literal["variable", "parameter", "container", "function", "label", "file"]
Role = Literal["declare", "read", "write", "call"]
TokenKind = Literal["keyword", "operator", "type", "constant", "builtin", "number", "string", "comment"]


class Symbol(NamedTuple):
    """A named thing in the program.

    `span` is its name where it is declared (or first set), and `extent` the whole declaration, with the
    body of a function. A file's symbol lies in that file, at offset 0.
    """

    name: str
    kind: SymbolKind
    source: Source
    span: Span
    extent: Span
    noun: str  # the language's own word: "tag", "sub-procedure", "stack"
    declaration: str  # one line of source form, for hover
    detail: str = ""  # its type, signature or stack effect
    predeclared: bool = False  # the language gives the name, so `span` leads nowhere

    @property
    def identity(self) -> tuple[str, int, str, str]:
        """Equal for the same symbol in any program that holds this version of its file."""
        return ("" if self.predeclared else self.source.path, self.span.start, self.kind, self.name)


class Reference(NamedTuple):
    """A name in the text and what it stands for. Declarations are references too; jumps are calls."""

    span: Span
    symbol: Symbol
    role: Role
    implicit: bool = False  # the text does not spell the name, so a rename leaves it alone


class Token(NamedTuple):
    """A piece of text that is not a name. It may span lines."""

    span: Span
    kind: TokenKind
    entry: Entry | None = None


class Block(NamedTuple):
    """A construct that can be folded, from the start of its opener to the end of its closer."""

    span: Span
    kind: Literal["code", "comment", "imports"] = "code"


class Outline(NamedTuple):
    """What a file offers to the other files of a program and asks of them, told from its text alone.

    The names are keys of the language's own making, the same as in `FileAnalysis.unknown_names`.
    """

    offers: Mapping[str, Span]
    routines: frozenset[str]  # the offers that are code, not data
    unused: frozenset[str]  # the offers that only other files can want
    exclusive: frozenset[str]  # the offers that no other file of the program may make too
    needs: frozenset[str]  # may hold more than it really needs
    needs_earlier: frozenset[str]  # those that must have been read before it
    acts: bool  # whether its main body does more than set variables up


class Link(NamedTuple):
    """The path in an import, and the file that it leads to."""

    span: Span
    target: Source


class Candidate(NamedTuple):
    """A completion. It inserts `snippet` if there is one, otherwise `label`.

    Ranking weighs it by its uses in the program. `usual` stands in for uses that the program has not shown
    yet, and `fit` scales the whole: below 1 for what can hardly stand here, above for what is due.
    """

    label: str
    kind: SymbolKind | Literal["keyword", "snippet", "constant", "folder"]
    detail: str = ""
    snippet: str = ""
    entry: Entry | None = None
    usual: float = 1
    fit: float = 1
    is_target: bool = False  # a variable, where it is given a value
    written: str = ""  # its token, if that is not the label


class Completions(NamedTuple):
    """What fits at a place, best first. `span` is the typed text that a candidate replaces, on one line.

    The server filters by that text and caps the list, so `candidates` is best left lazy.
    """

    span: Span
    candidates: Iterable[Candidate]


class Nesting(NamedTuple):
    """Text that opens or closes a level of indentation, as far as can be told while a program is typed.

    `pattern` is a regular expression without groups, for text whose lines all end in LF. One that neither
    opens nor closes passes over a comment or a literal. No line that starts inside a match is indented.
    """

    pattern: str
    opens: str = ""  # a kind of block
    closes: tuple[str, ...] = ()  # kinds of block, innermost first; only the last one has to be open
    shares_level: bool = False  # with the other blocks that its line opens
    movable: bool = False  # the author may put its line at any level, so it is placed only as it is typed


class Signature(NamedTuple):
    """`parameters` are parts of `label`, in order; `active` indexes them."""

    label: str
    parameters: tuple[str, ...]
    active: int
    help: str = ""


class Hint(NamedTuple):
    """Text that an editor shows inside a line."""

    offset: int
    text: str
    kind: Literal["parameter", "type"] = "type"


class Note(NamedTuple):
    """A plain-text fact about a place, such as the dialect that governs it."""

    span: Span
    text: str
