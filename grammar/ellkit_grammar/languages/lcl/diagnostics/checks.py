"""Gathers a file's warnings and hints: those of counting the stack, and those about names and registers."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from ellkit_grammar.kit.checks import unused_name
from ellkit_grammar.kit.findings import Finding
from ellkit_grammar.languages.lcl import codes
from ellkit_grammar.languages.lcl.diagnostics.fixes import marking_unused, removing_definition
from ellkit_grammar.languages.lcl.diagnostics.stack_checks import StackCounter, stack_count
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.syntax.lexer import LclWord, is_unclosed
from ellkit_grammar.problems import Problem, Related, quoted, replacing
from ellkit_grammar.text import Location, Span


def warnings(file: LclFile) -> Iterator[Problem]:
    counter = stack_count(file)
    yield from _unclosed_comment(file)
    if file.recovery:
        return  # The mended blocks are a guess.
    yield from _counted(file, (found for found in counter.findings if found.code.severity == "warning"))
    yield from _unused(file)
    yield from _counted(file, (found for found in counter.findings if found.code.severity != "warning"))
    yield from _redefinitions(file)
    yield from _registers(counter)


def _counted(file: LclFile, findings: Iterator[Finding]) -> Iterator[Problem]:
    for found in findings:
        if found.code != codes.UNREACHABLE_CODE:
            yield found.problem()
        elif following := _words_after_loop(file, found.span.end):
            yield found._replace(span=Span(following[0].start, following[-1].end)).problem()


def _words_after_loop(file: LclFile, end: int) -> list[LclWord]:
    """They reach to the end of their sequence, to a definition, or through the next loop."""
    words = []
    open_blocks: list[str] = []
    for word in islice(file.words(Span(end, len(file.source.text))), 1, None):
        if not open_blocks and word.kind in ("end", "else", "do", "fn", "inline"):
            break
        words.append(word)
        if word.kind in ("if", "while"):
            open_blocks.append(word.kind)
        elif word.kind == "end" and open_blocks.pop() == "while" and not open_blocks:
            break
    return words


def _unclosed_comment(file: LclFile) -> Iterator[Problem]:
    end = len(file.source.text)
    for comment in file.comments(Span(end, end)):
        if is_unclosed(file.source[comment]):
            yield Problem(
                codes.UNCLOSED_COMMENT,
                Span(comment.start, comment.start + 2),
                "this comment is never closed, so it takes the rest of the file",
                "close it with `*/`",
                replacing(Span(end, end), "*/", "Close the comment at the end of the file"),
            )


def _unused(file: LclFile) -> Iterator[Problem]:
    bindings = file.bindings
    for number, used in enumerate(bindings.used):
        if not used:
            name = bindings.definitions[number][1].name.text
            if name[:1] not in ("", "_") and name not in bindings.free:
                yield _unused_definition(file, number)
    for word in sorted(bindings.unused_parameters):
        if not word.text.startswith("_"):
            yield _unused_parameter(file, word)


def _unused_definition(file: LclFile, number: int) -> Problem:
    base, definition = file.definitions[number]
    span, fixes = definition.name.span.shifted(base), partial(removing_definition, file, number)
    return unused_name(
        span, definition.noun, definition.name.text, fixes, help="remove it, or start its name with `_`"
    )


def _unused_parameter(file: LclFile, word: LclWord) -> Problem:
    fixes = partial(marking_unused, file, word)
    help = "it still takes a value from the caller; start its name with `_` if that is meant"
    return unused_name(word.span, "parameter", word.text, fixes, help=help)


def _redefinitions(file: LclFile) -> Iterator[Problem]:
    if len(file.bindings.defined) == len(file.definitions):
        return
    for name, numbers in file.numbers_by_name.items():
        if len(numbers) > 1:
            placed = (file.definitions[number] for number in numbers)
            first, *later = (definition.name.span.shifted(base) for base, definition in placed)
            related = (Related(Location(file.source, first), "the first definition"),)
            help = "only the uses below get the new meaning"
            for span in later:
                yield Problem(
                    codes.REDEFINITION, span, f"{quoted(name)} is defined again", help, related=related
                )


def _registers(counter: StackCounter) -> Iterator[Problem]:
    """One hint for each register is enough to make the point."""
    for bit, word in sorted(counter.first_reads.items()):
        name = word.plain[1:]
        if not counter.written & bit:
            message = f"nothing is ever stored in `{name}`, so this pushes 0"
            yield Problem(codes.UNSET_REGISTER, word.span, message, f"`@{name}` stores and `!{name}` loads")
        elif bit in counter.spoilt_reads:
            yield Problem(
                codes.SCRATCH_REGISTER,
                counter.spoilt_reads[bit].span,
                f"the original LCL compiler would have overwritten `{name}` by now",
                "it works here; to be portable, keep the value in memory",
            )
