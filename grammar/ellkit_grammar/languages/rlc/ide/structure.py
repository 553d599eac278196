"""The statements of a file, and what an editor can fold."""

from collections.abc import Iterator

from ellkit_grammar.facts import Block
from ellkit_grammar.kit.folding import runs_of_lines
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
    lines = map(source.line_of, file.parsed.comment_starts)
    alone = (line for line in lines if source.lines[line].lstrip(BLANKS).startswith(";;"))
    yield from runs_of_lines(source, alone, "comment")
