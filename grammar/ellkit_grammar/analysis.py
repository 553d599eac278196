"""The interface between the languages and everything that serves them.

An analysis exists for any text, however broken, and never changes. Building one does only what finding
errors needs. The rest is worked out on request, and a query with a span costs only as much as the
statements that it meets, so answers stay quick in a long file.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from ellkit_grammar.facts import (
    Block,
    Completions,
    Hint,
    Link,
    Nesting,
    Note,
    Outline,
    Reference,
    Signature,
    Symbol,
    Token,
)
from ellkit_grammar.files import Loader
from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.refactoring import Refactoring, Selection
from ellkit_grammar.problems import Code, Problem
from ellkit_grammar.text import Edit, Source, Span
from ellkit_grammar.vocabulary import Entry

if TYPE_CHECKING:
    from ellkit_grammar.kit.repair.lexicon import Lexicon


class FileAnalysis(ABC):
    """One file, judged within one program. Queries with a span may also return neighbours of the span."""

    source: Source

    @abstractmethod
    def errors(self) -> Iterable[Problem]:
        """What stops the program from starting: each independent mistake once, without cascades."""

    @abstractmethod
    def warnings(self) -> Iterable[Problem]:
        """Every other problem. Callers stop reading at a limit, so the weightiest kinds come first."""

    @abstractmethod
    def symbols(self, span: Span | None = None) -> Iterable[Symbol]:
        """The symbols that this file declares, in source order. A span is given only with `fingerprints`."""

    @abstractmethod
    def references(self, span: Span) -> Iterable[Reference]:
        """The names that resolve, in source order."""

    @abstractmethod
    def tokens(self, span: Span) -> Iterable[Token]:
        """Keywords, literals and comments, in source order."""

    @abstractmethod
    def statements(self, span: Span) -> Iterable[Span]:
        """Statements and declarations, in source order."""

    @abstractmethod
    def blocks(self, span: Span | None = None) -> Iterable[Block]:
        """All of them, or those that begin in the span, which is given only with `fingerprints`."""

    @abstractmethod
    def completions(self, offset: int) -> Completions | None: ...

    @abstractmethod
    def signature(self, offset: int) -> Signature | None: ...

    @abstractmethod
    def layout(self, indent: str) -> Iterable[Edit]:
        """Edits that format a file free of syntax errors, with `indent` for each level.

        They must not overlap. They need not be minimal, and may change nothing.
        """

    def fingerprints(self, spans: Sequence[Span]) -> Sequence[object] | None:
        """One for each stretch of the file, as kit/stretches.py describes them."""
        return None

    def symbols_named(self, wanted: Callable[[str], bool]) -> Iterable[Symbol]:
        """The symbols with a wanted name. A language may spare itself making the others."""
        return (symbol for symbol in self.symbols() if wanted(symbol.name))

    def links(self) -> Iterable[Link]:
        return ()

    def hints(self, span: Span) -> Iterable[Hint]:
        return ()

    def note_at(self, offset: int) -> Note | None:
        """A fact that hover adds at this place."""
        return None

    def lenses(self) -> Iterable[Note]:
        """Facts that an editor shows above their lines."""
        return ()

    def twin_spans(self, offset: int) -> Sequence[Span]:
        """Spans that must keep the same text, such as the names in a start tag and its end tag."""
        return ()

    def edits_for_moves(self, moves: Mapping[str, str]) -> Iterable[Edit]:
        """Edits that keep this file's imports right when files, perhaps this one, get new real paths."""
        return ()

    def move_obstacles(self, moves: Mapping[str, str]) -> Iterable[str]:
        """The reason for each import that no edit can keep right after those moves."""
        return ()

    def unknown_names(self) -> Mapping[str, Span]:
        """The first use of each name that a file outside the program might declare, in source order."""
        return {}

    def errors_apart_from(self, names: Collection[str]) -> Iterable[Problem]:
        """The errors, without those of the statements that use one of these unknown names."""
        return self.errors()

    def reference_at(self, offset: int) -> Reference | None:
        touched = [found for found in self.references(Span(offset, offset)) if found.span.touches(offset)]
        return min(touched, key=lambda found: (found.implicit, found.span.end == offset), default=None)

    def token_at(self, offset: int) -> Token | None:
        touched = [token for token in self.tokens(Span(offset, offset)) if token.span.touches(offset)]
        return min(touched, key=lambda token: token.span.end == offset, default=None)


class Analysis:
    """A program: its main file, first in `files`, and all that it imports.

    Each language subclasses it to carry what its lowering needs.
    """

    def __init__(self, language: "Language", files: Iterable[FileAnalysis]) -> None:
        self.language = language
        self.files = {file.source.path: file for file in files}
        self.main = next(iter(self.files.values()))

    def errors(self) -> Iterator[tuple[Source, Problem]]:
        for file in self.files.values():
            found = islice(file.errors(), MAX_PROBLEMS_PER_FILE)
            for problem in sorted(found, key=lambda problem: problem.span):
                yield file.source, problem

    def rename_obstacle(self, symbol: Symbol, new_name: str | None) -> str | None:
        """Why the symbol cannot take the name, or cannot be renamed at all when `new_name` is None.

        This is for illegal names and names that the language gives a meaning. Collisions and captures are
        found for all languages, by analysing the renamed program and comparing what each name refers to.
        """
        return None

    def refactorings(self, path: str, selection: Selection) -> Iterable[Refactoring]:
        """The offers at a selection in one of the files. The program must have no errors."""
        return ()


class Language(ABC):
    """Each language's package holds one of these as `LANGUAGE`; kit/declaration.py makes it."""

    id: str
    name: str
    extensions: tuple[str, ...]
    indent = "    "
    line_comment = ""
    block_comment: tuple[str, str] | None = None
    completion_triggers = ""
    nesting: Sequence[Nesting] = ()
    indent_triggers = ""  # the last characters of closers, at which an editor should place their line
    has_imports = False
    compiler = ""  # the original's command, if it takes further files of a program with `-i=`
    releases: tuple[str, ...] = ()  # those that a user may hold a program to

    @property
    def folder(self) -> str:
        """The name of the language's folder, here and in the runtime package."""
        return type(self).__module__.rpartition(".")[2]

    def claims(self, text: str) -> bool:
        """Whether a file with one of the extensions is in this language, where languages share one."""
        return True

    @abstractmethod
    def analyse(self, main: Source, loader: Loader) -> Analysis: ...

    @abstractmethod
    def vocabulary(self) -> Sequence[Entry]: ...

    @abstractmethod
    def codes(self) -> Sequence[Code]:
        """Every code that the language can report, shared ones included."""

    def imports(self, source: Source, loader: Loader) -> Iterable[Source]:
        """The files that `source` imports directly. It is asked of whole workspaces, so it must be quick."""
        return ()

    def outline(self, source: Source) -> Outline | None:
        """For a language that has a `compiler`."""
        return None

    def lexicon(self) -> "Lexicon | None":
        """What the repair search must know. Without it, only the problems' own fixes are offered."""
        return None

    def spell(self, name: str) -> str:
        """A name as it must be written in source text."""
        return name
