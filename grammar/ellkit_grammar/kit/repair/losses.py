"""Tells whether a fix throws away something that the author wrote. Such a fix is offered, never preferred."""

import re
from collections import Counter

from ellkit_grammar.kit.codes import FOREIGN_COMMENT
from ellkit_grammar.kit.repair.lexicon import TEXT, Lexicon
from ellkit_grammar.problems import Fix, Problem
from ellkit_grammar.text import Source, Span

_WORD = re.compile(r"\w+")
_BARE_WORD = re.compile(r"[\w-]+")


def discards_words(lexicon: Lexicon, source: Source, problem: Problem, fix: Fix) -> bool:
    """All that may go is a doubled token, one stray word, and the language's own keywords and signs."""
    edits = [edit for edit in fix.edits if edit.text.strip() or not _is_doubled(source, edit.span)]
    old, new = "\n".join(source[edit.span] for edit in edits), "\n".join(edit.text for edit in edits)
    if problem.code == FOREIGN_COMMENT and old.strip() and not new.strip():
        return True
    return _loses_words(lexicon, old, new)


def _loses_words(lexicon: Lexicon, old: str, new: str) -> bool:
    before, after = _words(old), _words(new)
    if "".join(before) in "".join(after):
        return False
    lost, gained = Counter(before) - Counter(after), Counter(after) - Counter(before)
    tokens = [piece for piece in lexicon.pieces(old) if not piece.is_break]
    prose = [*lexicon.comments(old), *(token.key for token in tokens if token.kind == TEXT)]
    if any(word in lost for each in prose for word in _words(each)):
        return True
    kept = {piece.key for piece in lexicon.pieces(new)}
    gone = [token.key for token in tokens if token.key not in kept and token.key not in lexicon.words]
    if len(gone) == 1 and _BARE_WORD.fullmatch(gone[0]):
        return False
    # A word that gives way to another is respelt.
    return (lost & Counter(_words(" ".join(gone)))).total() > gained.total()


def _words(text: str) -> list[str]:
    return _WORD.findall(text.casefold())


def _is_doubled(source: Source, span: Span) -> bool:
    """Whether the same stands beside it on its line."""
    written = source[span].strip()
    line = source.line_span(source.line_of(span.start))
    before, after = source.text[line.start : span.start], source.text[span.end : line.end]
    return before.rstrip().endswith(written) or after.lstrip().startswith(written)
