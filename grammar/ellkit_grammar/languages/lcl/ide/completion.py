"""Completion: the words that fit at the cursor."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.facts import Candidate, Completions
from ellkit_grammar.languages.lcl.diagnostics.stack_checks import stack_count
from ellkit_grammar.languages.lcl.effects import StackEffect
from ellkit_grammar.languages.lcl.ide.symbols import effect_text
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.primitives import ARITIES
from ellkit_grammar.languages.lcl.syntax.lexer import NUMBER
from ellkit_grammar.languages.lcl.syntax.parser import Branch, Definition, Loop
from ellkit_grammar.languages.lcl.vocabulary import BY_LABEL
from ellkit_grammar.text import Span


def completions(file: LclFile, offset: int) -> Completions | None:
    effects = stack_count(file).effects
    if file.in_comment(offset):
        return None
    word = next(file.words(Span(offset, offset)), None)
    if word and word.kind == NUMBER and word.start < offset:
        return None
    typed = Span(word.start if word else offset, offset)
    return Completions(typed, _candidates(file, effects, typed.start))


def _built_in(label: str) -> Candidate:
    entry = BY_LABEL[label]
    return Candidate(label, "snippet" if entry.snippet else "keyword", entry.form, entry.snippet, entry)


def _candidates(file: LclFile, effects: Sequence[StackEffect], offset: int) -> Iterator[Candidate]:
    base, block = file.innermost(offset) or (0, None)
    undivided = block is not None and offset <= base + block.middle.start
    if isinstance(block, Definition):
        # A header that lacks its `do` is taken to reach to the end of its line.
        same_line = file.source.line_of(offset) == file.source.line_of(base + block.middle.start)
        if undivided or (same_line and not block.middle.text):
            if block.name.text and base + block.name.end < offset:
                yield _built_in("do")
            return
    around = file.definition_around(offset - 1) if block else None
    seen = {""}
    for word in file.definitions[around][1].parameters if around is not None else ():
        if word.text not in seen:
            seen.add(word.text)
            yield Candidate(word.text, "parameter", "parameter")
    yield from map(_built_in, (*_keywords(block, undivided), *ARITIES))
    for number in reversed(range(file.definitions_before(offset))):
        definition = file.definitions[number][1]
        if definition.name.text not in seen:
            seen.add(definition.name.text)
            yield Candidate(definition.name.text, "function", effect_text(definition, effects[number]))


def _keywords(block: Branch | Loop | Definition | None, undivided: bool) -> list[str]:
    """Those that fit in the block. It is `undivided` before its `else` or `do`."""
    if block is None:
        return ["if", "while", "fn", "inline"]
    if isinstance(block, Loop) and undivided:
        return ["do", "if", "while"]
    return ["end", "else", "if", "while"] if undivided else ["end", "if", "while"]
