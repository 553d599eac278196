"""The checks on names that mean something else than they seem to: hidden, like a keyword, or external."""

from collections.abc import Iterator

from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.binder import BoundProgram, FileLine
from ellkit_grammar.languages.ldpl.bodies import Body
from ellkit_grammar.languages.ldpl.diagnostics.body_checks import BodyReview, review_body
from ellkit_grammar.languages.ldpl.diagnostics.line_checks import review_statements
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole
from ellkit_grammar.problems import Problem, quoted

#: Where one of these is declared, it takes the keyword's place.
_KEYWORD_MEANINGS = {"RANDOM": "a random number", "LF": "a line end"}


def name_problems(file: LdplFile, reviews: list[BodyReview]) -> Iterator[Problem]:
    """`reviews` are those of all the program's bodies."""
    for start, sub in file.bound.subs:
        for at in review_body(sub).hiding:
            yield from _hidden_global(file, start + at, reviews)
    yield from _keyword_names(file)
    if file.program.loader.release is None:  # A chosen release makes it an error.
        yield from _external_local_data(file)
    yield from _needs_cpp(file)


def _hidden_global(file: LdplFile, index: int, reviews: list[BodyReview]) -> Iterator[Problem]:
    """A local variable is a mistake if it is only set or only read, while its global namesake is in use."""
    line, (start, body) = file.bound.lines[index], file.bound.body_at(index)
    name, (_, sections) = line.keys[0], file.bound.sections_at(index)
    if body.mistakes or index - start in sections.parameters:
        return
    is_set, is_read = _accesses(body, name)
    if is_set == is_read or not any(name in review.globals for review in reviews):
        return
    fault = "what is stored in it is never read" if is_set else "nothing is ever stored in it"
    hidden = file.program.global_named(name, file.bound)
    yield Problem(
        codes.HIDDEN_GLOBAL,
        file.bound.spans(index)[0],
        f"{quoted(line.words[0])} hides the global variable of that name, and {fault}",
        "remove this declaration to use the global one",
        related=hidden.note("the global variable") if hidden else (),
    )


def _accesses(body: Body, name: str) -> tuple[bool, bool]:
    """Whether the variable is set, and whether it is read other than to set it."""
    is_set = is_read = False
    for statement, review in zip(body.statements, review_statements(body), strict=True):
        if name in review.uses:
            # A call may do either. A counter, or input that only makes a pause, serves without being read.
            does_both = statement.action.startswith(("call", "for", "each", "accept"))
            changes = any(operand.name == name for operand in review.changes)
            is_set |= changes or does_both
            is_read |= not changes or does_both
    return is_set, is_read


def _keyword_names(file: LdplFile) -> Iterator[Problem]:
    """Marks the first use of a global that takes a keyword's place, if it never gets a value."""
    bound = file.bound
    for name, meaning in _KEYWORD_MEANINGS.items():
        place = file.program.global_named(name, bound)
        if not place or name not in bound.scopes[0][1].declared or _gets_a_value(file.program, name):
            continue
        for index, line in enumerate(bound.lines):
            if (
                name in line.keys
                and line.role == LineRole.OTHER
                and file.variable_named(name, index) == place
            ):
                at = line.keys.index(name)
                message = f"{quoted(line.words[at])} here is the variable of that name, not {meaning}"
                way_out = f"a variable takes the place of the keyword {name}; rename the variable"
                note = place.note("declared here")
                yield Problem(codes.KEYWORD_NAME, bound.spans(index)[at], message, way_out, related=note)
                break


def _gets_a_value(program: BoundProgram, name: str) -> bool:
    """From anything but itself, as it would in `STORE RANDOM IN random`."""
    return any(
        statement.action.startswith("call")
        or (review.uses.count(name) == 1 and review.changes[-1].name == name)
        for bound in program.files
        for _, body in bound.bodies()
        for statement, review in zip(body.statements, review_statements(body), strict=True)
        if name in review.uses and (review.changes or statement.name)
    )


def _external_local_data(file: LdplFile) -> Iterator[Problem]:
    for start, sub in file.bound.subs:
        if sub.external and (header := sub.sections.headers.get(LineRole.LOCAL_DATA)):
            message = "the original compiler allows no LOCAL DATA in an EXTERNAL sub-procedure"
            way_out = (
                "ellkit runs it; for the compiler, move the work to an ordinary sub-procedure and call that"
            )
            yield Problem(codes.EXTERNAL_LOCAL_DATA, file.bound.extent(start + header), message, way_out)


def _needs_cpp(file: LdplFile) -> Iterator[Problem]:
    """One hint for a file: at its EXTENSION, or else at its first call of C++."""
    bound, program = file.bound, file.program
    extensions = [at for at in bound.layout.all(LineRole.PREAMBLE) if bound.lines[at].keys[0] == "EXTENSION"]
    calls = [
        FileLine(each, start + at)
        for each in (program.files if extensions else [bound])
        for start, body in each.bodies()
        for at in body.external_calls
        if not program.callee(body.statements[at])
    ]
    shared = extensions and any(
        bound.lines[at].keys[2:3] == ("EXTERNAL",) for at in bound.sections.variables.values()
    )
    if not shared and not (calls and (extensions or not program.incomplete)):
        return
    first = min(calls, key=lambda place: place.line, default=None)
    effect = "a run stops at the first call of C++" if calls else "no C++ sets its EXTERNAL variables here"
    yield Problem(
        codes.NEEDS_CPP,
        bound.extent([*extensions, *sorted(place.line for place in calls)][0]),
        "this program needs C++ code, so ellkit can check and edit it but not run it",
        f"{effect}; use the original compiler",
        related=first.note("a call of C++") if first and extensions else (),
    )
