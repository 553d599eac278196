"""Puts the value of a variable in the place of its uses, and the body of a function in that of a call."""

from collections.abc import Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import (
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
    inline_call,
    inline_variable,
    on_line,
)
from ellkit_grammar.kit.rewriting import deletion, insertion, moved, own_line_at, statement_before
from ellkit_grammar.languages.l.ide.refactorings.expressions import (
    LExpression,
    Replacement,
    expression_at,
    expression_of,
    expressions_in,
    place_at,
    refuse_crowded,
    replace_all,
)
from ellkit_grammar.languages.l.ide.refactorings.outline import LOutline
from ellkit_grammar.languages.l.ide.refactorings.program_facts import WORLD, ProgramFacts
from ellkit_grammar.languages.l.syntax.phrase_kinds import EXPRESSIONS, PhraseKind
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit


def inlinings(facts: ProgramFacts, selection: Selection) -> Iterator[Refactoring]:
    parsed = facts.parsed
    expression, place = expression_at(parsed, selection), place_at(parsed, selection)
    if place is None:
        return
    if expression is None and (name := parsed.phrases[place].target):
        yield inline_variable(name, partial(_inline_assignment, facts, place))
    elif expression and expression.rule == "NAME":
        yield inline_variable(expression.word, partial(_inline_read, facts, expression))
    call = expression or expression_of(parsed, place)
    if call and call.rule == "call" and place > parsed.body_at(place).arrow:
        yield inline_call(call.word, lambda: _InlinedCall(facts, call).edits())


def _inline_read(facts: ProgramFacts, read: LExpression) -> FileEdits:
    outline = LOutline.around(facts, read.place)
    for siblings, rank, _ in outline.enclosing(outline.statement_of(read.place)):
        for statement in reversed(siblings[:rank]):
            if facts.parsed.phrases[statement].target == read.word:
                return _inline_assignment(facts, statement, read)
    raise CannotRefactor(f"no one assignment in this body gives {quoted(read.word)} its value here")


def _inline_assignment(facts: ProgramFacts, assignment: int, wanted: LExpression | None = None) -> FileEdits:
    outline, value = LOutline.around(facts, assignment), expression_of(facts.parsed, assignment)
    assert value
    name = facts.parsed.phrases[assignment].target
    uses = _uses(outline, assignment, facts.reads(value))
    if not uses:
        raise CannotRefactor(f"this value of {quoted(name)} is never read")
    if wanted and all(use.span != wanted.span for use in uses):
        raise CannotRefactor(f"{quoted(name)} may have another value here")
    _refuse_delay(outline, value, uses)
    refuse_crowded(facts.parsed, assignment)
    replacement = value.as_replacement()
    edits = replace_all([(use, replacement) for use in uses])
    return {facts.source: [deletion(facts.source, facts.parsed.span(assignment)), *edits]}


def _uses(outline: LOutline, assignment: int, inputs: set[str]) -> list[LExpression]:
    """All the reads of what the assignment stores, which must get no other value."""
    facts, parsed = outline.facts, outline.parsed
    name, (siblings, rank, _) = parsed.phrases[assignment].target, outline.positions[assignment]
    uses: list[LExpression] = []
    changed: set[str] = set()
    last = assignment
    for statement in siblings[rank + 1 :]:
        assigned, is_block = outline.assigned([statement]), statement in outline.blocks
        if is_block and name in assigned:
            break
        if any(name in facts.hidden_reads(parsed.phrases[place]) for place in outline.places(statement)):
            where = on_line(facts.source, parsed.span(statement).start)
            raise CannotRefactor(
                f"lookup is dynamic: the statement {where} reads {quoted(name)} without naming it"
            )
        found = _reads_in(outline, statement, name)
        if found and (stale := changed or (inputs.intersection(assigned) if is_block else None)):
            where = on_line(facts.source, found[0].span.start)
            raise CannotRefactor(f"{quoted(min(stale))} may have changed before the use {where}")
        uses += found
        if name in assigned:
            return uses
        changed |= inputs.intersection(assigned)
        last = statement
    if name in outline.needed_after(last):
        raise CannotRefactor(f"a later use of {quoted(name)} may get this value or another")
    return uses


def _reads_in(outline: LOutline, statement: int, name: str) -> list[LExpression]:
    wholes = expressions_in(outline.parsed, outline.places(statement))
    return [each for whole in wholes for each in whole.walk() if each.rule == "NAME" and each.word == name]


def _refuse_delay(outline: LOutline, value: LExpression, uses: list[LExpression]) -> None:
    """A value that may fail, or has effects, must still be worked out before any other input or output."""
    facts, known = outline.facts, outline.known_before(value.place)
    if not facts.may_fail(value, known):
        return
    siblings, rank, _ = outline.positions[value.place]
    sure = (use for use in uses if not use.may_be_skipped and outline.statement_of(use.place) in siblings)
    first = next(sure, None)
    if first and all(facts.commute(each, value, known) for each in first.earlier()):
        statement = outline.statement_of(first.place)
        between = siblings[rank + 1 : siblings.index(statement)]
        if not facts.has_effects(value) and WORLD not in outline.use(between).needs:
            return
        if not between and len(uses) == 1 and facts.parsed.kind_at(statement) is not PhraseKind.WHILE:
            return
    if facts.has_effects(value):
        raise CannotRefactor(
            "the value comes from a call that reads or writes, which must run once, and here"
        )
    raise CannotRefactor("working out the value could fail, and that would then happen later or not at all")


class _InlinedCall:
    """The function's variables join the caller's, so those that clash are renamed."""

    def __init__(self, facts: ProgramFacts, call: LExpression) -> None:
        self._facts, self._call, self._parsed = facts, call, facts.parsed
        self._caller = caller = LOutline.around(facts, call.place)
        self._statement = caller.statement_of(call.place)
        self._callee = callee = LOutline(facts, self._target())
        self._summary = facts.file.graph.summaries[callee.body.number]
        self._places = range(callee.body.begin + 1, callee.body.end)
        self._hidden: set[str] = set().union(*map(facts.hidden_reads, self._summary.phrases))
        self._known = caller.known_before(self._statement)
        self._arguments = dict(zip(self._summary.parameters, call.operands(), strict=True))

    def edits(self) -> FileEdits:
        refuse_crowded(self._parsed, self._call.place)
        first, *others = self._callee.statements
        body = expression_of(self._parsed, first) if self._parsed.kind_at(first) in EXPRESSIONS else None
        if body and not others and self._fits_in_place(body):
            names = {name: argument.as_replacement() for name, argument in self._arguments.items()}
            return {self._facts.source: self._in_place(body, names)}
        return {self._facts.source: [*self._caller.set_apart(self._statement), *self._as_statements()]}

    def _target(self) -> int:
        graph, name = self._facts.file.graph, self._call.word
        targets = graph.targets(self._caller.body.number, name)
        if len(targets) != 1:
            raise CannotRefactor(
                f"lookup is dynamic: no one function {quoted(name)} is sure to be called here"
            )
        parameters = self._parsed.headings[targets[0]][1:]
        if self._parsed.bodies[targets[0]].children:
            raise CannotRefactor(f"{quoted(name)} declares functions of its own")
        if not len(set(parameters)) == len(parameters) == len(self._call.operands()):
            raise CannotRefactor("the call does not have one argument for each parameter")
        return targets[0]

    def _fits_in_place(self, body: LExpression) -> bool:
        """Whether the arguments can stand where the parameters did."""
        facts = self._facts
        for name, argument in self._arguments.items():
            if name in self._hidden and argument.text != name:
                return False
            uses = [each for each in body.walk() if each.rule == "NAME" and each.word == name]
            if len(uses) > 1 and argument.rule != "NAME" and not argument.is_literal:
                return False
            if facts.may_fail(argument, self._known):
                is_sure = any(not use.may_be_skipped for use in uses)
                if not is_sure or facts.has_effects(argument) or facts.has_effects(body):
                    return False
        return True

    def _in_place(self, value: LExpression, names: dict[str, Replacement]) -> list[Edit]:
        inside = {
            each.span: names[each.word] for each in value.walk() if each.rule == "NAME" and each.word in names
        }
        return replace_all([(self._call, value.as_replacement(inside))])

    def _as_statements(self) -> list[Edit]:
        source, parsed, call = self._facts.source, self._parsed, self._call
        if parsed.kind_at(self._statement) is PhraseKind.WHILE:
            raise CannotRefactor("the condition of a loop has no room for the statements of the function")
        if call.may_be_skipped:
            raise CannotRefactor(
                "`&&` or `||` may skip the call, but not the statements that would replace it"
            )
        self._caller.refuse_hoisting(call)
        names, lines = self._variables()
        statements, start = self._callee.statements, parsed.span(self._statement).start
        own_line = own_line_at(source, start)
        if call.span == parsed.span(self._statement):
            return [Edit(call.span, own_line.join([*lines, self._text(statements, names, [])]))]
        value = expression_of(parsed, statements[-1])
        if value and parsed.kind_at(value.place) in EXPRESSIONS:
            lines += [self._text(statements[:-1], names, [])] if statements[:-1] else []
            edits = self._in_place(value, names)
        elif call.parent is None and (target := parsed.phrases[call.place].target):
            lines.append(self._text(statements, names, self._storing_result(target)))
            return [Edit(parsed.span(call.place), own_line.join(lines))]
        else:
            result = self._facts.fresh("result", [each.text for each in names.values()])
            lines.append(self._text(statements, names, self._storing_result(result)))
            edits = replace_all([(call, Replacement(result))])
        return [statement_before(source, start, own_line.join(lines), own_line), *edits] if lines else edits

    def _variables(self) -> tuple[dict[str, Replacement], list[str]]:
        """What each of the function's variables becomes, and the assignments that pass the arguments."""
        summary, phrase = self._summary, self._parsed.phrases[self._call.place]
        blocks = self._caller.blocks.get(self._statement, ())
        in_use = self._caller.needed_after(self._statement) - {phrase.target}
        in_use.update(phrase.reads, *(self._caller.use(block).needs for block in blocks))
        in_use.update(self._facts.hidden_reads(phrase))
        names: dict[str, Replacement] = {}
        lines = []
        assigned = self._callee.assigned(self._callee.statements)
        for name in dict.fromkeys([*summary.parameters, *assigned]):
            argument = self._arguments.get(name)
            is_plain = argument and (argument.is_literal or argument.text in self._known)
            if (
                argument
                and is_plain
                and name not in assigned
                and (name not in self._hidden or argument.text == name)
            ):
                names[name] = argument.as_replacement()
                continue
            if name in in_use and (name in self._hidden or name in summary.maybe_inherited):
                raise CannotRefactor(f"the function's {quoted(name)} would overwrite the one in use here")
            taken = [each.text for each in names.values()]
            names[name] = Replacement(self._facts.fresh(name, taken) if name in in_use else name)
            lines += [f"{names[name].text} := {argument.as_replacement().text}"] if argument else []
        return names, lines

    def _storing_result(self, target: str) -> list[Edit]:
        tails = [self._places[index] for index in self._summary.tails]
        if any(self._parsed.kind_at(place) not in EXPRESSIONS for place in tails):
            raise CannotRefactor(
                "the call's value is used, and the function does not end in a plain expression"
            )
        return [insertion(self._parsed.span(place).start, f"{target} := ") for place in tails]

    def _text(self, statements: list[int], names: dict[str, Replacement], more: list[Edit]) -> str:
        parsed, callee = self._parsed, self._callee
        places = range(statements[0], callee.places(statements[-1]).stop)
        reads = (
            each for whole in expressions_in(parsed, places) for each in whole.walk() if each.rule == "NAME"
        )
        edits = more + replace_all([(each, names[each.word]) for each in reads if each.word in names])
        for place in places:
            if target := parsed.phrases[place].target:
                edits.append(Edit(parsed.word_span(place), names[target].text))
        margin = self._facts.source.indentation(parsed.span(self._statement).start)
        return moved(self._facts.source, callee.span(statements), margin, edits, callee.strings(statements))
