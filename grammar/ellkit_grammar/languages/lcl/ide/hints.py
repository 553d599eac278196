"""Signature help, and inlay hints: stack effects, stack depths and the names of arguments."""

from collections.abc import Iterator
from math import inf

from ellkit_grammar.facts import Hint, Signature
from ellkit_grammar.languages.lcl.diagnostics.stack_checks import Depth, StackCounter, stack_count
from ellkit_grammar.languages.lcl.effects import amount
from ellkit_grammar.languages.lcl.ide.symbols import effect_text
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.primitives import ARITIES
from ellkit_grammar.languages.lcl.syntax.lexer import BUILTIN, NAME, NUMBER, LclWord
from ellkit_grammar.languages.lcl.vocabulary import BY_LABEL
from ellkit_grammar.text import Span

_LOOK_BACK = 200


def signature(file: LclFile, offset: int) -> Signature | None:
    """Operands come first in LCL, so this describes the word at the cursor or just before it."""
    effects = stack_count(file).effects
    line_start = file.source.line_starts[file.source.line_of(offset)]
    words = list(file.words(Span(max(line_start, offset - _LOOK_BACK), offset)))
    if not words or file.in_comment(offset):
        return None
    word = words[-1]
    if word.kind == BUILTIN:
        entry = BY_LABEL[word.plain]
        return Signature(entry.form, entry.operands, max(len(entry.operands) - 1, 0), entry.help)
    meaning = file.meaning(word.text, word.start) if word.kind == NAME else None
    if meaning is None or meaning.parameter:
        return None
    definition = file.definitions[meaning.number][1]
    names = tuple(parameter.text for parameter in reversed(definition.parameters))
    label = f"{word.text} {effect_text(definition, effects[meaning.number])}"
    return Signature(label, names, max(len(names) - 1, 0), "The top of the stack is on the right.")


def hints(file: LclFile, span: Span) -> list[Hint]:
    source = file.source
    lines = Span(
        source.line_span(source.line_of(span.start)).start, source.line_span(source.line_of(span.end)).end
    )
    counter = StackCounter({}, lines)
    counter.count_file(file.nodes)
    words = list(file.words(lines))
    found = list(_argument_hints(file, words))
    for number in range(file.definitions_before(lines.start), len(file.definitions)):
        base, definition = file.definitions[number]
        if base + definition.start > lines.end:
            break
        if definition.name.text:
            end = base + definition.header_end
            found.append(Hint(end, effect_text(definition, counter.effects[number])))
    depths = {depth.offset: depth for depth in counter.depths}
    for word in {source.line_of(word.start): word for word in words}.values():
        if word.end in depths and not (file.recovery and file.recovery.problems[0].span.start < word.end):
            # Without the brackets, the hint would read as two more words of the program.
            found.append(Hint(word.end, f"‹{_depth_text(depths[word.end])}›"))
    return sorted(found)


def _depth_text(depth: Depth) -> str:
    if not depth.relative:
        return f"depth {amount(depth.least, depth.most)}"
    if depth.least == -inf or depth.most == inf:
        return "depth ?"
    return f"depth {depth.least:+.0f}" + (f" to {depth.most:+.0f}" if depth.least != depth.most else "")


def _argument_hints(file: LclFile, words: list[LclWord]) -> Iterator[Hint]:
    """Name the arguments that are single words directly before a call."""
    pushes: list[LclWord] = []
    for word in words:
        meaning = file.meaning(word.text, word.start) if word.kind == NAME else None
        if meaning is None:
            pushes = [*pushes[-20:], word] if word.kind == NUMBER or ARITIES.get(word.plain) == (0, 1) else []
        elif meaning.parameter:
            pushes = [*pushes[-20:], word] if meaning.parameter.start != word.start else []
        else:
            parameters = file.definitions[meaning.number][1].parameters
            for argument, parameter in zip(reversed(pushes), parameters, strict=False):
                if argument.text != parameter.text and not parameter.text.startswith("_"):
                    yield Hint(argument.start, parameter.text + ":", "parameter")
            pushes = []
