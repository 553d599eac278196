"""Joins a language's folder to the `Language` and `Analysis` interfaces.

A language declares a few facts in its `__init__.py`. Everything else is a **job**: a function with a fixed
name, in a module with a fixed name, listed in `JOBS`. A module is imported when its job is first asked for,
so running a program loads none of the code for editing. A job that a language leaves out finds nothing.

Most jobs take a **model**, the language's own record of one parsed and bound file, and then the arguments
of the `FileAnalysis` method of the same name.
"""

import importlib
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from ellkit_grammar.analysis import Analysis, FileAnalysis, Language
from ellkit_grammar.facts import Nesting, Outline, Symbol
from ellkit_grammar.files import Loader
from ellkit_grammar.kit.refactoring import Refactoring, Selection
from ellkit_grammar.problems import Code, Problem
from ellkit_grammar.text import Source
from ellkit_grammar.vocabulary import Entry

if TYPE_CHECKING:
    from ellkit_grammar.kit.repair.lexicon import Lexicon

JOBS = {
    "analysis": ("analyse",),  # (main, loader) -> the models of a program, the main file's first
    "imports": ("imported_files",),  # as Language.imports
    "diagnostics.errors": ("errors",),
    # Only for a language with a `compiler`. `outline` is as Language.outline.
    "diagnostics.neighbours": ("outline", "unknown_names", "errors_apart_from"),
    "diagnostics.checks": ("warnings",),
    "diagnostics.repairs": ("lexicon",),  # () -> what the repair search must know; it takes no model
    "ide.completion": ("completions",),
    "ide.symbols": ("symbols", "symbols_named", "references", "tokens", "links"),
    "ide.structure": ("statements", "blocks", "twin_spans"),
    "ide.hints": ("signature", "hints", "note_at", "lenses"),
    "ide.fingerprints": ("fingerprints",),
    "ide.formatter": ("layout",),
    # `rename_obstacle` takes all the models of the program, `refactorings` all and then one, `spell` none.
    "ide.refactorings": ("rename_obstacle", "spell", "edits_for_moves", "move_obstacles", "refactorings"),
}
_MODULES = {job: module for module, jobs in JOBS.items() for job in jobs}


class FileModel(Protocol):
    @property
    def source(self) -> Source: ...

    @property
    def may_have_errors(self) -> bool:
        """False spares a valid program the import of the code that puts errors into words."""


Model = TypeVar("Model", bound=FileModel)


class DeclaredLanguage(Language):
    def __init__(
        self,
        package: str,
        *,
        id: str,
        name: str,
        extensions: tuple[str, ...],
        claims: Callable[[str], bool] = lambda text: True,
        indent: str = "    ",
        line_comment: str = "",
        block_comment: tuple[str, str] | None = None,
        completion_triggers: str = "",
        nesting: Sequence[Nesting] = (),
        indent_triggers: str = "",
        has_imports: bool = False,
        compiler: str = "",
        releases: tuple[str, ...] = (),
    ) -> None:
        self.package = package
        self.id = id
        self.name = name
        self.extensions = extensions
        self._claims = claims
        self.indent = indent
        self.line_comment = line_comment
        self.block_comment = block_comment
        self.completion_triggers = completion_triggers
        self.nesting = nesting
        self.indent_triggers = indent_triggers
        self.has_imports = has_imports
        self.compiler = compiler
        self.releases = releases

    @property
    def folder(self) -> str:
        return self.package.rpartition(".")[2]

    def claims(self, text: str) -> bool:
        return self._claims(text)

    def analyse(self, main: Source, loader: Loader) -> "ProgramAnalysis[Any]":
        analyse = importlib.import_module(f"{self.package}.{_MODULES['analyse']}").analyse
        return ProgramAnalysis(self, analyse(main, loader))

    def vocabulary(self) -> Sequence[Entry]:
        return tuple(importlib.import_module(f"{self.package}.vocabulary").ENTRIES)

    def codes(self) -> Sequence[Code]:
        """Those that the language's `codes` module defines or imports."""
        names = vars(importlib.import_module(f"{self.package}.codes"))
        return tuple(value for value in names.values() if isinstance(value, Code))

    def imports(self, source: Source, loader: Loader) -> Iterable[Source]:
        job = _find_job(self.package, "imported_files")
        return job(source, loader) if job else ()

    def outline(self, source: Source) -> Outline | None:
        job = _find_job(self.package, "outline")
        return job(source) if job else None

    def lexicon(self) -> "Lexicon | None":
        job = _find_job(self.package, "lexicon")
        return job() if job else None

    def spell(self, name: str) -> str:
        job = _find_job(self.package, "spell")
        return job(name) if job else name


class ProgramAnalysis(Analysis, Generic[Model]):
    """`models` are what the language's lowering works from. The main file's is the first."""

    def __init__(self, language: DeclaredLanguage, models: Sequence[Model]) -> None:
        super().__init__(language, [_ModelAnalysis(language.package, model) for model in models])
        self.models = models
        self._package = language.package

    def rename_obstacle(self, symbol: Symbol, new_name: str | None) -> str | None:
        job = _find_job(self._package, "rename_obstacle")
        return job(self.models, symbol, new_name) if job else None

    def refactorings(self, path: str, selection: Selection) -> Iterable[Refactoring]:
        job = _find_job(self._package, "refactorings")
        model = next(model for model in self.models if model.source.path == path)
        return job(self.models, model, selection) if job else ()


def _done_by_job(name: str, nothing: object = ()) -> Callable[..., Any]:
    def method(self: "_ModelAnalysis", *arguments: object, **named: object) -> object:
        job = _find_job(self.package, name)
        return job(self.model, *arguments, **named) if job else nothing

    return method


class _ModelAnalysis(FileAnalysis):
    def __init__(self, package: str, model: FileModel) -> None:
        self.package = package
        self.model = model
        self.source = model.source

    def errors(self) -> Iterable[Problem]:
        job = _find_job(self.package, "errors") if self.model.may_have_errors else None
        return job(self.model) if job else ()

    def symbols_named(self, wanted: Callable[[str], bool]) -> Iterable[Symbol]:
        job = _find_job(self.package, "symbols_named")
        return job(self.model, wanted) if job else super().symbols_named(wanted)

    warnings = _done_by_job("warnings")
    unknown_names = _done_by_job("unknown_names", {})
    errors_apart_from = _done_by_job("errors_apart_from")
    completions = _done_by_job("completions", None)
    symbols = _done_by_job("symbols")
    references = _done_by_job("references")
    tokens = _done_by_job("tokens")
    links = _done_by_job("links")
    statements = _done_by_job("statements")
    blocks = _done_by_job("blocks")
    fingerprints = _done_by_job("fingerprints", None)
    twin_spans = _done_by_job("twin_spans")
    signature = _done_by_job("signature", None)
    hints = _done_by_job("hints")
    note_at = _done_by_job("note_at", None)
    lenses = _done_by_job("lenses")
    layout = _done_by_job("layout")
    edits_for_moves = _done_by_job("edits_for_moves")
    move_obstacles = _done_by_job("move_obstacles")


@cache
def _find_job(package: str, name: str) -> Callable[..., Any] | None:
    module = f"{package}.{_MODULES[name]}"
    try:
        return getattr(importlib.import_module(module), name, None)
    except ModuleNotFoundError as error:
        # A module that is there and fails to import another is a bug, which must show.
        if not f"{module}.".startswith(f"{error.name}."):
            raise
        return None
