"""Says where the dialect is to blame for a problem, or gives a result that the author may not expect.

A program is taken to be written for its dialect if the signs of that dialect outnumber the places in doubt.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ellkit_grammar.languages.rlc import codes
from ellkit_grammar.languages.rlc.binder import BoundStatement
from ellkit_grammar.languages.rlc.diagnostics.fixes import pinning, report
from ellkit_grammar.languages.rlc.dialect_differences import DialectDifferences
from ellkit_grammar.languages.rlc.dialects import Dialect, signs
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.literals import lowered
from ellkit_grammar.problems import Fix, Problem, Related, quoted

_SIGNS_BEYOND_DOUBT = 8
_MOST_STEPS_AHEAD = 40
_PRINTS = ("print", "printc", "printnl", "printcnl")


def blaming_dialect(dialect: Dialect, problem: Problem, consequence: str = "") -> Problem:
    """The problem, with what decided the dialect. `consequence` is what that dialect does."""
    cause = f"the program is in dialect {dialect.number}, {dialect.reason}"
    cause += f", so {consequence}" if consequence else ""
    # A question that the help asks must stay at its end.
    problem = problem._replace(help=f"{cause}; {problem.help}" if problem.help else cause)
    if place := dialect.place:
        return problem._replace(related=(*problem.related, Related(place, "this decides the dialect")))
    return problem


class CaseBlame:
    """Adds the dialect to the errors that another rule for letter case would not give."""

    def __init__(self, file: RlcFile) -> None:
        self._file = file
        self._differences = DialectDifferences(file)

    def on(self, index: int, problems: Iterable[Problem]) -> Iterator[Problem]:
        for problem in problems:
            consequence = self._consequence(index, problem)
            yield blaming_dialect(self._file.dialect, problem, consequence) if consequence else problem

    def _consequence(self, index: int, problem: Problem) -> str:
        file = self._file
        bound = file.bound[index]
        if not file.dialect.ignores_case:
            mended = bound.bad_operands and not self._differences.without_case(index).bad_operands
            return "letter case matters in names" if mended else ""
        if problem.code != codes.DUPLICATE_NAME:
            return ""
        first = file.statements[file.declared[bound.words[0]]]
        return "names are lower-cased" if first.operands[0] != bound.statement.operands[0] else ""


class _Doubt(NamedTuple):
    statement: int
    field: int  # 0 is the symbol
    effect: str
    other: int  # the latest dialect without the effect


def dialect_surprises(file: RlcFile) -> Iterator[Problem]:
    """The first place of each kind, since one pin settles them all."""
    dialect = file.dialect
    if dialect.chooser is None:
        return
    later = list(islice(signs(dialect.files), _SIGNS_BEYOND_DOUBT))
    if len(later) == _SIGNS_BEYOND_DOUBT:
        return
    glued = list(islice(_glued_output(file), len(later)))
    doubts = glued[:1] if len(glued) == len(later) else []
    if len(later) == 1:
        doubts = doubts or list(islice(_unfinished_output(file), 1))
        doubts += islice(_parted_names(file), 1)
    if [sign.number for sign in later].count(3) == 1:
        doubts += islice(_wider_conditions(file), 1)
    fallback = max(sorted(sign.number for sign in later)[:-1], default=1)
    for doubt in doubts:
        yield _surprise(file, doubt, min(doubt.other, fallback))


def _surprise(file: RlcFile, doubt: _Doubt, other: int) -> Problem:
    dialect = file.dialect
    where = "" if file.is_main else " in the main file"
    advice = f"say which is meant with `;; dialect: {other}` or `;; dialect: {dialect.number}`{where}"
    numbers = (dialect.number, other) if file.is_main else ()
    fixes = [Fix(f"Pin dialect {number}", (pinning(file, number),)) for number in numbers]
    span = file.fields_of(doubt.statement)[doubt.field]
    problem = report(file, doubt.statement, codes.INFERRED_DIALECT, span, doubt.effect, advice, fixes.copy)
    return blaming_dialect(dialect, problem)


def _open_prints(file: RlcFile) -> Iterator[tuple[int, BoundStatement]]:
    """Those that would end the line in dialect 1, and that leave it at the end of a word or a number."""
    for index, bound in enumerate(file.bound):
        plain = bound.statement.operation in ("print", "printc") and len(bound.operands) == 1
        if plain and bound.sound and _is_word(bound, -1):
            yield index, bound


def _glued_output(file: RlcFile) -> Iterator[_Doubt]:
    for index, bound in _open_prints(file):
        if any(each and _is_word(each, 0) for each in _next_outputs(file, index)):
            effect = f"`{bound.statement.operation}` does not end the line, so the next output joins this one"
            yield _Doubt(index, 0, effect, 1)


def _unfinished_output(file: RlcFile) -> Iterator[_Doubt]:
    """An escape is no doubtful sign here: it is how a label gets the blank before its value."""
    chooser = file.dialect.chooser
    if file.is_main and chooser and "\\" not in chooser.text:
        for index, bound in _open_prints(file):
            if None in _next_outputs(file, index):
                yield _Doubt(index, 0, f"`{bound.statement.operation}` does not end the last line", 1)


def _is_word(bound: BoundStatement, edge: int) -> bool:
    """Whether a print writes a number, or a text with a letter or digit at that edge.

    Single characters are left out, since lines are built from them on purpose.
    """
    if bound.statement.operation in ("print", "printnl"):
        return True
    text = bound.operands[0].text
    return len(text) > 1 and text[edge].isalnum()


def _next_outputs(file: RlcFile, index: int) -> Iterator[BoundStatement | None]:
    """The prints that can follow a statement with no output or input between; None for the program's end."""
    waiting, seen = [index + 1], set[int]()
    while waiting and len(seen) < _MOST_STEPS_AHEAD:
        if (at := waiting.pop()) in seen:
            continue
        seen.add(at)
        bound = file.bound[at] if at < len(file.bound) else None
        if bound is None or bound.statement.operation == "exit":
            yield None
        elif bound.sound and bound.statement.operation in _PRINTS:
            yield bound
        elif bound.sound:
            waiting += _successors(file, at)


def _successors(file: RlcFile, index: int) -> list[int]:
    """Those in the same file. A jump that comes back may print first, so only its target counts."""
    bound = file.bound[index]
    following = [] if bound.statement.operation in ("goto", "input", "break") else [index + 1]
    if bound.target and not bound.target.alias:
        following.append(file.declared.get(bound.target.name, file.body_start))
    return following


def _parted_names(file: RlcFile) -> Iterator[_Doubt]:
    """Where this is an error already, the doubt is about the statement that chose the dialect."""
    differences, dialect = DialectDifferences(file), file.dialect
    names = {*file.declared, *file.aliases}
    near = set(map(lowered, names))
    strays = {word for bound in set(file.bound) for word in bound.mentions if word not in names}
    strays = {word for word in strays if lowered(word) in near}
    for index, bound in enumerate(file.bound if strays else ()):
        if strays.isdisjoint(bound.mentions) or (position := differences.captured_operand(index)) is None:
            continue
        word = quoted(bound.words[position])
        if bound.sound:
            yield _Doubt(index, position + 1, f"letter case matters, so {word} is a literal and no name", 1)
        elif dialect.chooser in file.statements:
            effect = f"letter case matters, so {word} in statement {index + 1} is unknown"
            yield _Doubt(file.statements.index(dialect.chooser), 0, effect, 1)


def _wider_conditions(file: RlcFile) -> Iterator[_Doubt]:
    differences = DialectDifferences(file)
    for index, bound in enumerate(file.bound):
        is_if = bound.statement.operation == "if" and bound.sound
        if is_if and not differences.is_zero_or_one(bound.operands[0]):
            yield _Doubt(index, 0, "`if` jumps on anything but 0, and not only on 1", 2)
