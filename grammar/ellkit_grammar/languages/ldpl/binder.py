"""Reads a program file by file, in the order in which the language defines visibility.

For each file it reads the included files, sets QUOTE blocks aside, reads the sections, and then goes down
the sub-procedures and CREATE STATEMENT lines, parsing each stretch in the scope that holds there.
"""

import re
from bisect import bisect_right
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import Loader
from ellkit_grammar.kit.findings import Mistake
from ellkit_grammar.kit.limits import MAX_IMPORT_DEPTH
from ellkit_grammar.languages.ldpl.bodies import Body, SubEnding, SubProcedure, read_sub
from ellkit_grammar.languages.ldpl.created_statements import read_creation
from ellkit_grammar.languages.ldpl.differences import accepts
from ellkit_grammar.languages.ldpl.forms import LineForm
from ellkit_grammar.languages.ldpl.imports import included_path, is_sound_preamble
from ellkit_grammar.languages.ldpl.releases import chosen
from ellkit_grammar.languages.ldpl.scopes import VisibleNames, first_scope
from ellkit_grammar.languages.ldpl.syntax.blocks import BlockStructure, jump_names
from ellkit_grammar.languages.ldpl.syntax.declarations import Sections
from ellkit_grammar.languages.ldpl.syntax.incremental import CachedLine, cache_maker
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole, LineRoles
from ellkit_grammar.languages.ldpl.syntax.mistakes import LineMistake, MistakeKind
from ellkit_grammar.languages.ldpl.syntax.recovery import (
    broken_sub_headers,
    first_misplaced_statement,
    has_spare_end,
    indented_end,
    stray_declarations,
)
from ellkit_grammar.languages.ldpl.syntax.statements import (
    CLOSERS,
    NOTHING,
    OPENERS,
    SUB_HEADER,
    Flow,
    Statement,
    flow_of,
)
from ellkit_grammar.problems import Related
from ellkit_grammar.text import Location, Source, Span

_QUOTED_LINE = CachedLine("").with_role(LineRole.QUOTED)
_BEFORE_SECTIONS = (LineRole.BLANK, LineRole.PREAMBLE, LineRole.OTHER, LineRole.DECLARATION)
_FILE_SECTIONS = (LineRole.DATA, LineRole.PROCEDURE)
_first = itemgetter(0)


def external_name(key: str) -> str:
    """The name by which C++ knows an EXTERNAL variable or sub-procedure. The compiler goes byte by byte."""
    return re.sub(rb"[^A-Z0-9]", b"_", key.encode(errors="replace")).decode()


class BoundFile:
    """One file as read within a program. `layout` holds the role of each line."""

    sections: Sections
    main: Body

    def __init__(self, source: Source, lines: list[CachedLine]) -> None:
        self.source = source
        self.lines = lines
        self.layout = LineRoles.of(lines)
        self.mistakes: list[LineMistake] = []
        self.includes: dict[int, Source | SourceError] = {}
        self.quotes: dict[int, int] = {}  # the line of each block's END QUOTE, or else the number of lines
        self.first = 0  # the line after the PROCEDURE header
        self.subs: list[tuple[int, SubProcedure]] = []
        self.scopes: list[tuple[int, VisibleNames]] = []  # each from its line on
        self.created: dict[int, LineForm] = {}

    def add_mistake(self, index: int, kind: MistakeKind, other: int = -1) -> None:
        self.mistakes.append(Mistake(index, kind, other))

    def sub_at(self, index: int) -> tuple[int, SubProcedure] | None:
        position = bisect_right(self.subs, index, key=_first) - 1
        found = self.subs[position] if position >= 0 else None
        return found if found and index < found[0] + len(found[1].lines) else None

    def subs_meeting(self, lines: range) -> list[tuple[int, SubProcedure]]:
        """Those with any of the lines, and perhaps the one before."""
        first = max(bisect_right(self.subs, lines.start, key=_first) - 1, 0)
        return self.subs[first : bisect_right(self.subs, lines.stop - 1, key=_first)]

    def body_at(self, index: int) -> tuple[int, Body]:
        return self.sub_at(index) or (0, self.main)

    def bodies(self) -> list[tuple[int, Body]]:
        """Each with the line from which its own line numbers count."""
        return [(0, self.main), *self.subs]

    def sections_at(self, index: int) -> tuple[int, Sections]:
        """Those of the sub-procedure or file that holds a line, with the line from which they count."""
        found = self.sub_at(index)
        return (found[0], found[1].sections) if found else (0, self.sections)

    def is_declaring(self, index: int) -> bool:
        """Whether a line stands in the sections above the statements of its file or sub-procedure."""
        found = self.sub_at(index)
        return 0 < index - found[0] < found[1].first if found else index < self.first

    def ends_in_quote(self) -> bool:
        return len(self.lines) in self.quotes.values()

    def cased(self, keywords: str) -> str:
        """The keywords in the letter case of the file's PROCEDURE header."""
        header = self.lines[max(self.first - 1, 0)].words
        return keywords.lower() if "".join(header).islower() else keywords

    def statement_at(self, index: int) -> Statement:
        start, body = self.body_at(index)
        return body.statements[index - start]

    def scope_at(self, index: int) -> VisibleNames:
        if found := self.sub_at(index):
            return found[1].scope
        return self.scopes[bisect_right(self.scopes, index, key=_first) - 1][1]

    def spans(self, index: int) -> list[Span]:
        return self.lines[index].spans(self.source.line_starts[index])

    def extent(self, index: int) -> Span:
        """A line without its indentation and comment."""
        line = self.lines[index]
        return line.extent(self.source.line_starts[index]) if line.words else self.source.line_span(index)

    def quote_lines(self, opener: int) -> list[str]:
        return [self.source.line_text(index) for index in range(opener + 1, self.quotes[opener])]


class FileLine(NamedTuple):
    bound: BoundFile
    line: int

    def note(self, message: str) -> tuple[Related, ...]:
        """The line as a problem's `related`."""
        return (Related(Location(self.bound.source, self.bound.extent(self.line)), message),)


class BoundProgram:
    """A whole program. `files` are in the order in which their main bodies run, the main file last."""

    def __init__(self, main: Source, loader: Loader) -> None:
        self.loader = loader
        self.files: list[BoundFile] = []
        self.subs: dict[str, tuple[BoundFile, int, SubProcedure]] = {}
        self.labels: dict[str, FileLine] = {}
        self.incomplete = False  # some text could not be read, so unknown names prove nothing
        self.release = chosen(loader.release)
        self.scope = first_scope(self.release)
        self._seen = {main.path}  # It comes last, even if an included file asks for it.
        for source in loader.included:
            self.read(source, 0)
        self.files.append(bound := _FileReader(self, main, 0).read())
        is_bare = LineRole.PROCEDURE not in bound.sections.headers and bound.first == len(bound.lines)
        if is_bare and not (self.release and accepts(self.release, "no-procedure")):
            bound.add_mistake(0, MistakeKind.NO_PROCEDURE)

    def read(self, source: Source, depth: int) -> None:
        if source.path not in self._seen:
            self._seen.add(source.path)
            self.files.append(_FileReader(self, source, depth).read())

    @cached_property
    def has_threads(self) -> bool:
        return any(body.parallel_calls for bound in self.files for _, body in bound.bodies())

    @cached_property
    def _external_subs(self) -> dict[str, tuple[BoundFile, int, SubProcedure]]:
        external = {name: found for name, found in self.subs.items() if found[2].external}
        return {external_name(name): found for name, found in external.items()} | external

    def callee(self, call: Statement) -> tuple[BoundFile, int, SubProcedure] | None:
        if call.action != "call-external":
            return self.subs.get(call.name)
        return self._external_subs.get(call.name) or self._external_subs.get(external_name(call.name))

    def global_named(self, name: str, user: BoundFile) -> FileLine | None:
        """The declaration that a file sees, or failing that one that comes too late for it."""
        scope = user.scopes[0][1]
        if name in scope.globals and name not in scope.declared:
            return None
        owners = (bound for bound in self.files if name in bound.sections.variables)
        return next((FileLine(bound, bound.sections.variables[name]) for bound in owners), None)


class _FileReader:
    def __init__(self, program: BoundProgram, source: Source, depth: int) -> None:
        self._program = program
        self._depth = depth
        self._cache = program.loader.memo(source, cache_maker(program.loader.release))
        self._cache.begin_version()
        self._bound = BoundFile(source, self._cache.lines.units(source.lines))
        self._lines = self._bound.lines
        self._statements = [NOTHING] * len(self._lines)
        self._unread = 0

    def read(self) -> BoundFile:
        bound = self._bound
        preamble = bound.layout.skip(0, *_BEFORE_SECTIONS)
        self._include(0, preamble)
        self._mask_quotes()
        self._settle_doubtful_subs()
        self._include(preamble, len(self._lines), misplaced=True)
        self._read_sections()
        self._unread = bound.first
        subs = set(bound.layout.all(LineRole.SUB, bound.first))
        for index in sorted([*subs, *bound.layout.all(LineRole.CREATE, bound.first)]):
            (self._read_sub if index in subs else self._create)(index)
        self._read_main(len(self._lines))
        series = self._cache.statements.series(self._statements)
        flows = tuple(map(flow_of, self._statements))
        names = jump_names(self._statements, flows)
        structure = self._cache.keep((flows, names), BlockStructure, flows, names, False)
        bound.main = Body(self._lines, series, structure)
        bound.main.reviews = self._cache.reviews
        self._finish_main()
        return bound

    def _include(self, start: int, end: int, misplaced: bool = False) -> None:
        """A misplaced INCLUDE is an error of its own, and is read all the same."""
        bound, program = self._bound, self._program
        for index in bound.layout.all(LineRole.PREAMBLE, start, end):
            line = self._lines[index]
            if not misplaced and not is_sound_preamble(line):
                bound.add_mistake(index, MistakeKind.BROKEN_PREAMBLE)
                program.incomplete |= line.keys[0] in ("INCLUDE", "USING")
            if (path := included_path(line)) is None:
                continue
            try:
                if self._depth >= MAX_IMPORT_DEPTH:
                    raise SourceError(path, f"is included through more than {MAX_IMPORT_DEPTH} other files")
                bound.includes[index] = source = program.loader.load(bound.source, path)
            except SourceError as error:
                if not misplaced:
                    bound.includes[index] = error.with_traceback(None)
                    bound.add_mistake(index, MistakeKind.BAD_INCLUDE)
                    program.incomplete = True
            else:
                program.read(source, self._depth + 1)

    def _mask_quotes(self) -> None:
        """Hides the text of QUOTE blocks. `STORE QUOTE IN x` may also copy a variable called QUOTE."""
        bound, lines = self._bound, self._lines
        layout, end = bound.layout, 0
        if LineRole.QUOTE not in layout:
            return
        is_variable = "QUOTE" in self._program.scope.globals or any(
            lines[at].keys[0] == "QUOTE" for at in layout.all(LineRole.DECLARATION)
        )
        while (opener := layout.find(LineRole.QUOTE, end)) >= 0:
            keys = lines[opener].keys
            plain = "TRIMMED" not in keys[1:4:2]
            exact = len(keys) == 5 - plain and "IN" in (keys[0], keys[-2])
            end = layout.first(LineRole.END_QUOTE, opener)
            is_closed = end < layout.first(LineRole.QUOTE, opener + 1)
            if (not exact or (plain and is_variable)) and not is_closed:
                lines[opener], end = lines[opener].with_role(LineRole.OTHER), opener + 1
                continue
            if end == len(lines):
                bound.add_mistake(opener, MistakeKind.UNCLOSED_QUOTE)
                self._program.incomplete = True
            bound.quotes[opener] = end
            lines[opener + 1 : end + 1] = [_QUOTED_LINE] * (min(end + 1, len(lines)) - opener - 1)
        bound.layout = LineRoles.of(lines)

    def _settle_doubtful_subs(self) -> None:
        bound = self._bound
        if LineRole.DOUBTFUL_SUB in bound.layout or has_spare_end(bound.layout, 0):
            for index in broken_sub_headers(self._lines, bound.layout):
                self._lines[index] = self._lines[index].with_role(LineRole.SUB)
            bound.layout = LineRoles.of(self._lines)

    def _read_sections(self) -> None:
        bound, lines, scope = self._bound, self._lines, self._program.scope
        limit = bound.layout.first(LineRole.SUB)
        bound.first = bound.layout.find(LineRole.PROCEDURE, 0, limit) + 1
        if not bound.first:
            bound.first = first_misplaced_statement(lines, range(limit))
            if bound.first < len(lines):
                bound.add_mistake(bound.first, MistakeKind.NO_PROCEDURE)
        shape = bound.layout, bound.first
        strays = {at: lines[at] for at in self._cache.keep(shape, stray_declarations, *shape)}

        def read_sections() -> tuple[Sections, VisibleNames]:
            sections = Sections(lines, range(bound.first), _FILE_SECTIONS, scope.declared)
            sections.adopt(lines, strays, scope.globals)
            return sections, scope.with_globals(sections.types)

        key = (scope, *lines[: bound.first], *strays.items())
        bound.sections, made = self._cache.keep(key, read_sections)
        # An edit of a comment or of spacing leaves the scope as it was.
        self._enter(0, self._cache.keep((scope, "types", *bound.sections.types.items()), lambda: made))
        bound.mistakes += bound.sections.mistakes

    def _enter(self, index: int, scope: VisibleNames) -> None:
        self._program.scope = scope
        self._bound.scopes.append((index, scope))

    def _read_main(self, end: int) -> None:
        start = self._unread
        if end > start:
            if self._bound.layout.count(LineRole.BLANK, start, end) < end - start:
                self._statements[start:end] = self._program.scope.read(self._lines[start:end])
            self._unread = end

    def _read_sub(self, start: int) -> None:
        bound, program = self._bound, self._program
        self._read_main(start)
        self._statements[start] = SUB_HEADER
        limit = bound.layout.first(LineRole.SUB, start + 1)
        end = bound.layout.find(LineRole.END_SUB, start, limit) + 1
        ending: SubEnding | None = SubEnding.END_SUB
        if not end:
            end = self._standard_end(start, limit)
            end, ending = end or limit, SubEnding.RETURN if end else None
        is_nested = not ending and has_spare_end(bound.layout, limit)
        if not ending and not is_nested:
            end = indented_end(self._lines, start, limit)
        lines = tuple(self._lines[start:end])
        sub = self._cache.update((ending, lines), read_sub, lines, program.scope, ending)
        bound.subs.append((start, sub))
        self._unread = end
        if sub.name in program.subs:
            bound.add_mistake(start, MistakeKind.SECOND_SUB)
        elif sub.name:
            program.subs[sub.name] = bound, start, sub
        if is_nested:
            bound.add_mistake(limit, MistakeKind.SUB_IN_BLOCK, start)
        elif not (ending or sub.has_misspelt_end() or (limit == len(self._lines) and bound.ends_in_quote())):
            bound.add_mistake(start, MistakeKind.UNCLOSED, end)

    def _standard_end(self, start: int, limit: int) -> int:
        """The line after the RETURN lines that close a sub-procedure in the Standard's form; else 0."""
        layout = self._bound.layout
        if self._lines[start].keys[0] != "SUB-PROCEDURE" or layout.opens_with_header(start + 1, limit):
            return 0
        depth = 0
        statements = self._program.scope.read(self._lines[start + 1 : limit])
        for at, flow in enumerate(map(flow_of, statements), start + 1):
            if flow in OPENERS:
                depth += 1
            elif flow in CLOSERS:
                depth = max(depth - 1, 0)
            elif flow == Flow.RETURN and not depth:
                after = layout.skip(at, LineRole.RETURN, LineRole.BLANK)
                return layout.rindex(LineRole.RETURN, at, after) + 1
        return 0

    def _create(self, index: int) -> None:
        bound, program = self._bound, self._program
        self._read_main(index + 1)
        statement = bound.statement_at(index) if bound.sub_at(index) else self._statements[index]
        if statement.form and statement.action != "create":
            return
        found = program.subs.get(statement.name)
        key = self._lines[index], statement.name, found and found[2].heading
        form, mistake = self._cache.keep(key, read_creation, *key)
        if mistake and statement.form:
            bound.add_mistake(index, mistake)
        if form:
            bound.created[index] = form
            self._enter(index + 1, self._cache.keep((program.scope, form), program.scope.with_form, form))

    def _finish_main(self) -> None:
        bound, structure = self._bound, self._bound.main.structure
        last = bound.sub_at(len(self._lines) - 1)
        ends_elsewhere = bound.ends_in_quote() or (last and not last[1].ending)
        if structure.unclosed and not ends_elsewhere:
            bound.add_mistake(structure.unclosed[-1], MistakeKind.UNCLOSED)
        for name, index in structure.labels.items():
            if self._program.labels.setdefault(name, FileLine(bound, index)).bound is not bound:
                bound.add_mistake(index, MistakeKind.SECOND_LABEL)
