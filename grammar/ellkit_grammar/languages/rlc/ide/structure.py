"""The statements of a file, and what an editor can fold."""

from collections.abc import Iterator

from ellkit_grammar.facts import Block
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS
from ellkit_grammar.text import Span


def statements(file: RlcFile, span: Span) -> Iterator[Span]:
    return map(file.span_of, file.indexes(span))


def blocks(file: RlcFile) -> Iterator[Block]:
    imports = [index for index in file.imports if index < file.body_start]
    if len(imports) > 1:
        yield Block(Span(file.span_of(imports[0]).start, file.span_of(imports[-1]).end), "imports")
    for index in file.tag_indexes:
        yield Block(file.up_to_next_tag(index))
    source = file.source
    run: list[Span] = []
    for span in map(file.parsed.comment_span, range(len(file.parsed.comments))):
        line = source.line_of(span.start)
        if source.text[source.line_starts[line] : span.start].strip(BLANKS):
            continue
        if run and source.line_of(run[-1].start) != line - 1:
            yield from _comment_block(run)
            run = []
        run.append(span)
    yield from _comment_block(run)


def _comment_block(run: list[Span]) -> list[Block]:
    return [Block(Span(run[0].start, run[-1].end), "comment")] if len(run) > 1 else []
