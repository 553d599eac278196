"""How likely each keyword is: in programs at large, and in the section and the blocks around a line."""

from ellkit_grammar.kit.completion import DUE, MISFIT, UNLIKELY, closer_fits, usualness
from ellkit_grammar.languages.ldpl.binder import BoundFile
from ellkit_grammar.languages.ldpl.bodies import Body, SubProcedure
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole
from ellkit_grammar.languages.ldpl.syntax.statements import CLOSERS, LOOPS, OPENERS, Flow

_DECLARING = (LineRole.DATA, LineRole.PARAMETERS, LineRole.LOCAL_DATA)
_usual = usualness(
    "STORE DISPLAY IF IN IS CALL END WHILE FOR ADD PUSH GET SOLVE JOIN REPEAT THEN DO NUMBER TEXT CRLF LF "
    "DATA: PROCEDURE: PARAMETERS: LOCAL EQUAL LESS GREATER TO FROM WITH AND BY STEP",
    "ELSE PRINT SUB SUB-PROCEDURE RETURN BREAK EXIT ACCEPT INCREMENT SUBTRACT MULTIPLY DIVIDE MODULO CLEAR "
    "TRIM LOAD INCLUDE LIST MAP NOT OR OF",
)


def usual(phrase: str) -> float:
    return _usual(phrase.partition(" ")[0])


def declaring_section(bound: BoundFile, index: int) -> LineRole | None:
    """The header above a line, if only declarations lie between and no PROCEDURE: has ended them."""
    roles = (bound.lines[at].role for at in reversed(range(index)))
    role = next((role for role in roles if role not in (LineRole.BLANK, LineRole.DECLARATION)), None)
    return role if role in _DECLARING else None


def open_sub(bound: BoundFile, index: int) -> tuple[int, SubProcedure] | None:
    """The one around a line, or else one that ends just above it for want of its END SUB."""
    above = next((at for at in reversed(range(index)) if bound.lines[at].role != LineRole.BLANK), index)
    earlier = bound.sub_at(above)
    return bound.sub_at(index) or (earlier if earlier and not earlier[1].ending else None)


def statement_fits(file: LdplFile, index: int) -> dict[str, float]:
    """By a statement's label, or else by its first word. What is not listed fits as well as anywhere."""
    bound = file.bound
    sub = open_sub(bound, index)
    start, body = sub or bound.body_at(index)
    offset = bound.source.line_starts[index]
    openers = _openers_around(body, min(index - start, len(body.structure.flows)))
    flows = [body.structure.flows[at] for at in openers]
    fits = dict.fromkeys(("END", "ELSE", "REPEAT"), MISFIT) | dict.fromkeys(
        ("DATA:", "PARAMETERS:", "LOCAL"), DUE
    )
    fits |= dict.fromkeys(("BREAK", "CONTINUE"), 1 if any(flow in LOOPS for flow in flows) else MISFIT)
    fits["RETURN"] = 1 if sub else MISFIT
    fits["CALL"] = 1 if file.program.subs else UNLIKELY
    if openers:
        others = body.structure.flows[: index - start] + body.structure.flows[index - start + 1 :]
        is_closed = sum(map(others.count, CLOSERS)) >= sum(map(others.count, OPENERS))
        closer, arm = closer_fits(
            bound.source, bound.source.line_starts[start + openers[0]], offset, is_closed
        )
        fits |= {"END IF": closer, "ELSE": arm} if flows[0] == Flow.IF else {"REPEAT": closer}
        fits |= dict.fromkeys(("SUB", "SUB-PROCEDURE"), MISFIT)
    elif sub and index > start:
        closer, _ = closer_fits(bound.source, bound.source.line_starts[start], offset, bool(sub[1].ending))
        fits[f"END {bound.lines[start].keys[sub[1].name_at - 1]}"] = closer
        # In the Standard it is RETURN that ends a sub-procedure.
        fits["RETURN"] = max(closer, 1)
    return fits


def _openers_around(body: Body, index: int) -> list[int]:
    """Innermost first."""
    openers, depth = [], 0
    for at in reversed(range(index)):
        flow = body.structure.flows[at]
        depth += (flow in CLOSERS) - (flow in OPENERS)
        if depth < 0:
            openers.append(at)
            depth = 0
    return openers
