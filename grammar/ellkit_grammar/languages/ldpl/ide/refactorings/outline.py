"""The blocks of one main body or sub-procedure, and what its statements do with variables.

Lines are counted from the start of the file here, and not from that of the body.
"""

from collections.abc import Iterable, Iterator, Sequence

from ellkit_grammar.kit.refactoring import CannotRefactor, on_line
from ellkit_grammar.languages.ldpl.bodies import SubEnding, SubProcedure
from ellkit_grammar.languages.ldpl.diagnostics.line_checks import SETS_ERROR
from ellkit_grammar.languages.ldpl.ide.symbols import references
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.languages.ldpl.syntax.statements import LOOPS, Flow, Statement
from ellkit_grammar.text import Span

# These change a variable without giving it a value that is sure to replace the old one.
_UPDATES = ("abs", "increment", "decrement", "push", "push-list", "push-map", "delete-last", "remove", "each")


class LdplOutline:
    """That of the body which holds `line`. `lines` are its statements, without a closing RETURN."""

    def __init__(self, files: Sequence[LdplFile], file: LdplFile, line: int) -> None:
        self.files, self.file, self.line = files, file, line
        self.bound, self.source = file.bound, file.source
        self.start, self.body = self.bound.body_at(line)
        self.sub = sub = self.body if isinstance(self.body, SubProcedure) else None
        self.locals = sub.sections.variables if sub else {}
        self.parameters = [name.upper() for name in sub.parameter_names()] if sub else []
        first, stop = (sub.first, sub.last) if sub else (self.bound.first, len(self.bound.lines))
        if sub and sub.ending == SubEnding.RETURN:
            while stop > first and sub.statements[stop - 1].flow in (Flow.RETURN, Flow.NONE):
                stop -= 1
        self.lines = range(self.start + first, self.start + stop)

    def of_sub(self, name: str) -> "LdplOutline":
        bound, start, _ = self.file.program.subs[name]
        return LdplOutline(self.files, next(file for file in self.files if file.bound is bound), start)

    def all_bodies(self) -> "Iterator[LdplOutline]":
        for file in self.files:
            yield LdplOutline(self.files, file, -1)
            yield from (LdplOutline(self.files, file, start) for start, _ in file.bound.subs)

    def statement(self, line: int) -> Statement:
        return self.body.statements[line - self.start]

    def statements(self, lines: Iterable[int] | None = None) -> Iterator[tuple[int, Statement]]:
        pairs = ((line, self.statement(line)) for line in (self.lines if lines is None else lines))
        return (pair for pair in pairs if pair[1].form)

    def last_line(self, line: int) -> int:
        """That of the block or QUOTE which a line opens, or else the line."""
        end = self.body.structure.ends.get(line - self.start)
        return self.bound.quotes.get(line, line) if end is None else self.start + end

    def arms(self, opener: int) -> list[int]:
        return [self.start + arm for arm in self.body.structure.arms.get(opener - self.start, ())]

    def enclosing(self, line: int) -> list[int]:
        """The openers of the blocks that a line is in or continues, outermost first."""
        ends = self.body.structure.ends
        return sorted(
            self.start + opener for opener, end in ends.items() if opener < line - self.start <= end
        )

    def rest_of_block(self, line: int) -> range:
        """The lines that can be reached only through this one, unless by GOTO."""
        bounds = [
            at for opener in self.enclosing(line)[-1:] for at in (*self.arms(opener), self.last_line(opener))
        ]
        return range(line + 1, min((at for at in bounds if at > line), default=self.lines.stop))

    def has_labels(self, lines: range) -> bool:
        return any(self.start + at in lines for at in self.body.structure.labels.values())

    def may_repeat(self, line: int) -> bool:
        """Whether the line can run twice in one run of the body."""
        has_labels = self.body.structure.labels if self.sub else self.file.program.labels
        return bool(has_labels) or any(self.statement(at).flow in LOOPS for at in self.enclosing(line))

    def mentions(self, line: int) -> list[tuple[Span, str]]:
        """The place and the name, in capitals, of each variable on a line."""
        found = references(self.file, self.bound.extent(line))
        return [
            (each.span, each.symbol.name.upper())
            for each in found
            if each.symbol.kind not in ("function", "label")
        ]

    def quotes(self, lines: range) -> list[Span]:
        """The text whose blanks must stay."""
        starts = self.source.line_starts
        return [
            Span(starts[opener], starts[end] - 1)
            for opener, end in self.bound.quotes.items()
            if opener in lines
        ]

    def changed(self, line: int, asked: set[tuple[str, int]] | None = None) -> list[Operand]:
        """What a statement may change. `asked` are the parameters that are being looked into already."""
        statement, asked = self.statement(line), set() if asked is None else asked
        if statement.action == "call":
            callee = self.of_sub(statement.name)
            return [each for at, each in enumerate(statement.operands) if callee.changes_parameter(at, asked)]
        form, length = statement.form, len(self.bound.lines[line].words)
        places = [form.place(at, length) for at, kind in form.slots if kind.changed] if form else []
        return [
            each for each, place in zip(statement.operands, statement.places, strict=True) if place in places
        ]

    def changes_parameter(self, index: int, asked: set[tuple[str, int]]) -> bool:
        assert self.sub
        if (self.sub.name, index) in asked:
            return False
        asked.add((self.sub.name, index))
        name = self.parameters[index]
        lines = [line for line, statement in self.statements() if name in names_in(statement)]
        return any(each.name == name for line in lines for each in self.changed(line, asked))

    def refuse_changes(self, names: set[str], lines: range) -> None:
        """Refuse if the lines may change one of the variables, be it under another name or in a call."""
        outer = {name for name in names if name in self.parameters or name not in self.locals}
        has_parameter = not names.isdisjoint(self.parameters)
        for line, statement in self.statements(lines):
            changed = {each.name for each in self.changed(line)}
            changed.update(("ERRORCODE", "ERRORTEXT") if statement.action in SETS_ERROR else ())
            aliases = changed.intersection(self.parameters) or (
                has_parameter and changed - self.locals.keys()
            )
            if changed & names or (outer and (aliases or statement.action in ("call", "call-external"))):
                raise CannotRefactor(f"what the value depends on may change {self.where(line)}")

    def is_set_first(self, name: str, lines: range) -> bool:
        """Whether these lines give the variable a value before any of them can read it."""
        using = [line for line, statement in self.statements(lines) if name in names_in(statement)]
        if not using or self.has_labels(lines):
            return False
        statement = self.statement(using[0])
        is_update = statement.action in _UPDATES or (
            statement.action in ("floor", "ceil") and len(statement.operands) == 1
        )
        if is_update or statement.action == "call" or names_in(statement).count(name) > 1:
            return False
        is_whole = any(each.name == name and not each.indexes for each in self.changed(using[0]))
        return is_whole and all(line in self.rest_of_block(using[0]) for line in using[1:][-1:])

    def where(self, line: int) -> str:
        return on_line(self.source, self.source.line_starts[line])


def names_in(statement: Statement) -> list[str]:
    return [variable.name for operand in statement.operands for variable in operand.variables()]


def is_element(operand: Operand) -> bool:
    """Reaching one may fail, or add a key to a map."""
    return bool(operand.indexes)


def reaches_first(statement: Statement, name: str) -> bool:
    """Whether a statement surely reads the variable before any element, output or decision."""
    operands = statement.operands
    if statement.action in ("display", "print", "if", "while"):
        operands = operands[: 1 + (statement.formula is not None)]
    elif statement.flow != Flow.PLAIN:
        return False
    return name in (each.name for each in operands) and not any(map(is_element, operands))
