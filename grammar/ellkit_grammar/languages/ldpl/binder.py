"""Reads a program file by file, in the order in which the language defines visibility."""

import re
from bisect import bisect_right
from collections.abc import Callable, Hashable
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar, cast

from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import Loader
from ellkit_grammar.kit.limits import MAX_IMPORT_DEPTH
from ellkit_grammar.kit.units import UnitCache
from ellkit_grammar.languages.ldpl.bodies import (
    Body,
    SubProcedure,
    first_misplaced_statement,
    flow_of,
    role_of,
)
from ellkit_grammar.languages.ldpl.forms import Form
from ellkit_grammar.languages.ldpl.imports import included_path, is_sound_preamble
from ellkit_grammar.languages.ldpl.scopes import FIRST_SCOPE, Scope
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.languages.ldpl.syntax.created_statements import read_creation
from ellkit_grammar.languages.ldpl.syntax.declarations import Sections
from ellkit_grammar.languages.ldpl.syntax.lexer import Line
from ellkit_grammar.languages.ldpl.syntax.parser import NOTHING, SUB_HEADER, Statement
from ellkit_grammar.languages.ldpl.syntax.structure import CLOSERS, OPENERS, Slip, Structure
from ellkit_grammar.problems import Related
from ellkit_grammar.text import Location, Source, Span

Kept = TypeVar("Kept")

_QUOTED_LINE = Line("").with_role(roles.QUOTED)
_first = itemgetter(0)


class Memory:
    """What one file keeps between versions: its lines, and whatever the last version made."""

    def __init__(self) -> None:
        self.lines = UnitCache(Line)
        self._older: dict[Hashable, Any] = {}
        self._newer: dict[Hashable, Any] = {}

    def begin_version(self) -> None:
        self._older, self._newer = self._newer, {}

    def keep(self, key: Hashable, make: Callable[..., Kept], *arguments: object) -> Kept:
        kept = self._newer[key] = self._older.get(key) or make(*arguments)
        return cast(Kept, kept)

    def sub_procedure(self, lines: tuple[Line, ...], scope: Scope, ending: str) -> SubProcedure:
        key = ending, lines
        known: SubProcedure | None = self._older.get(key)
        sub = self._newer[key] = known.within(scope) if known else SubProcedure(lines, scope, ending)
        return sub


class Outline:
    """One file as read within a program. `layout` holds the role of each line."""

    sections: Sections
    main: Body

    def __init__(self, source: Source, lines: list[Line]) -> None:
        self.source = source
        self.lines = lines
        self.layout = "".join(map(role_of, lines))
        self.slips: list[Slip] = []
        self.includes: dict[int, Source | SourceError] = {}
        self.quotes: dict[int, int] = {}  # the line of each block's END QUOTE, or else the number of lines
        self.first = 0  # the line after the PROCEDURE header
        self.subs: list[tuple[int, SubProcedure]] = []
        self.scopes: list[tuple[int, Scope]] = []  # each from its line on
        self.created: dict[int, Form] = {}

    def sub_at(self, index: int) -> tuple[int, SubProcedure] | None:
        position = bisect_right(self.subs, index, key=_first) - 1
        found = self.subs[position] if position >= 0 else None
        return found if found and index < found[0] + len(found[1].lines) else None

    def body_at(self, index: int) -> tuple[int, Body]:
        return self.sub_at(index) or (0, self.main)

    def statement_at(self, index: int) -> Statement:
        start, body = self.body_at(index)
        return body.statements[index - start]

    def scope_at(self, index: int) -> Scope:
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


class Place(NamedTuple):
    outline: Outline
    line: int

    def note(self, message: str) -> tuple[Related, ...]:
        """The place as a problem's `related`."""
        return (Related(Location(self.outline.source, self.outline.extent(self.line)), message),)


class Reading:
    """A whole program. `outlines` are in the order in which their main bodies run, the main file last."""

    def __init__(self, main: Source, loader: Loader) -> None:
        self.loader = loader
        self.outlines: list[Outline] = []
        self.subs: dict[str, tuple[Outline, int, SubProcedure]] = {}
        self.labels: dict[str, Place] = {}
        self.incomplete = False  # some text could not be read, so unknown names prove nothing
        self.scope = FIRST_SCOPE
        self._seen: set[str] = set()
        self.read(main, 0)
        if roles.PROCEDURE not in self.outlines[-1].sections.headers:
            outline = self.outlines[-1]
            if outline.first == len(outline.lines):
                outline.slips.append(Slip(0, "no-procedure"))

    def read(self, source: Source, depth: int) -> None:
        if source.path not in self._seen:
            self._seen.add(source.path)
            self.outlines.append(_FileReader(self, source, depth).read())

    def global_named(self, name: str, user: Outline) -> Place | None:
        """The declaration that a file sees, or failing that one that comes too late for it."""
        scope = user.scopes[0][1]
        if name in scope.globals and name not in scope.declared:
            return None
        owners = (outline for outline in self.outlines if name in outline.sections.variables)
        return next((Place(outline, outline.sections.variables[name]) for outline in owners), None)


class _FileReader:
    def __init__(self, program: Reading, source: Source, depth: int) -> None:
        self._program = program
        self._depth = depth
        self._memory = program.loader.memo(source, Memory)
        self._memory.begin_version()
        self._outline = Outline(source, self._memory.lines.units(source.lines))
        self._lines = self._outline.lines
        self._statements = [NOTHING] * len(self._lines)
        self._unread = 0

    def read(self) -> Outline:
        outline = self._outline
        preamble = len(outline.layout) - len(outline.layout.lstrip(" ixd"))
        self._include(0, preamble)
        self._mask_quotes()
        self._settle_doubtful_subs()
        self._include(preamble, len(self._lines), misplaced=True)
        self._read_sections()
        self._unread = outline.first
        for found in re.compile("[SC]").finditer(outline.layout, outline.first):
            (self._read_sub if found[0] == roles.SUB else self._create)(found.start())
        self._read_main(len(self._lines))
        flows = tuple(map(flow_of, self._statements))
        outline.main = Body(self._lines, self._statements, self._memory.keep(flows, Structure, flows, False))
        self._finish_main()
        return outline

    def _include(self, start: int, end: int, misplaced: bool = False) -> None:
        """A misplaced INCLUDE is an error of its own, and is read all the same."""
        outline, program = self._outline, self._program
        index = start - 1
        while (index := outline.layout.find(roles.PREAMBLE, index + 1, end)) >= 0:
            line = self._lines[index]
            if not misplaced and not is_sound_preamble(line):
                outline.slips.append(Slip(index, "broken-preamble"))
                program.incomplete |= line.keys[0] in ("INCLUDE", "USING")
            if (path := included_path(line)) is None:
                continue
            try:
                if self._depth >= MAX_IMPORT_DEPTH:
                    raise SourceError(path, f"is included through more than {MAX_IMPORT_DEPTH} other files")
                outline.includes[index] = source = program.loader.load(outline.source, path)
            except SourceError as error:
                if not misplaced:
                    outline.includes[index] = error.with_traceback(None)
                    outline.slips.append(Slip(index, "bad-include"))
                    program.incomplete = True
            else:
                program.read(source, self._depth + 1)

    def _mask_quotes(self) -> None:
        outline, lines = self._outline, self._lines
        layout, end = outline.layout, 0
        if roles.QUOTE not in layout:
            return
        is_variable = "QUOTE" in self._program.scope.globals or any(
            lines[found.start()].keys[0] == "QUOTE" for found in re.finditer(roles.DECLARATION, layout)
        )
        while (opener := layout.find(roles.QUOTE, end)) >= 0:
            keys = lines[opener].keys
            plain = "TRIMMED" not in keys[1:4:2]
            exact = len(keys) == 5 - plain and "IN" in (keys[0], keys[-2])
            following = re.compile("[qQ]").search(layout, opener + 1)
            if (not exact or (plain and is_variable)) and not (following and following[0] == roles.END_QUOTE):
                lines[opener], end = lines[opener].with_role(roles.OTHER), opener + 1
                continue
            end = layout.find(roles.END_QUOTE, opener)
            if end < 0:
                end = len(lines)
                outline.slips.append(Slip(opener, "unclosed-quote"))
                self._program.incomplete = True
            outline.quotes[opener] = end
            lines[opener + 1 : end + 1] = [_QUOTED_LINE] * (min(end + 1, len(lines)) - opener - 1)
        outline.layout = "".join(map(role_of, lines))

    def _settle_doubtful_subs(self) -> None:
        """A line such as `SUB a b` is a header if an END SUB follows that has no other."""
        outline = self._outline
        if roles.DOUBTFUL_SUB in outline.layout:
            for found in re.finditer("(?:^|(?<=E))[^SEs]*(s)[^SE]*E", outline.layout):
                self._lines[found.start(1)] = self._lines[found.start(1)].with_role(roles.SUB)
            outline.layout = "".join(map(role_of, self._lines))

    def _read_sections(self) -> None:
        outline, lines, scope = self._outline, self._lines, self._program.scope
        limit = outline.layout.find(roles.SUB) % (len(lines) + 1)
        outline.first = outline.layout.find(roles.PROCEDURE, 0, limit) + 1
        if not outline.first:
            outline.first = first_misplaced_statement(lines, range(limit))
            if outline.first < len(lines):
                outline.slips.append(Slip(outline.first, "no-procedure"))
        # Declarations among the statements of the main body, which goes on after each END SUB or RETURN.
        stretches = re.finditer("[Er][^SErd]*d[^SEr]*", roles.END_SUB + outline.layout[outline.first :])
        nearby = (
            outline.first - 1 + at for found in stretches for at in range(found.start() + 1, found.end())
        )
        strays = {at: lines[at] for at in nearby if lines[at].role == roles.DECLARATION}

        def read_sections() -> tuple[Sections, Scope]:
            sections = Sections(lines, range(outline.first), roles.DATA + roles.PROCEDURE, scope.declared)
            sections.adopt(lines, strays, scope.globals)
            return sections, scope.with_globals(sections.types)

        key = (scope, *lines[: outline.first], *strays.items())
        outline.sections, made = self._memory.keep(key, read_sections)
        # An edit of a comment or of spacing leaves the scope as it was.
        self._enter(0, self._memory.keep((scope, "types", *outline.sections.types.items()), lambda: made))
        outline.slips += outline.sections.slips

    def _enter(self, index: int, scope: Scope) -> None:
        self._program.scope = scope
        self._outline.scopes.append((index, scope))

    def _read_main(self, end: int) -> None:
        start = self._unread
        if end > start:
            if self._outline.layout.count(roles.BLANK, start, end) < end - start:
                self._statements[start:end] = self._program.scope.read(self._lines[start:end])
            self._unread = end

    def _read_sub(self, start: int) -> None:
        outline, program = self._outline, self._program
        self._read_main(start)
        self._statements[start] = SUB_HEADER
        limit = outline.layout.find(roles.SUB, start + 1) % (len(self._lines) + 1)
        end, ending = outline.layout.find(roles.END_SUB, start, limit) + 1, "end"
        if not end:
            end = self._standard_end(start, limit)
            end, ending = end or limit, "return" if end else ""
        sub = self._memory.sub_procedure(tuple(self._lines[start:end]), program.scope, ending)
        outline.subs.append((start, sub))
        self._unread = end
        if sub.name in program.subs:
            outline.slips.append(Slip(start, "second-sub"))
        elif sub.name:
            program.subs[sub.name] = outline, start, sub
        if not ending and not sub.has_misspelt_end():
            innermost = start + (sub.structure.unclosed or [0])[-1]
            if limit < len(self._lines):
                outline.slips.append(Slip(limit, "sub-in-block", innermost))
            elif len(self._lines) not in outline.quotes.values():
                outline.slips.append(Slip(innermost, "unclosed"))

    def _standard_end(self, start: int, limit: int) -> int:
        """The line after the RETURN lines that close a sub-procedure in the Standard's form; else 0."""
        layout = self._outline.layout[start + 1 : limit]
        if self._lines[start].keys[0] != "SUB-PROCEDURE" or layout.lstrip(roles.BLANK)[:1] in roles.HEADERS:
            return 0
        depth = 0
        for at, flow in enumerate(map(flow_of, self._program.scope.read(self._lines[start + 1 : limit]))):
            if flow in OPENERS:
                depth += 1
            elif flow in CLOSERS:
                depth = max(depth - 1, 0)
            elif flow == "return" and not depth:
                after = len(layout) - len(layout[at:].lstrip(roles.RETURN + roles.BLANK))
                return start + 2 + layout.rindex(roles.RETURN, at, after)
        return 0

    def _create(self, index: int) -> None:
        outline, program = self._outline, self._program
        self._read_main(index + 1)
        within = outline.sub_at(index)
        statement = within[1].statements[index - within[0]] if within else self._statements[index]
        if statement.form and statement.action != "create":
            return
        found = program.subs.get(statement.name)
        key = self._lines[index], statement.name, found and found[2].heading
        form, mistake = self._memory.keep(key, read_creation, *key)
        if mistake and statement.form:
            outline.slips.append(Slip(index, mistake))
        if form:
            outline.created[index] = form
            self._enter(index + 1, self._memory.keep((program.scope, form), program.scope.with_form, form))

    def _finish_main(self) -> None:
        outline, structure = self._outline, self._outline.main.structure
        ends_elsewhere = len(self._lines) in outline.quotes.values() or (
            outline.subs and not outline.subs[-1][1].ending
        )
        if structure.unclosed and not ends_elsewhere:
            outline.slips.append(Slip(structure.unclosed[-1], "unclosed"))
        for name, index in structure.labels.items():
            if self._program.labels.setdefault(name, Place(outline, index)).outline is not outline:
                outline.slips.append(Slip(index, "second-label"))
