"""Completion: the words that fit at the cursor."""

from collections.abc import Iterator, Sequence
from math import inf

from ellkit_grammar.facts import Candidate, Completions
from ellkit_grammar.kit.completion import DUE, FREQUENT, LIKELY, MISFIT, closer_fits, usualness
from ellkit_grammar.languages.lcl.diagnostics.stack_checks import StackCounter, stack_count
from ellkit_grammar.languages.lcl.effects import StackEffect
from ellkit_grammar.languages.lcl.ide.symbols import effect_text
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.primitives import ARITIES, COMPARISONS
from ellkit_grammar.languages.lcl.syntax.lexer import NUMBER
from ellkit_grammar.languages.lcl.syntax.parser import Branch, Definition, Loop
from ellkit_grammar.languages.lcl.vocabulary import BY_LABEL
from ellkit_grammar.text import Span

_usual = usualness("dup if end do fn", "drop swap over else while inline mem ! @")
_LOOK_BACK = 400


def completions(file: LclFile, offset: int) -> Completions | None:
    effects = stack_count(file).effects
    if file.in_comment(offset):
        return None
    word = next(file.words(Span(offset, offset)), None)
    if word and word.kind == NUMBER and word.start < offset:
        return None
    typed = Span(word.start if word else offset, offset)
    return Completions(typed, _candidates(file, effects, typed.start))


def _built_in(label: str, fit: float = 1) -> Candidate:
    entry = BY_LABEL[label]
    usual = _usual(label)
    return Candidate(
        label, "snippet" if entry.snippet else "keyword", entry.form, entry.snippet, entry, usual, fit
    )


def _candidates(file: LclFile, effects: Sequence[StackEffect], offset: int) -> Iterator[Candidate]:
    base, block = file.innermost(offset) or (0, None)
    undivided = block is not None and offset <= base + block.middle.start
    if isinstance(block, Definition):
        # A header that lacks its `do` is taken to reach to the end of its line.
        same_line = file.source.line_of(offset) == file.source.line_of(base + block.middle.start)
        if undivided or (same_line and not block.middle.text):
            if block.name.text and base + block.name.end < offset:
                yield _built_in("do")
            elif file.source.text[base + block.start : offset].split() == ["inline"]:
                yield Candidate("fn", "keyword", entry=BY_LABEL["fn"])
            return
    around = file.definition_around(offset - 1) if block else None
    seen = {""}
    for word in file.definitions[around][1].parameters if around is not None else ():
        if word.text not in seen:
            seen.add(word.text)
            yield Candidate(word.text, "parameter", "parameter", usual=FREQUENT)
    previous, depth = _before(file, offset)
    fits = _fits_after(previous, depth)
    if block is not None:
        fits["end"], fits["else"] = closer_fits(file.source, base + block.start, offset, not file.recovery)
    yield from (_built_in(word, fits.get(word, 1)) for word in (*_keywords(block, undivided), *ARITIES))
    for number in reversed(range(file.definitions_before(offset))):
        definition = file.definitions[number][1]
        if definition.name.text not in seen:
            seen.add(definition.name.text)
            detail, fit = effect_text(definition, effects[number]), _stack_fit(effects[number].takes, depth)
            yield Candidate(definition.name.text, "function", detail, usual=FREQUENT, fit=fit)


def _before(file: LclFile, offset: int) -> tuple[str, float]:
    """The word before the cursor, and the most values that the stack can hold after it."""
    words = [word for word in file.words(Span(max(offset - _LOOK_BACK, 0), offset)) if word.end < offset]
    if not words:
        return "", 0 if offset < _LOOK_BACK else inf
    counter = StackCounter({}, words[-1].span)
    counter.count_file(file.nodes)
    depths = (depth.most for depth in counter.depths if depth.offset == words[-1].end and not depth.relative)
    return words[-1].plain, next(depths, inf)


def _fits_after(previous: str, depth: float) -> dict[str, float]:
    fits = {word: _stack_fit(takes, depth) for word, (takes, _) in ARITIES.items()}
    fits["if"] = fits["do"] = DUE if previous in COMPARISONS else _stack_fit(1, depth)
    fits["drop"] *= LIKELY if previous == "end" else 1  # A loop leaves its counter behind.
    return fits


def _stack_fit(takes: float, depth: float) -> float:
    return MISFIT if takes > max(depth, 0) else 1


def _keywords(block: Branch | Loop | Definition | None, undivided: bool) -> list[str]:
    """Those that fit in the block. It is `undivided` before its `else` or `do`."""
    if block is None:
        return ["if", "while", "fn", "inline"]
    if isinstance(block, Loop) and undivided:
        return ["do", "if", "while"]
    return ["end", "else", "if", "while"] if undivided else ["end", "if", "while"]
