"""The fixes that add, move, remove or rename a definition or a parameter."""

from collections.abc import Iterator

from ellkit_grammar.kit.edits import lines_before, removal
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.syntax.lexer import NAME, LclWord
from ellkit_grammar.problems import Fix, quoted, replacing
from ellkit_grammar.text import Edit, Span


def moving_up(file: LclFile, use: LclWord, number: int) -> Iterator[Fix]:
    """Move a definition above its first use, if the names in it keep their meanings there."""
    source, extent, top = file.source, file.extent(number), _top_of(file, use)
    meanings = [file.meaning(word.text, word.start) for word in file.words(extent) if word.kind == NAME]
    above = file.definitions_before(use.start)
    stays_bound = all(found and not above <= found.number < number for found in meanings)
    if top is not None and stays_bound and not file.recovery:
        edits = lines_before(source, top, source[extent], ""), removal(source, extent)
        yield Fix(f"Move the definition of {quoted(use.text)} up", edits)


def defining(file: LclFile, use: LclWord) -> Iterator[Fix]:
    if file.recovery:
        return
    around = file.definition_around(use.start)
    if around is not None and not file.definitions[around][1].inline:
        base, definition = file.definitions[around]
        end = base + definition.header_end
        yield Fix(
            f"Add the parameter {quoted(use.text)}", (Edit(Span(end, end), " " + use.text),), guess=True
        )
    if (top := _top_of(file, use)) is not None:
        edit = lines_before(file.source, top, f"fn {use.text} do", "end", "")
        yield Fix(f"Create the function {quoted(use.text)}", (edit,), guess=True)


def removing_definition(file: LclFile, number: int) -> Iterator[Fix]:
    name = file.definitions[number][1].name.text
    # A later definition of the name may be the only user of the earlier one.
    if file.numbers_by_name[name][0] == number:
        yield Fix(f"Remove {quoted(name)}", (removal(file.source, file.extent(number)),))


def marking_unused(file: LclFile, parameter: LclWord) -> Iterator[Fix]:
    name = "_" + parameter.text
    while file.meaning(name, file.extent(file.definitions_before(parameter.start)).end - 1):
        name = "_" + name
    yield from replacing(parameter.span, name)()


def _top_of(file: LclFile, word: LclWord) -> int | None:
    """The start of the nearest line above that is outside all blocks and comments, with its comments."""
    source = file.source
    line = source.line_of(word.start)
    while True:
        start = source.line_starts[line]
        comment = next((span for span in file.comments(Span(start, start)) if span.start < start), None)
        if block := file.innermost(start):
            line = source.line_of(block[0] + block[1].start)
        elif comment:
            line = source.line_of(comment.start)
        elif line and source.lines[line - 1].lstrip().startswith("//"):
            line -= 1
        else:
            return start if file.definitions_before(start) == file.definitions_before(word.start) else None
