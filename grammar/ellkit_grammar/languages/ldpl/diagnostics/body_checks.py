"""The checks that need only one body. Their result is kept with it, for as long as it is not edited."""

from collections.abc import Collection, Iterator
from functools import reduce
from itertools import chain
from operator import and_, attrgetter
from typing import NamedTuple

from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.bodies import Body, SubProcedure
from ellkit_grammar.languages.ldpl.datatypes import MAP, SCALARS
from ellkit_grammar.languages.ldpl.diagnostics.line_checks import Review, review
from ellkit_grammar.languages.ldpl.diagnostics.reachability import Paths, find_paths
from ellkit_grammar.languages.ldpl.releases import EVERY, releases
from ellkit_grammar.problems import Problem, listed, quoted
from ellkit_grammar.text import Span

_WAITING = frozenset(("accept", "accept-rest", "wait", "load", "execute", "output", "status"))
_PRINTING = frozenset(("display", "print", "write", "append"))
_ESCAPES = frozenset(("call", "call-external", "return", "exit", "goto"))
_uses, _releases, _doubts = attrgetter("uses"), attrgetter("releases"), attrgetter("doubts")


class Finding(NamedTuple):
    """The problem's span counts from the start of the line. It runs on to the end of any `last` line."""

    line: int
    problem: Problem
    last: int = -1


class BodyReview(NamedTuple):
    globals: set[str]
    unused_locals: list[int]
    hiding: list[int]
    called: set[str]
    releases: int
    parallel: bool
    findings: list[Finding]


def review_body(body: Body, entered: Collection[str] = ()) -> BodyReview:
    reviews = [
        each.review or review(line, each) for line, each in zip(body.lines, body.statements, strict=True)
    ]
    uses = set(chain.from_iterable(map(_uses, reviews)))
    naming = [each for each in body.statements if each.name]
    called = {each.name for each in naming if each.action not in ("goto", "label", "lock")}
    # A call that is miswritten still shows that the sub-procedure is wanted.
    called.update([name.partition("(")[0] for name in called])
    called.update(*[body.lines[slip.line].names() for slip in body.slips if slip.kind == "broken"])
    parallel = any(each.form and each.form.words[1:2] == ("PARALLEL",) for each in naming)
    accepted = reduce(and_, set(map(_releases, reviews)), EVERY)
    findings = [
        Finding(at, doubt) for at, doubts in enumerate(map(_doubts, reviews)) if doubts for doubt in doubts
    ]
    unused, hiding = [], []
    parameters: Collection[str] = ()
    if isinstance(body, SubProcedure):
        variables, indexes = body.sections.variables, body.sections.parameters
        parameters = [body.lines[at].keys[0] for at in indexes]
        unused = [at for name, at in variables.items() if name not in uses and at not in indexes]
        hiding = [at for name, at in variables.items() if name in body.scope.declared]
        uses -= variables.keys()
        called.discard(body.name)
        accepted &= header_releases(body)
    if body.structure.sound and not body.slips:
        findings += _Loops(body, reviews, parameters, entered).findings()
    return BodyReview(uses, unused, hiding, called, accepted, parallel, findings)


def header_releases(sub: SubProcedure) -> int:
    if sub.ending == "return":
        return releases("Standard")
    return releases("4.0-" if sub.sections.headers or sub.lines[0].keys[0] == "SUB" else "1.0-")


class _Loops:
    def __init__(
        self, body: Body, reviews: list[Review], parameters: Collection[str], entered: Collection[str]
    ) -> None:
        self._body = body
        self._statements = body.statements
        self._reviews = reviews
        self._parameters = parameters
        self._entered = entered

    def findings(self) -> Iterator[Finding]:
        body, structure = self._body, self._body.structure
        paths = self._paths()
        closed_by_return = isinstance(body, SubProcedure) and body.ending == "return"
        for first, last in paths.unreachable:
            if not (closed_by_return and set(structure.flows[first:]) <= {"return", ""}):
                problem = Problem(codes.UNREACHABLE_CODE, self._extent(first), "this code can never run")
                yield Finding(first, problem, last)
        for first, last in paths.endless:
            actions = self._actions(first, last)
            if actions.isdisjoint(_ESCAPES - {"goto"}):
                silent = actions.isdisjoint(_WAITING | _PRINTING)
                code = codes.ENDLESS_LOOP if silent else codes.LOOP_WITHOUT_EXIT
                way_out = "leave it with BREAK, RETURN or EXIT"
                yield Finding(first, Problem(code, self._extent(first), "nothing ends this loop", way_out))
        for opener, closer in structure.ends.items():
            if structure.flows[opener] == "while":
                yield from self._unchanging(opener, closer)
            elif structure.flows[opener] == "each":
                yield from self._visit(opener, closer)

    def _paths(self) -> Paths:
        structure = self._body.structure
        if self._entered:
            return find_paths(structure, self._entered)
        if structure.paths is None:
            structure.paths = find_paths(structure, ())
        return structure.paths

    def _extent(self, index: int) -> Span:
        return self._body.lines[index].extent()

    def _actions(self, first: int, last: int) -> set[str]:
        return {each.action for each in self._statements[first : last + 1]}

    def _unchanging(self, opener: int, closer: int) -> Iterator[Finding]:
        names = set(self._reviews[opener].uses) - {""}
        changed = {operand.name for each in self._reviews[opener + 1 : closer] for operand in each.changes}
        if not names.isdisjoint(changed):
            return
        actions, loop_of = self._actions(opener, closer), self._body.structure.loop_of
        breaks = (at for at in range(opener, closer) if self._statements[at].action == "break")
        if not actions.isdisjoint(_ESCAPES | _WAITING) or any(loop_of[at] == opener for at in breaks):
            return
        # A parameter may be another name for any variable, and reading a map may add a key to it.
        aliased = changed and not (names | changed).isdisjoint(self._parameters)
        condition = self._statements[opener].operands
        if aliased or any(each.type not in SCALARS for each in condition):
            return
        if names or actions.isdisjoint(_PRINTING):
            parts = (part for word in self._body.lines[opener].words[1:-1] for part in word.split(":"))
            shown = [quoted(part) for part in dict.fromkeys(parts) if part.upper() in names][:4]
            message = f"nothing in this loop changes {listed(shown) if shown else 'its condition'}"
            yield Finding(
                opener,
                Problem(codes.ENDLESS_LOOP, self._extent(opener), message, "once entered, it never ends"),
            )

    def _visit(self, opener: int, closer: int) -> Iterator[Finding]:
        item, container = self._statements[opener].operands
        name, flows = quoted(self._body.lines[opener].words[4]), self._body.structure.flows
        is_map, leaving = container.type[0] == MAP, False
        for at in reversed(range(opener + 1, closer)):
            if flows[at] not in ("", "do"):
                leaving = flows[at].split()[0] in ("break", "return", "exit", "goto")
            for changed in self._reviews[at].changes:
                adds_key = (
                    is_map and changed.name == container.name and changed.indexes[:-1] == container.indexes
                )
                if not leaving and (
                    changed == container or (adds_key and changed.indexes[-1:] not in ((), (item,)))
                ):
                    message = f"{name} is changed while FOR EACH goes through it"
                    way_out = "elements may be skipped or never visited; go through a copy"
                    yield Finding(
                        at, Problem(codes.CHANGED_WHILE_VISITED, self._extent(at), message, way_out)
                    )
        if is_map and not self._actions(opener, closer).isdisjoint(("display", "print")):
            message = f"what this loop prints depends on the order of the keys of {name}"
            way_out = "ellkit keeps the order of creation, but the original compiler promises none"
            yield Finding(
                opener, Problem(codes.MAP_ORDER, self._body.lines[opener].spans()[4], message, way_out)
            )
