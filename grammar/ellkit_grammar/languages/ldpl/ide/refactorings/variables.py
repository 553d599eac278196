"""Gives a literal or a part of a SOLVE a name, and puts the value of a variable in the place of its uses."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from ellkit_grammar.facts import Symbol
from ellkit_grammar.kit.refactoring import (
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
    extract_variable,
    inline_variable,
)
from ellkit_grammar.kit.rewriting import deletion, statement_before
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, TEXT, DataType
from ellkit_grammar.languages.ldpl.ide.refactorings.formulas import PlacedFormula
from ellkit_grammar.languages.ldpl.ide.refactorings.outline import (
    LdplOutline,
    is_element,
    names_in,
    reaches_first,
)
from ellkit_grammar.languages.ldpl.ide.refactorings.rereading import refuse_misreading
from ellkit_grammar.languages.ldpl.ide.refactorings.writing import Writer
from ellkit_grammar.languages.ldpl.ide.symbols import references, tokens
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.languages.ldpl.syntax.statements import Flow, Statement
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Source, Span

Use = tuple[LdplOutline, int]


def variable_offers(outline: LdplOutline, selection: Selection) -> Iterator[Refactoring]:
    line, statement = outline.line, outline.statement(outline.line)
    if not selection.lies_in(outline.source.line_span(line)):
        return
    for reference in references(outline.file, selection.span):
        symbol = reference.symbol
        if symbol.kind == "variable" and not symbol.predeclared and selection.lies_in(reference.span):
            yield inline_variable(symbol.name, partial(_inline, outline, symbol, selection.indent))
            return
    if not statement.form or statement.flow == Flow.CREATE:
        return
    literals = (each for each in tokens(outline.file, selection.span) if each.kind in ("number", "string"))
    if literal := next((each for each in literals if selection.lies_in(each.span)), None):
        datatype = NUMBER if literal.kind == "number" else TEXT
        yield extract_variable(partial(_extract, outline, literal.span, datatype, selection.indent))
    elif statement.action == "solve" and (part := PlacedFormula(outline, line).part_holding(selection)):
        yield extract_variable(partial(_extract, outline, part, None, selection.indent))


def _extract(outline: LdplOutline, span: Span, literal_type: DataType | None, indent: str) -> FileEdits:
    source, line, writer = outline.source, outline.line, Writer(outline, indent)
    statement, name, datatype = outline.statement(line), writer.fresh("value"), literal_type or NUMBER
    above = outline.enclosing(line)[-1] if statement.flow == Flow.ELSE_IF else line
    if outline.has_labels(range(above, outline.last_line(above))):
        raise CannotRefactor("a GOTO into the block would pass the new variable by")
    if literal_type:
        assignment = writer.store(source[span], name)
    else:
        formula = PlacedFormula(outline, line)
        if all(any(map(is_element, formula.operands_in(part))) for part in (span, Span(0, span.start))):
            raise CannotRefactor(
                "that would change the order in which elements are reached, and keys are made"
            )
        assignment = f"{writer.cased('IN')} {name} {writer.cased('SOLVE')} {source[span]}"
        span = formula.with_parentheses(span)
    touching = source.text[span.start - 1], source.text[span.end : span.end + 1]
    edit = Edit(span, " " * (touching[0] not in " \t(:") + name + " " * (touching[1] not in " \t\r\n):#"))
    refuse_misreading(outline, line, [edit], {name.upper(): datatype})
    declaration = [f"{name} {writer.cased(f'IS {datatype.name}')}"]
    # A global serves as well, except as an argument, which a recursive call would share.
    is_local = outline.sub and (
        statement.action == "call" or (writer.can_have_sections and writer.is_sure_of("4.0-"))
    )
    declared = (
        writer.declared_locally(LineRole.LOCAL_DATA, declaration)
        if is_local
        else writer.declared_globally(declaration)
    )
    return {
        source: [*declared, statement_before(source, outline.bound.extent(above).start, assignment), edit]
    }


def _assignment_and_uses(here: LdplOutline, symbol: Symbol) -> tuple[Use, list[Use]]:
    name, shown = symbol.name.upper(), quoted(symbol.name)
    bodies = (
        [here] if name in here.locals else [each for each in here.all_bodies() if name not in each.locals]
    )
    mentions = [(body, line) for body in bodies for line, each in body.statements() if name in names_in(each)]
    writes = [
        (body, line) for body, line in mentions if any(each.name == name for each in body.changed(line))
    ]
    if [body.statement(line).action for body, line in writes] not in (["store"], ["solve"]):
        raise CannotRefactor(f"{shown} does not get its value from a single STORE or SOLVE")
    if len(mentions) == 1:
        raise CannotRefactor(f"{shown} is never read")
    mentions.remove(writes[0])
    return writes[0], mentions


def _inline(here: LdplOutline, symbol: Symbol, indent: str) -> FileEdits:
    if symbol.detail.startswith("EXTERNAL"):
        raise CannotRefactor(f"{quoted(symbol.name)} is EXTERNAL, so C++ code may change it")
    name = symbol.name.upper()
    (owner, line), uses = _assignment_and_uses(here, symbol)
    _refuse_other_values(owner, line, name, uses)
    edits: dict[Source, list[Edit]] = {owner.source: [deletion(owner.source, owner.bound.extent(line))]}
    for body, at in uses:
        found = [
            _substitution(owner, line, body, at, span) for span, each in body.mentions(at) if each == name
        ]
        refuse_misreading(body, at, found, {})
        edits.setdefault(body.source, []).extend(found)
    home = next(file for file in here.files if file.source.path == symbol.source.path)
    declared = home.source.line_of(symbol.span.start)
    edits.setdefault(home.source, []).extend(
        Writer(LdplOutline(here.files, home, declared), indent).undeclared([declared])
    )
    return edits


def _substitution(owner: LdplOutline, line: int, body: LdplOutline, at: int, span: Span) -> Edit:
    assignment = owner.statement(line)
    if assignment.action == "store":
        return Edit(span, owner.bound.lines[line].words[assignment.places[0]])
    if body.statement(at).action != "solve" or span not in (formula := PlacedFormula(body, at)).spans:
        raise CannotRefactor(
            f"arithmetic can stand only in a SOLVE, and not where it is used {body.where(at)}"
        )
    value = PlacedFormula(owner, line)
    text = owner.source[value.span]
    return Edit(span, f"({text})" if value.tightness < formula.tightness_needed(span) else text)


def _refuse_other_values(owner: LdplOutline, line: int, name: str, uses: list[Use]) -> None:
    """Refuse unless each use finds the variable set, to what its value would be if worked out there."""
    assignment, reach = owner.statement(line), owner.rest_of_block(line)
    *inputs, target = assignment.operands
    if assignment.action == "store" and inputs[0].type is not target.type:
        raise CannotRefactor("the STORE converts between number and text")
    is_constant = not any(each.name for each in inputs)
    for body, at in uses:
        is_below = (
            body is owner and at in reach and not owner.has_labels(range(line, _end_of_unit(owner, line, at)))
        )
        if not is_below and not (is_constant and _runs_first(owner, line, body)):
            raise CannotRefactor(f"the variable may have another value {body.where(at)}")
        if any(each.upper() in body.locals for each in owner.bound.lines[line].names()) and body is not owner:
            raise CannotRefactor(f"a local variable would hide the value {body.where(at)}")
    if any(each.name == name for operand in inputs for each in operand.variables()):
        raise CannotRefactor("the value is worked out from the variable itself")
    if _may_fail(assignment) and not _is_used_at_once(owner, line, name, uses):
        raise CannotRefactor(
            "working out the value may fail or make a key, which would then happen later or never"
        )
    if not is_constant:
        _refuse_changed_inputs(owner, line, uses[-1][1], inputs)


def _end_of_unit(owner: LdplOutline, line: int, use: int) -> int:
    """The last line of the statement or block beside `line` that holds `use`."""
    return owner.last_line(next((at for at in owner.enclosing(use) if at > line), use))


def _runs_first(owner: LdplOutline, line: int, body: LdplOutline) -> bool:
    """Whether a line of a main body has surely run before any statement of another body."""
    if owner.sub or body is owner or owner.enclosing(line):
        return False
    files = owner.file.program.files
    if not body.sub and files.index(body.bound) < files.index(owner.bound):
        return False
    earlier = [each for file in files[: files.index(owner.bound)] for each in file.main.statements]
    return not any(
        each.action in ("call", "call-external", "goto") for each in earlier + owner.body.statements[:line]
    )


def _may_fail(assignment: Statement) -> bool:
    parts = assignment.formula.tokens if assignment.formula else ()
    divisors = (after for before, after in pairwise(parts) if before in ("/", "%"))
    is_safe = (
        isinstance(each, Operand) and isinstance(each.value, float) and each.value >= 1 for each in divisors
    )
    return any(map(is_element, assignment.operands)) or not all(is_safe)


def _is_used_at_once(owner: LdplOutline, line: int, name: str, uses: list[Use]) -> bool:
    following = next(owner.statements(range(line + 1, owner.lines.stop)), None)
    return bool(following and uses[0] == (owner, following[0]) and reaches_first(following[1], name))


def _refuse_changed_inputs(owner: LdplOutline, line: int, last_use: int, inputs: list[Operand]) -> None:
    names = {each.name for operand in inputs for each in operand.variables()}
    if owner.sub and (target := owner.statement(line).operands[-1].name) not in owner.locals:
        names.add(target)  # A recursive call would set it anew.
    end = _end_of_unit(owner, line, last_use)
    is_simple = end == last_use and owner.statement(end).action != "call"
    owner.refuse_changes(names, range(line + 1, end + (not is_simple)))
