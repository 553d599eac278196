"""The checks that need only one body. Their result is kept with it, for as long as it is not edited."""

from collections.abc import Collection, Iterator
from functools import reduce
from operator import and_, attrgetter
from typing import NamedTuple

from ellkit_grammar.kit.checks import endless_loop_code
from ellkit_grammar.kit.series import Series
from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.bodies import Body, SubEnding, SubProcedure
from ellkit_grammar.languages.ldpl.datatypes import SCALARS, TEXT
from ellkit_grammar.languages.ldpl.diagnostics.line_checks import StatementReview, review_statements
from ellkit_grammar.languages.ldpl.diagnostics.reachability import Reachability, find_paths
from ellkit_grammar.languages.ldpl.releases import EVERY, releases
from ellkit_grammar.languages.ldpl.syntax.mistakes import MistakeKind
from ellkit_grammar.languages.ldpl.syntax.statements import Flow
from ellkit_grammar.problems import Problem, listed, quoted
from ellkit_grammar.text import Span

_WAITING = frozenset(("accept", "accept-rest", "wait", "load", "execute", "output", "status"))
_PRINTING = frozenset(("display", "print", "write", "append"))
_ESCAPES = frozenset(("call", "call-external", "return", "exit", "goto"))
_uses, _name, _warnings = attrgetter("uses"), attrgetter("name"), attrgetter("warnings")


#: The problem's span counts from the start of the first line. Over several lines, it runs to the last's end.
ProblemOnLines = tuple[range, Problem]


class BodyReview(NamedTuple):
    globals: set[str]  # the names that it uses and does not declare
    unused_locals: list[int]
    hiding: list[int]  # the declarations that hide a global
    called: set[str]
    releases: int  # those that accept all of it
    problems: list[ProblemOnLines]


def review_body(body: Body, entered: Collection[str] = ()) -> BodyReview:
    """`entered` are the labels that other files jump to."""
    review: BodyReview | None = body.memo
    if review is None:
        review = body.memo = (
            _review_sub(body) if isinstance(body, SubProcedure) else _review(body, (), entered)
        )
    return review


def _review(body: Body, parameters: Collection[str], entered: Collection[str]) -> BodyReview:
    reviews = review_statements(body)
    series = body.reviews.series(reviews) if body.reviews else Series(reviews)
    uses = set(series.counts(_uses))
    naming = map(body.statements.__getitem__, body.series.where(_name))
    called = {each.name for each in naming if each.action not in ("goto", "label", "lock")}
    # A call that is miswritten still shows that the sub-procedure is wanted.
    called.update([name.partition("(")[0] for name in called if "(" in name])
    called.update(
        *[body.lines[mistake.at].names() for mistake in body.mistakes if mistake.kind == MistakeKind.BROKEN]
    )
    accepted = reduce(and_, series.counts(_releases), EVERY)
    problems = [_on_line(at, each) for at in series.where(_warnings) for each in reviews[at].warnings]
    if body.structure.sound and not body.mistakes:
        problems += _Loops(body, reviews, parameters, entered).problems()
    return BodyReview(uses, [], [], called, accepted, problems)


def _releases(review: StatementReview) -> tuple[int]:
    return (review.releases,)


def _review_sub(sub: SubProcedure) -> BodyReview:
    variables, parameters = sub.sections.variables, sub.sections.parameters
    review = _review(sub, [sub.lines[at].keys[0] for at in parameters], ())
    return review._replace(
        globals=review.globals - variables.keys(),
        unused_locals=[
            at for name, at in variables.items() if name not in review.globals and at not in parameters
        ],
        hiding=[at for name, at in variables.items() if name in sub.scope.declared],
        called=review.called - {sub.name},
        releases=review.releases & header_releases(sub),
    )


def _on_line(index: int, problem: Problem) -> ProblemOnLines:
    return range(index, index + 1), problem


def header_releases(sub: SubProcedure) -> int:
    if sub.ending == SubEnding.RETURN:
        return releases("Standard")
    return releases("4.0-" if sub.sections.headers or sub.lines[0].keys[0] == "SUB" else "1.0-")


class _Loops:
    def __init__(
        self,
        body: Body,
        reviews: list[StatementReview],
        parameters: Collection[str],
        entered: Collection[str],
    ) -> None:
        self._body = body
        self._statements = body.statements
        self._reviews = reviews
        self._parameters = parameters
        self._entered = entered

    def problems(self) -> Iterator[ProblemOnLines]:
        body, structure = self._body, self._body.structure
        paths = self._paths()
        closed_by_return = isinstance(body, SubProcedure) and body.ending == SubEnding.RETURN
        for first, last in paths.unreachable:
            if not (closed_by_return and set(structure.flows[first:]) <= {Flow.RETURN, Flow.NONE}):
                problem = Problem(codes.UNREACHABLE_CODE, self._extent(first), "this code can never run")
                yield range(first, last + 1), problem
        for first, last in paths.endless:
            actions = self._actions(first, last)
            if actions.isdisjoint(_ESCAPES - {"goto"}):
                code = endless_loop_code(not actions.isdisjoint(_WAITING | _PRINTING))
                way_out = "leave it with BREAK, RETURN or EXIT"
                yield _on_line(first, Problem(code, self._extent(first), "nothing ends this loop", way_out))
        for opener, closer in structure.ends.items():
            if structure.flows[opener] == Flow.WHILE:
                yield from self._unchanging(opener, closer)
            elif structure.flows[opener] == Flow.FOR_EACH:
                yield from self._visit(opener, closer)

    def _paths(self) -> Reachability:
        structure = self._body.structure
        if self._entered:
            return find_paths(structure, self._entered)
        paths: Reachability = structure.memo or find_paths(structure, ())
        structure.memo = paths
        return paths

    def _extent(self, index: int) -> Span:
        return self._body.lines[index].extent()

    def _actions(self, first: int, last: int) -> set[str]:
        return {each.action for each in self._statements[first : last + 1]}

    def _may_end(self, opener: int, closer: int, names: set[str]) -> bool:
        """Whether anything in a WHILE loop could leave it, or change the `names` in its condition."""
        changed = set()
        for at in range(opener + 1, closer):
            for operand in self._reviews[at].changes:
                if operand.name in names:
                    return True
                changed.add(operand.name)
        if not self._actions(opener, closer).isdisjoint(_ESCAPES | _WAITING):
            return True
        breaks = (at for at in range(opener, closer) if self._statements[at].action == "break")
        if any(self._body.structure.loop_of[at] == opener for at in breaks):
            return True
        # A parameter may be another name for any variable, and reading a map may add a key to it.
        aliased = bool(changed) and not (names | changed).isdisjoint(self._parameters)
        return aliased or any(each.type not in SCALARS for each in self._statements[opener].operands)

    def _unchanging(self, opener: int, closer: int) -> Iterator[ProblemOnLines]:
        names = set(self._reviews[opener].uses) - {""}
        if self._may_end(opener, closer, names):
            return
        if names or self._actions(opener, closer).isdisjoint(_PRINTING):
            parts = (part for word in self._body.lines[opener].words[1:-1] for part in word.split(":"))
            shown = [quoted(part) for part in dict.fromkeys(parts) if part.upper() in names][:4]
            message = f"nothing in this loop changes {listed(shown) if shown else 'its condition'}"
            yield _on_line(
                opener,
                Problem(codes.ENDLESS_LOOP, self._extent(opener), message, "once entered, it never ends"),
            )

    def _visit(self, opener: int, closer: int) -> Iterator[ProblemOnLines]:
        item, container = self._statements[opener].operands
        name, flows = quoted(self._body.lines[opener].words[4]), self._body.structure.flows
        is_map, leaving = container.type.is_map, False
        for at in reversed(range(opener + 1, closer)):
            if flows[at] not in (Flow.NONE, Flow.PLAIN):
                leaving = flows[at] in (Flow.BREAK, Flow.RETURN, Flow.EXIT, Flow.GOTO)
            for changed in self._reviews[at].changes:
                adds_key = (
                    is_map and changed.name == container.name and changed.indexes[:-1] == container.indexes
                )
                if not leaving and (
                    changed == container or (adds_key and changed.indexes[-1:] not in ((), (item,)))
                ):
                    message = f"{name} is changed while FOR EACH goes through it"
                    way_out = "elements may be skipped or never visited; go through a copy"
                    yield _on_line(
                        at, Problem(codes.CHANGED_WHILE_VISITED, self._extent(at), message, way_out)
                    )
        if is_map and not self._actions(opener, closer).isdisjoint(("display", "print")):
            message = f"what this loop prints depends on the order of the keys of {name}"
            if item.type == TEXT == container.type.element:
                message += "; it visits the keys, as release 5.1 does, but 4.4 visits the values"
            way_out = "ellkit keeps the order of creation, but the original compiler promises none"
            yield _on_line(
                opener, Problem(codes.MAP_ORDER, self._body.lines[opener].spans()[4], message, way_out)
            )
