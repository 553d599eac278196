"""Help while typing: completions, signatures and inlay hints."""

from collections.abc import Iterator, Sequence
from math import inf

from ellkit_grammar.facts import Candidate, Completions, Hint, Signature
from ellkit_grammar.languages.lcl.effects import Effect, amount
from ellkit_grammar.languages.lcl.model import Parsed
from ellkit_grammar.languages.lcl.stack import Counter, Depth
from ellkit_grammar.languages.lcl.syntax.lexer import ARITIES, BUILTIN, NAME, NUMBER, Word, is_unclosed
from ellkit_grammar.languages.lcl.syntax.parser import Branch, Definition, Loop
from ellkit_grammar.languages.lcl.vocabulary import BY_LABEL
from ellkit_grammar.text import Span

_LOOK_BACK = 200


def effect_text(definition: Definition, effect: Effect) -> str:
    """A function's effect names its parameters in the order in which they are pushed."""
    if definition.inline:
        return effect.shown()
    names = [word.text for word in reversed(definition.parameters)]
    return " ".join(["(", *names, "--", *["result"] * effect.returns, ")"])


def completions(parsed: Parsed, effects: Sequence[Effect], offset: int) -> Completions | None:
    if _in_comment(parsed, offset):
        return None
    word = next(parsed.words(Span(offset, offset)), None)
    if word and word.kind == NUMBER and word.start < offset:
        return None
    typed = Span(word.start if word else offset, offset)
    return Completions(typed, _candidates(parsed, effects, typed.start))


def _in_comment(parsed: Parsed, offset: int) -> bool:
    for comment in parsed.comments(Span(offset, offset)):
        text = parsed.source[comment]
        if comment.start < offset and (offset < comment.end or text.startswith("//") or is_unclosed(text)):
            return True
    return False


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


def signature(parsed: Parsed, effects: Sequence[Effect], offset: int) -> Signature | None:
    """Operands come first in LCL, so this describes the word at the cursor or just before it."""
    line_start = parsed.source.line_starts[parsed.source.line_of(offset)]
    words = list(parsed.words(Span(max(line_start, offset - _LOOK_BACK), offset)))
    if not words or _in_comment(parsed, offset):
        return None
    word = words[-1]
    if word.kind == BUILTIN:
        entry = BY_LABEL[word.plain]
        return Signature(entry.form, entry.operands, max(len(entry.operands) - 1, 0), entry.help)
    meaning = parsed.meaning(word.text, word.start) if word.kind == NAME else None
    if meaning is None or meaning.parameter:
        return None
    definition = parsed.definitions[meaning.number][1]
    names = tuple(parameter.text for parameter in reversed(definition.parameters))
    label = f"{word.text} {effect_text(definition, effects[meaning.number])}"
    return Signature(label, names, max(len(names) - 1, 0), "The top of the stack is on the right.")


def hints(parsed: Parsed, span: Span) -> list[Hint]:
    source = parsed.source
    lines = Span(
        source.line_span(source.line_of(span.start)).start, source.line_span(source.line_of(span.end)).end
    )
    counter = Counter({}, lines)
    counter.count_file(parsed.nodes)
    words = list(parsed.words(lines))
    found = list(_argument_hints(parsed, words))
    for number in range(parsed.definitions_before(lines.start), len(parsed.definitions)):
        base, definition = parsed.definitions[number]
        if base + definition.start > lines.end:
            break
        if definition.name.text:
            end = base + (definition.parameters or [definition.name])[-1].end
            found.append(Hint(end, effect_text(definition, counter.effects[number])))
    depths = {depth.offset: depth for depth in counter.depths}
    for word in {source.line_of(word.start): word for word in words}.values():
        if word.end in depths and not (parsed.recovery and parsed.recovery.problems[0].span.start < word.end):
            found.append(Hint(word.end, _depth_text(depths[word.end])))
    return sorted(found)


def _depth_text(depth: Depth) -> str:
    if not depth.relative:
        return f"depth {amount(depth.least, depth.most)}"
    if depth.least == -inf or depth.most == inf:
        return "depth ?"
    return f"depth {depth.least:+.0f}" + (f" to {depth.most:+.0f}" if depth.least != depth.most else "")


def _argument_hints(parsed: Parsed, words: list[Word]) -> Iterator[Hint]:
    """Name the arguments that are single words directly before a call."""
    pushes: list[Word] = []
    for word in words:
        meaning = parsed.meaning(word.text, word.start) if word.kind == NAME else None
        if meaning is None:
            pushes = [*pushes[-20:], word] if word.kind == NUMBER or ARITIES.get(word.plain) == (0, 1) else []
        elif meaning.parameter:
            pushes = [*pushes[-20:], word] if meaning.parameter.start != word.start else []
        else:
            parameters = parsed.definitions[meaning.number][1].parameters
            for argument, parameter in zip(reversed(pushes), parameters, strict=False):
                if argument.text != parameter.text and not parameter.text.startswith("_"):
                    yield Hint(argument.start, parameter.text + ":", "parameter")
            pushes = []
