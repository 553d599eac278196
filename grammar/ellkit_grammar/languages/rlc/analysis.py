"""An RLC program, and each of its files as the editor sees it."""

import os
from collections.abc import Iterable, Mapping
from functools import cached_property

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.facts import Block, Completions, Hint, Link, Note, Reference, Signature, Symbol, Token
from ellkit_grammar.files import Loader
from ellkit_grammar.kit.units import units_meeting
from ellkit_grammar.language import Language
from ellkit_grammar.languages.rlc.binder import TAG, Binder, Scope, meaning_of
from ellkit_grammar.languages.rlc.dialects import Dialect, choose
from ellkit_grammar.languages.rlc.imports import Import, ImportWalk, alias_of
from ellkit_grammar.languages.rlc.syntax.literals import lowered
from ellkit_grammar.languages.rlc.syntax.parser import Outline, Statement, starts_of, taken_apart
from ellkit_grammar.problems import Problem, quoted
from ellkit_grammar.text import Edit, Source, Span

_NAMING = frozenset(("let", "arr", "tag"))
_HEADING = frozenset(("import", "let", "arr"))


class RlcFile(FileAnalysis):
    """Statements are known by their index, which is one less than the ordinal that messages give.

    A file refers only to the files that it imports, so an outdated analysis is freed at once.
    """

    def __init__(
        self,
        outline: Outline,
        imports: list[Import],
        dialect: Dialect,
        loaded: "dict[str, RlcFile]",
        loader: Loader,
    ) -> None:
        self.source = outline.source
        self.name = alias_of(os.path.basename(self.source.shown))
        self.outline = outline
        self.dialect = dialect
        self.loader = loader
        self.is_main = False
        self.entered: dict[str, bool] = {}  # the tags that other files jump to, and whether any comes back
        self._import_list = imports
        self.aliases: dict[str, RlcFile | None] = {}
        for found in imports:
            if found.alias:
                target = loaded.get(found.source.path) if found.source else None
                self.aliases.setdefault(dialect.key(found.alias), target)
        self._bind(outline.statements)
        faulty = [i for i in self.unsound if self.bound[i].faults and self.parsed[i].symbol != "import"]
        mended = taken_apart(self.parsed, faulty)
        if mended is not self.parsed:
            self._bind(mended)

    def _bind(self, statements: list[Statement]) -> None:
        self.parsed = statements
        self.declarations = [
            index
            for index, statement in enumerate(statements)
            if statement.symbol in _NAMING and statement.operands and statement.operands[0]
        ]
        names = [statements[index].operands[0] for index in self.declarations]
        if self.dialect.number == 1:
            names = list(map(lowered, names))
        self.declared = dict(zip(reversed(names), reversed(self.declarations), strict=True))
        meanings = {name: meaning_of(statements[index]) for name, index in self.declared.items()}
        tags = {alias: file.tags if file else None for alias, file in self.aliases.items()}
        self.scope = Scope(meanings, tags)
        self.bound = self.loader.memo(self.source, Binder).bind(statements, self.scope, self.dialect.number)
        self.unsound = [index for index, bound in enumerate(self.bound) if not bound.sound]

    @cached_property
    def tags(self) -> frozenset[str]:
        return frozenset(name for name, meaning in self.scope.names.items() if meaning == TAG)

    @cached_property
    def tag_indexes(self) -> list[int]:
        parsed = self.parsed
        return [index for index in self.declarations if parsed[index].symbol == "tag"]

    @cached_property
    def imports(self) -> dict[int, Import]:
        """Each import, by the index of its statement."""
        statements = self.outline.imports
        if self.parsed[: len(statements)] == statements:
            return dict(enumerate(self._import_list))
        # Cutting a statement apart may have added imports, which were never loaded.
        wanted = iter(zip(statements, self._import_list, strict=True))
        found, pending = {}, next(wanted, None)
        for index, statement in enumerate(self.parsed):
            if pending and statement is pending[0]:
                found[index], pending = pending[1], next(wanted, None)
        return found

    @cached_property
    def body_start(self) -> int:
        """The index of the first tag or executable statement, or else the number of statements."""
        body = (
            index
            for index, statement in enumerate(self.parsed)
            if statement.symbol not in _HEADING and (statement.operation or statement.roles)
        )
        return next(body, len(self.parsed))

    @cached_property
    def misplaced(self) -> list[int]:
        """The declarations that come too late."""
        parsed, body = self.parsed, self.body_start
        data = next((index for index in range(body) if parsed[index].symbol in ("let", "arr")), body)
        late = [index for index in self.imports if index > data]
        late += [index for index in self.declarations if index > body and parsed[index].symbol != "tag"]
        return sorted(late)

    @cached_property
    def starts(self) -> list[int]:
        return self.outline.starts if self.parsed is self.outline.statements else starts_of(self.parsed)

    def span_of(self, index: int) -> Span:
        """The statement with its `;`."""
        statement, start = self.parsed[index], self.starts[index]
        span = statement.span.shifted(start)
        end = start + statement.size
        if not statement.terminated or end > len(self.source.text):
            return span
        return Span(span.start if span.start < span.end else end - 1, end)

    def fields_of(self, index: int) -> list[Span]:
        """The symbol, then each operand."""
        return self.parsed[index].fields(self.starts[index])

    def indexes(self, span: Span) -> range:
        return units_meeting(self.starts, span)

    def errors(self) -> Iterable[Problem]:
        failed = any(found.failure for found in self._import_list)
        if not (failed or self.unsound or self.misplaced or len(self.declared) < len(self.declarations)):
            return ()
        from ellkit_grammar.languages.rlc.diagnostics.errors import errors

        return errors(self)

    def warnings(self) -> Iterable[Problem]:
        from ellkit_grammar.languages.rlc.diagnostics.checks import warnings

        return warnings(self)

    def symbols(self) -> Iterable[Symbol]:
        from ellkit_grammar.languages.rlc.ide.symbols import symbol_at

        return (symbol_at(self, index) for index in self.declarations)

    def references(self, span: Span) -> Iterable[Reference]:
        from ellkit_grammar.languages.rlc.ide.symbols import references

        return references(self, span)

    def tokens(self, span: Span) -> Iterable[Token]:
        from ellkit_grammar.languages.rlc.ide.symbols import tokens

        return tokens(self, span)

    def statements(self, span: Span) -> Iterable[Span]:
        return map(self.span_of, self.indexes(span))

    def blocks(self) -> Iterable[Block]:
        from ellkit_grammar.languages.rlc.ide.symbols import blocks

        return blocks(self)

    def links(self) -> Iterable[Link]:
        for index, found in self.imports.items():
            if found.source:
                yield Link(self.fields_of(index)[1], found.source)

    def completions(self, offset: int) -> Completions | None:
        from ellkit_grammar.languages.rlc.ide.completion import completions

        return completions(self, offset)

    def signature(self, offset: int) -> Signature | None:
        from ellkit_grammar.languages.rlc.ide.completion import signature

        return signature(self, offset)

    def hints(self, span: Span) -> Iterable[Hint]:
        from ellkit_grammar.languages.rlc.ide.hints import hints

        return hints(self, span)

    def note_at(self, offset: int) -> Note | None:
        from ellkit_grammar.languages.rlc.ide.hints import note_at

        return note_at(self, offset)

    def lenses(self) -> Iterable[Note]:
        span = self.dialect.pin if self.is_main and self.dialect.pin else Span(0, 0)
        return [Note(span, f"RLC dialect {self.dialect.number}, {self.dialect.reason}")]

    def layout(self, indent: str) -> Iterable[Edit]:
        from ellkit_grammar.languages.rlc.ide.formatter import layout

        return layout(self, indent)

    def edits_for_moves(self, moves: Mapping[str, str]) -> Iterable[Edit]:
        from ellkit_grammar.languages.rlc.ide.refactorings import edits_for_moves

        return edits_for_moves(self, moves)


class RlcAnalysis(Analysis):
    """`modules` are the files, the main one first."""

    def __init__(self, language: Language, main: Source, loader: Loader) -> None:
        walk = ImportWalk(main, loader)
        self.dialect = choose(list(walk.outlines.values()))
        owners: dict[str, Source] = {}
        for outline in walk.outlines.values():
            owners.setdefault(self._base_name(outline.source), outline.source)
        loaded: dict[str, RlcFile] = {}
        for path, imports in walk.imports.items():
            checked = [self._refusing_namesakes(found, owners) for found in imports]
            file = loaded[path] = RlcFile(walk.outlines[path], checked, self.dialect, loaded, loader)
            self._note_entries(file)
        self.modules = [loaded[path] for path in walk.outlines]
        self.modules[0].is_main = True
        super().__init__(language, self.modules)

    def rename_obstacle(self, symbol: Symbol, new_name: str | None) -> str | None:
        from ellkit_grammar.languages.rlc.ide.refactorings import rename_obstacle

        return rename_obstacle(self, symbol, new_name)

    def _base_name(self, source: Source) -> str:
        return self.dialect.key(alias_of(os.path.basename(source.shown)))

    def _refusing_namesakes(self, found: Import, owners: dict[str, Source]) -> Import:
        if found.source is None or found.failure:
            return found
        owner = owners.get(self._base_name(found.source), found.source)
        if owner.path == found.source.path:
            return found
        return found._replace(
            failure=f"the program already has another file called {quoted(found.alias)}",
            help=f"rename this file or {quoted(owner.shown, 200)}",
        )

    def _note_entries(self, file: RlcFile) -> None:
        if file.aliases:
            for target in {bound.target for bound in file.bound}:
                if target and (other := file.aliases.get(target.alias)):
                    returning = self.dialect.comes_back(target.alias, target.push)
                    other.entered[target.name] = returning or other.entered.get(target.name, False)
