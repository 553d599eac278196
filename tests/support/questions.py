"""Asks an analysis everything, to compare two of them or to see that none of it fails."""

from ellkit_grammar.formatting import CannotFormat, format_edits
from ellkit_grammar.text import Source, Span
from tests.support.analysing import problems_of


def everything(file, offsets):
    """All answers as comparable plain data. Every span in them is checked to lie within its text."""
    whole = file.source.whole
    answers = [
        [(p.code, p.span, p.message, p.help, list(p.fixes()), p.related) for p in problems_of(file)],
        *(list(ask()) for ask in (file.symbols, file.blocks, file.links, file.lenses)),
        *(list(ask(whole)) for ask in (file.references, file.tokens, file.statements, file.hints)),
    ]
    for offset in offsets:
        completions = file.completions(offset)
        answers.append(completions and (completions.span, list(completions.candidates)))
        asks = (file.signature, file.note_at, file.twin_spans, file.reference_at, file.token_at)
        answers += [ask(offset) for ask in asks]
    try:
        answers.append(format_edits(file, "  "))
    except CannotFormat as refusal:
        answers.append(refusal.problem.span)
    return _plain(answers, file.source)


def _plain(value, source):
    if isinstance(value, Span):
        assert 0 <= value.start <= value.end <= len(source.text), value
        return tuple(value)
    if isinstance(value, Source):
        return value.path
    if isinstance(value, tuple | list):
        return [_plain(item, getattr(value, "source", source)) for item in value]
    return value
