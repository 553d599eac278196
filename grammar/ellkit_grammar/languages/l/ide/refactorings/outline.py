"""The statements of one body, and which variables are set before each or needed after it.

A statement goes by the place of its first phrase.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ellkit_grammar.kit.refactoring import CannotRefactor
from ellkit_grammar.kit.rewriting import own_line_at, starts_line
from ellkit_grammar.languages.l.ide.refactorings.expressions import LExpression, expressions_in
from ellkit_grammar.languages.l.ide.refactorings.program_facts import ProgramFacts
from ellkit_grammar.languages.l.syntax.lexer import OUTPUT_FILE
from ellkit_grammar.languages.l.syntax.phrase_kinds import CONDITION_KEYWORDS, SIMPLE_STATEMENTS, PhraseKind
from ellkit_grammar.text import Edit, Span


class LPosition(NamedTuple):
    """`owner` is the `if` or `while` whose block holds the siblings, if any."""

    siblings: list[int]
    rank: int
    owner: int | None


class VariableUse(NamedTuple):
    """`needs` may be read before they are set, also by functions called. `sets` are set on every path."""

    needs: set[str]
    sets: set[str]


class LOutline:
    def __init__(self, facts: ProgramFacts, number: int) -> None:
        self.facts = facts
        self.parsed = parsed = facts.parsed
        self.body = body = parsed.bodies[number]
        self.positions: dict[int, LPosition] = {}
        self.blocks: dict[int, list[list[int]]] = {}
        self._declarations = {child.start: child.end for child in body.children}
        self.statements = self._read(body.begin, body.end, None)

    @classmethod
    def around(cls, facts: ProgramFacts, place: int) -> "LOutline":
        return cls(facts, facts.parsed.body_at(place).number)

    def statement_of(self, place: int) -> int:
        """The statement that a simple statement or a condition belongs to."""
        return place - self.parsed.is_condition(place)

    def places(self, statement: int) -> range:
        return range(statement, self.parsed.statement_end(statement) + 1)

    def span(self, statements: Sequence[int]) -> Span:
        return self.parsed.span(statements[0], self.parsed.statement_end(statements[-1]))

    def set_apart(self, statement: int) -> list[Edit]:
        """A line break before a statement that follows another, which its replacement could run into."""
        parsed, start = self.parsed, self.parsed.span(statement).start
        if parsed.kind_at(statement - 1) not in SIMPLE_STATEMENTS or starts_line(parsed.source, start):
            return []
        return [Edit(Span(parsed.span(statement - 1).end, start), own_line_at(parsed.source, start))]

    def strings(self, statements: Sequence[int]) -> list[Span]:
        wholes = expressions_in(self.parsed, range(statements[0], self.places(statements[-1]).stop))
        return [each.span for whole in wholes for each in whole.walk() if each.rule == "STRING"]

    def assigned(self, statements: Sequence[int]) -> list[str]:
        targets = (self.parsed.phrases[place].target for each in statements for place in self.places(each))
        return list(dict.fromkeys(filter(None, targets)))

    def enclosing(self, statement: int) -> Iterator[LPosition]:
        """The statement's position, then those of the statements around it."""
        position = self.positions[statement]
        yield position
        if position.owner is not None:
            yield from self.enclosing(position.owner)

    def use(self, statements: Sequence[int]) -> VariableUse:
        needs: set[str] = set()
        sets: set[str] = set()
        for statement in statements:
            blocks = [self.use(block) for block in self.blocks.get(statement, ())]
            phrase = self.parsed.phrases[statement + bool(blocks)]
            needs |= self.facts.hidden_reads(phrase).union(phrase.reads, *(b.needs for b in blocks)) - sets
            if len(blocks) == 2:
                sets |= blocks[0].sets & blocks[1].sets
            elif phrase.target:
                sets.add(phrase.target)
        return VariableUse(needs, sets)

    def needed_after(self, statement: int) -> set[str]:
        needs: set[str] = set()
        sets: set[str] = set()
        for siblings, rank, owner in self.enclosing(statement):
            following = self.use(siblings[rank + 1 :])
            needs |= following.needs - sets
            sets |= following.sets
            if owner is not None and self.parsed.kind_at(owner) is PhraseKind.WHILE:
                needs |= self.use([owner]).needs - sets
        return needs

    def bound_before(self, statement: int) -> set[str]:
        """The variables that this body itself has surely set."""
        omitted = self.facts.file.graph.omitted.get(self.body.number, set())
        found = set(self.parsed.headings[self.body.number][1:]) - omitted
        return found.union(
            *(self.use(siblings[:rank]).sets for siblings, rank, _ in self.enclosing(statement))
        )

    def known_before(self, statement: int) -> set[str]:
        """Those, and the ones that the program sets before its first call."""
        program = self.facts.file.graph.summaries[0]
        first_call = (
            min(program.first_calls.values(), default=len(program.phrases)) if self.body.number else 0
        )
        early = (name for name, index in program.always_set.items() if index < first_call)
        return {OUTPUT_FILE, *early, *self.bound_before(statement)}

    def refuse_hoisting(self, expression: LExpression) -> None:
        """Refuse unless the expression can be worked out before its statement begins."""
        statement = self.statement_of(expression.place)
        known = self.known_before(statement)
        if self.parsed.kind_at(statement) is PhraseKind.WHILE:
            changed = self.facts.reads(expression).intersection(self.assigned([statement]))
            if changed or self.facts.has_effects(expression):
                raise CannotRefactor("the condition of a loop is worked out anew for each round")
        if expression.may_be_skipped and self.facts.may_fail(expression, known):
            raise CannotRefactor(
                "`&&` or `||` may skip this, and it could fail or have effects if it always ran"
            )
        if not all(self.facts.commute(each, expression, known) for each in expression.earlier()):
            raise CannotRefactor("that would change the order of input, output and errors in the statement")

    def _read(self, begin: int, end: int, owner: int | None) -> list[int]:
        statements: list[int] = []
        place, ends = begin + 1, self.parsed.structure.ends
        while place < end:
            if place in self._declarations:
                place = self._declarations[place] + 1
                continue
            self.positions[place] = LPosition(statements, len(statements), owner)
            statements.append(place)
            if (kind := self.parsed.kind_at(place)) in CONDITION_KEYWORDS:
                braces = [place + 3, ends[place + 3] + 2] if kind is PhraseKind.IF else [place + 3]
                self.blocks[place] = [self._read(brace, ends[brace], place) for brace in braces]
            place = self.parsed.statement_end(place) + 1
        return statements
