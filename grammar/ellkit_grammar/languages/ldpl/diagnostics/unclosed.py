"""Blames a missing END IF, REPEAT or END SUB on the block that lacks it, going by the indentation."""

from collections import Counter
from collections.abc import Iterator

from ellkit_grammar.kit.findings import Mistake
from ellkit_grammar.kit.unclosed import BlockMark, BlockRole, unclosed_blocks
from ellkit_grammar.languages.ldpl.binder import BoundFile
from ellkit_grammar.languages.ldpl.bodies import Body
from ellkit_grammar.languages.ldpl.syntax.lexer import HEADERS, WITHOUT_CODE, Line
from ellkit_grammar.languages.ldpl.syntax.mistakes import LineMistake, MistakeKind
from ellkit_grammar.languages.ldpl.syntax.recovery import margin_of
from ellkit_grammar.languages.ldpl.syntax.statements import ARMS, CLOSERS, LOOPS, OPENERS, Flow, flow_of

_ROLES = {
    **dict.fromkeys(OPENERS, BlockRole.OPENER),
    **dict.fromkeys(ARMS, BlockRole.DIVIDER),
    **dict.fromkeys(CLOSERS, BlockRole.CLOSER),
}
#: What pairing the blocks without regard to indentation makes of a missing closer.
_SYMPTOMS = (
    MistakeKind.UNCLOSED,
    MistakeKind.MISFIT,
    MistakeKind.AFTER_ELSE,
    MistakeKind.SUB_IN_BLOCK,
    MistakeKind.NESTED_CREATE,
)
# This runs at each keystroke for as long as a block is open.
_LINES_TO_SEARCH = 1000
_MOST_MISSING = 20


def with_openers_blamed(bound: BoundFile, mistakes: list[LineMistake]) -> list[LineMistake]:
    """The `other` of each UNCLOSED that this finds is the line above which its closer belongs."""
    symptoms: dict[int, list[LineMistake]] = {}
    kept = []
    for mistake in mistakes:
        if mistake.kind in _SYMPTOMS:
            # A sub-procedure's header is a line of the main body too.
            at = mistake.other if mistake.kind == MistakeKind.SUB_IN_BLOCK else mistake.at
            symptoms.setdefault(_body_start(bound, at), []).append(mistake)
        else:
            kept.append(mistake)
    for start, found in symptoms.items():
        first, body = (0, bound.main) if start < 0 else bound.body_at(start)
        if blocks := _unclosed(bound, first, body):
            earlier = (each for each in found if each.at < min(blocks)[0])
            kept += [each for each in earlier if each.kind != MistakeKind.UNCLOSED]
            kept += [
                Mistake(at, MistakeKind.UNCLOSED, end) for at, end in blocks if not _is_closer(bound, at, end)
            ]
        else:
            kept += [each for each in found if not _has_broken_partner(bound, each)]
    return kept


def _body_start(bound: BoundFile, index: int) -> int:
    found = bound.sub_at(index)
    return found[0] if found else -1


def _unclosed(bound: BoundFile, start: int, body: Body) -> list[tuple[int, int]]:
    flows = list(map(flow_of, body.statements))
    counts = Counter(flows)
    missing = sum(counts[flow] for flow in OPENERS) - sum(counts[flow] for flow in CLOSERS)
    if not 0 < missing <= _MOST_MISSING:
        return []
    indexes = list(_marked_lines(body, flows, is_main=body is bound.main))
    marks = [_mark(body.lines[at], flows[at]) for at in indexes]
    indexes.append(len(body.lines))
    return [(start + indexes[at], start + indexes[end]) for at, end in unclosed_blocks(marks, missing)]


def _mark(line: Line, flow: Flow) -> BlockMark:
    family = "" if flow == Flow.END else "loop" if flow in (*LOOPS, Flow.REPEAT) else "if"
    return BlockMark(_ROLES.get(flow, BlockRole.CONTENT), margin_of(line), family=family)


def _marked_lines(body: Body, flows: list[Flow], is_main: bool) -> Iterator[int]:
    """From the outermost block that stays open. Far below it, only the lines of blocks are of use."""
    first = depth = 0
    for index in [at for at, flow in enumerate(flows) if flow in OPENERS or flow in CLOSERS]:
        first = first if depth else index
        depth = max(depth + (1 if flows[index] in OPENERS else -1), 0)
    for index in range(first, len(flows)):
        is_near = index < first + _LINES_TO_SEARCH and body.lines[index].role not in WITHOUT_CODE
        if flows[index] in _ROLES or (is_near and (flows[index] != Flow.NONE or not is_main)):
            yield index


def _is_closer(bound: BoundFile, opener: int, index: int) -> bool:
    """Whether a broken line stands where the other half of a block would. Then that is the one mistake."""
    if not 0 <= index < len(bound.lines) or bound.statement_at(index).action != "broken":
        return False
    return (
        margin_of(bound.lines[index]) == margin_of(bound.lines[opener]) and len(bound.lines[index].keys) < 4
    )


def _has_broken_partner(bound: BoundFile, mistake: LineMistake) -> bool:
    """Whether the line is broken at which the indentation puts the missing opener or closer."""
    at, lines = mistake.at, bound.lines
    if mistake.kind not in (MistakeKind.UNCLOSED, MistakeKind.MISFIT):
        return False
    is_opener = mistake.kind == MistakeKind.UNCLOSED
    way = range(at + 1, len(lines)) if is_opener else range(at - 1, -1, -1)
    for index in way[:_LINES_TO_SEARCH]:
        if lines[index].role not in WITHOUT_CODE and margin_of(lines[index]) <= margin_of(lines[at]):
            statement = bound.statement_at(index)
            if statement.action == "broken":
                return _is_closer(bound, at, index) if is_opener else abs(index - at) > 1
            if statement.flow not in ARMS and lines[index].role not in HEADERS:
                break
    return False
