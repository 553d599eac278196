"""What errors and warnings share: where they point, how they count statements, and common fixes."""

from collections.abc import Callable, Iterable

from ellkit_grammar.kit.edits import lines_after, lines_before, removal
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS
from ellkit_grammar.problems import Code, Fix, Problem, Related
from ellkit_grammar.text import Edit, Span

Fixes = Callable[[], Iterable[Fix]]
NOUNS = {"let": "variable", "arr": "array", "tag": "tag"}


def report(
    file: RlcFile,
    index: int,
    code: Code,
    span: Span,
    message: str,
    help: str = "",
    fixes: Fixes = tuple,
    related: tuple[Related, ...] = (),
) -> Problem:
    return placed(file, index, Problem(code, span, message, help, fixes, related))


def placed(file: RlcFile, index: int, problem: Problem) -> Problem:
    """The problem with its statement's ordinal. An error starts on the line where its statement does."""
    span, whole = problem.span, file.span_of(index)
    if span.start == span.end:
        span = whole
    elif problem.code.severity == "error":
        between = file.source.text[whole.start : span.start]
        if "\n" in between or "\r" in between:
            span = Span(whole.start, span.end)
    return problem._replace(span=span, message=f"{problem.message} (statement {index + 1})")


def semicolon_at(file: RlcFile, offset: int) -> Fixes:
    """Add a `;`, with a blank if it would touch another, since `;;` starts a comment."""
    text = file.source.text
    if text.startswith(";;;", offset):
        edit = Edit(Span(offset + 1, offset + 1), " ")
    else:
        edit = Edit(Span(offset, offset), "; " if text.startswith(";", offset) else ";")
    return lambda: [Fix("Add the missing `;`", (edit,))]


def without(file: RlcFile, first: int, last: int) -> Edit:
    """Remove the statements from `first` to `last`."""
    text = file.source.text
    span = Span(file.span_of(first).start, file.span_of(last).end)
    glued = text.endswith(";", 0, span.start) and text.startswith(";", span.end)
    return Edit(span, " ") if glued else removal(file.source, span)


def removing(file: RlcFile, first: int, last: int, title: str) -> Fixes:
    """No fix is offered that would change the dialect, and with it the meaning of other statements."""

    def fixes() -> list[Fix]:
        dialect = file.dialect
        elsewhere = dialect.chooser is not None and dialect.parsed is not file.parsed
        statements = file.statements[first : last + 1]
        if dialect.chooser in statements or (elsewhere and statements[0].symbol == "import"):
            return []
        return [Fix(title, (without(file, first, last),))]

    return fixes


def declaring(file: RlcFile, declaration: str, symbol: str) -> Edit:
    """Insert an `import`, `let` or `arr` after the last one in good order that may precede it."""
    earlier = ("import",) if symbol == "import" else ("import", "let", "arr")
    last = -1
    for index in range(file.body_start):
        statement = file.statements[index]
        if statement.symbol in earlier and statement.terminated:
            last = index
        elif statement.symbol in ("let", "arr"):
            break
    source = file.source
    if last < 0:
        return lines_before(source, file.span_of(0).start, declaration)
    end = file.span_of(last).end
    if file.parsed.code[end : source.line_span(source.line_of(end)).end].strip(BLANKS):
        return Edit(Span(end, end), " " + declaration)
    return lines_after(source, end, declaration)


def pinning(file: RlcFile, number: int) -> Edit:
    return lines_before(file.source, 0, f";; dialect: {number}")


def appending(file: RlcFile, statement: str) -> tuple[Edit, ...]:
    """Add a statement at the end of the file, and the `;` that the last one may lack."""
    source = file.source
    last, end = file.span_of(len(file.statements) - 1), len(source.text)
    closed = file.parsed.code.endswith(";", 0, last.end)
    lead = source.newline * (1 if source.text.endswith(("\n", "\r")) else 2)
    addition = Edit(Span(end, end), lead + statement + source.newline)
    if closed:
        return (addition,)
    return Edit(Span(last.end, last.end), "; " if source.text.startswith(";", last.end) else ";"), addition
