"""What a file's layout demands of a release: its preamble, headers, calls, jumps and QUOTE blocks."""

import re
from collections.abc import Iterator

from ellkit_grammar.languages.ldpl.binder import BoundFile, BoundProgram
from ellkit_grammar.languages.ldpl.bodies import Body, SubEnding, SubProcedure
from ellkit_grammar.languages.ldpl.diagnostics.demands import Demand, declaration_demands, name_demands
from ellkit_grammar.languages.ldpl.imports import is_sound_preamble
from ellkit_grammar.languages.ldpl.syntax.declarations import Sections
from ellkit_grammar.languages.ldpl.syntax.lexer import HEADERS, LineRole, is_exact
from ellkit_grammar.languages.ldpl.syntax.statements import ARMS, CLOSERS, OPENERS, Flow
from ellkit_grammar.text import Source, Span

#: A line of the file, and what it demands.
LineDemand = tuple[int, Demand]


def file_demands(program: BoundProgram, bound: BoundFile) -> Iterator[LineDemand]:
    for index in bound.layout.all(LineRole.PREAMBLE, 0, bound.first):
        line = bound.lines[index]
        if is_sound_preamble(line):
            yield index, Demand("package" if line.keys[0] == "USING" else "include")
    if bound.source in program.loader.included and LineRole.PROCEDURE not in bound.sections.headers:
        yield 0, Demand("no-procedure")
    yield from _second_includes(program, bound)
    yield from _sections(bound, 0, bound.sections)
    for start, sub in bound.subs:
        yield from _sub(bound, start, sub)
    for start, body in bound.bodies():
        yield from _calls(program, bound, start, body)
        if body.structure.labels and body.structure.sound:
            yield from ((start + at, Demand(name)) for at, name in (*_labels(body), *_jumps(body)))
    yield from _quotes(bound)


def _second_includes(program: BoundProgram, bound: BoundFile) -> Iterator[LineDemand]:
    """The compilers read a file each time, and so declare its names again."""
    first_reader: dict[str, tuple[BoundFile, int]] = {}
    declaring = {each.source.path for each in program.files if each.subs or each.sections.variables}
    for reader in program.files:
        for index, target in sorted(reader.includes.items()):
            if isinstance(target, Source) and target.path in declaring:
                is_second = first_reader.setdefault(target.path, (reader, index)) != (reader, index)
                if is_second and reader is bound:
                    yield index, Demand("included-twice")


def _sections(bound: BoundFile, start: int, sections: Sections) -> Iterator[LineDemand]:
    for role, at in sections.headers.items():
        line = bound.lines[start + at]
        if is_exact(line) and line.keys[-1][-1] != ":":
            yield start + at, Demand("bare-header", None, (HEADERS[role],))
    for at in sections.variables.values():
        line = bound.lines[start + at]
        if sections is not bound.sections and line.keys[2:3] == ("EXTERNAL",):
            yield start + at, Demand("external-local", line.spans()[2])
        yield from ((start + at, demand) for demand in declaration_demands(line))


def _sub(bound: BoundFile, start: int, sub: SubProcedure) -> Iterator[LineDemand]:
    if not sub.name:
        return
    header, last = sub.lines[0], start + len(sub.lines) - 1
    spans = header.spans()
    name = spans[sub.name_at]
    if sub.external:
        yield start, Demand("external", spans[0])
    if header.keys[sub.name_at - 1] == "SUB":
        yield start, Demand("short-sub", spans[sub.name_at - 1], ("SUB-PROCEDURE",))
    if header.keys[sub.name_at][-1] == ":":
        yield start, Demand("sub-colon", Span(name.end - 1, name.end), ("",))
    yield from ((start, demand) for demand in name_demands(sub.name, name))
    if sub.sections.headers:
        yield (
            start + min(sub.sections.headers.values()),
            Demand("external-sections" if sub.external else "sub-sections"),
        )
    yield from _sections(bound, start, sub.sections)
    if sub.ending == SubEnding.RETURN:
        yield last, Demand("closing-return", None, ("END SUB-PROCEDURE",))
    elif sub.ending == SubEnding.END_SUB:
        yield last, Demand("closing-end", None, ("RETURN",) * _can_close_with_return(sub))
        if sub.lines[-1].keys == ("END", "SUB"):
            yield last, Demand("short-sub", None, ("END SUB-PROCEDURE",))


def _can_close_with_return(sub: SubProcedure) -> bool:
    """An earlier RETURN outside all blocks would close it there, and leave the rest to the main body."""
    flows = [flow for flow in sub.structure.flows if flow != Flow.NONE]
    while flows[-1:] == [Flow.RETURN]:
        flows.pop()
    depth = 0
    for flow in flows:
        depth += (flow in OPENERS) - (flow in CLOSERS)
        if flow == Flow.RETURN and not depth:
            return False
    return sub.lines[0].keys[0] == "SUB-PROCEDURE" and not sub.sections.headers


def _calls(program: BoundProgram, bound: BoundFile, start: int, body: Body) -> Iterator[LineDemand]:
    for index, statement in enumerate(body.statements, start):
        if statement.action not in ("call", "call-external") or statement.name not in program.subs:
            continue
        owner, declared, sub = program.subs[statement.name]
        is_early = (program.files.index(owner), declared) > (program.files.index(bound), index)
        if statement.action == "call-external":
            if not (sub.external or is_early):
                yield index, Demand("internal-call")
        elif sub.external or is_early:
            yield index, Demand("external-call" if sub.external else "early-call")


def _labels(body: Body) -> Iterator[tuple[int, str]]:
    """C++ wants a statement after each label."""
    flows = body.structure.flows
    for at in body.structure.labels.values():
        following = next((flows[to] for to in range(at + 1, len(flows)) if flows[to] != Flow.NONE), None)
        if following in CLOSERS or following in ARMS:
            yield at, "last-label"
        elif following is None and isinstance(body, SubProcedure):
            yield at, "last-sub-label"


def _jumps(body: Body) -> Iterator[tuple[int, str]]:
    """A literal argument becomes a C++ variable that lasts to the end of its block. No jump may skip one."""
    blocks = [(-1, 0)]  # the first line of each open block, and its calls with literals so far
    passed: dict[int, dict[int, int]] = {}
    for at, statement in enumerate(body.statements):
        flow = statement.flow
        if flow in CLOSERS or flow in ARMS:
            blocks.pop()
        if flow in OPENERS or flow in ARMS:
            blocks.append((at, 0))
        elif flow in (Flow.GOTO, Flow.LABEL):
            passed[at] = dict(blocks)
        elif flow == Flow.CALL and not all(operand.name for operand in statement.operands):
            blocks[-1] = blocks[-1][0], blocks[-1][1] + 1
    for at, name in body.structure.gotos:
        needed = passed.get(body.structure.labels.get(name, -1), {})
        if any(passed[at].get(block, 0) < calls for block, calls in needed.items()):
            yield at, "jump-past-literal"


def _quotes(bound: BoundFile) -> Iterator[LineDemand]:
    for opener, end in bound.quotes.items():
        if end == len(bound.lines):
            continue
        if bound.sub_at(opener):
            yield opener, Demand("quote-in-sub")
        if re.search(r'(?<!\\)(\\\\)*\\("|\Z)', "\n".join(bound.quote_lines(opener))):
            yield opener, Demand("quote-backslash")
        closer = bound.source.line_text(end)
        if closer[0].isspace():
            yield end, Demand("indented-end-quote", Span(0, len(closer)), (closer.strip(),))
