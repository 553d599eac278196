"""The statements of a file, and what an editor can fold."""

from collections.abc import Iterator

from ellkit_grammar.facts import Block
from ellkit_grammar.kit.folding import runs_of_lines
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS
from ellkit_grammar.text import Span


def statements(file: RlcFile, span: Span) -> Iterator[Span]:
    return map(file.span_of, file.indexes(span))


def blocks(file: RlcFile, span: Span | None = None) -> Iterator[Block]:
    source, span = file.source, span or file.source.whole
    imports = [index for index in file.imports if index < file.body_start]
    if len(imports) > 1:
        yield Block(Span(file.span_of(imports[0]).start, file.span_of(imports[-1]).end), "imports")
    for index in file.among(file.tag_indexes, span):
        yield Block(file.up_to_next_tag(index))
    yield from runs_of_lines(
        source, span, lambda at: source.lines[at].lstrip(BLANKS).startswith(";;"), "comment"
    )
