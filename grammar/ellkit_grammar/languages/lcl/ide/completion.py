"""Completion: the words that fit at the cursor."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.facts import Candidate, Completions
from ellkit_grammar.languages.lcl.effects import Effect
from ellkit_grammar.languages.lcl.ide.symbols import effect_text
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.parsed import Parsed
from ellkit_grammar.languages.lcl.syntax.lexer import ARITIES, NUMBER
from ellkit_grammar.languages.lcl.syntax.parser import Branch, Definition, Loop
from ellkit_grammar.languages.lcl.vocabulary import BY_LABEL
from ellkit_grammar.text import Span


def completions(file: LclFile, offset: int) -> Completions | None:
    parsed, effects = file.parsed, file.counter.effects
    if parsed.in_comment(offset):
        return None
    word = next(parsed.words(Span(offset, offset)), None)
    if word and word.kind == NUMBER and word.start < offset:
        return None
    typed = Span(word.start if word else offset, offset)
    return Completions(typed, _candidates(parsed, effects, typed.start))


def _built_in(label: str) -> Candidate:
    entry = BY_LABEL[label]
    return Candidate(label, "snippet" if entry.snippet else "keyword", entry.form, entry.snippet, entry)


def _candidates(parsed: Parsed, effects: Sequence[Effect], offset: int) -> Iterator[Candidate]:
    base, block = parsed.innermost(offset) or (0, None)
    undivided = block is not None and offset <= base + block.middle.start
    if isinstance(block, Definition):
        # A header that lacks its `do` is taken to reach to the end of its line.
        same_line = parsed.source.line_of(offset) == parsed.source.line_of(base + block.middle.start)
        if undivided or (same_line and not block.middle.text):
            if block.name.text and base + block.name.end < offset:
                yield _built_in("do")
            return
    around = parsed.definition_around(offset - 1) if block else None
    seen = {""}
    for word in parsed.definitions[around][1].parameters if around is not None else ():
        if word.text not in seen:
            seen.add(word.text)
            yield Candidate(word.text, "parameter", "parameter")
    keywords = ["if", "while"]
    if block is None:
        keywords += ["fn", "inline"]
    elif isinstance(block, Loop) and undivided:
        keywords.insert(0, "do")
    else:
        keywords[:0] = ["end", "else"] if isinstance(block, Branch) and undivided else ["end"]
    yield from map(_built_in, (*keywords, *ARITIES))
    for number in reversed(range(parsed.definitions_before(offset))):
        definition = parsed.definitions[number][1]
        if definition.name.text not in seen:
            seen.add(definition.name.text)
            yield Candidate(definition.name.text, "function", effect_text(definition, effects[number]))
