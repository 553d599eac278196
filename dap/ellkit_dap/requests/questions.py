"""Questions about the whole run. Each is checked at once, and answered when its replay is done."""

from collections.abc import Callable
from typing import TypeVar

from ellkit_dap.arguments import Arguments
from ellkit_dap.inquiries import Inquiry
from ellkit_dap.requests.variables import depth_of, named_place, parse
from ellkit_dap.session import Session
from ellkit_dap.transport.wire import Message
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Location, Source
from ellkit_runtime.debugging.queries.listing import Page
from ellkit_runtime.debugging.queries.origin import ValueOrigin
from ellkit_runtime.debugging.queries.output import MOST_MARKS
from ellkit_runtime.debugging.queries.questions import Questions, RunMarks
from ellkit_runtime.debugging.queries.replay import Work
from ellkit_runtime.debugging.showing import show_value
from ellkit_runtime.values import Refusal

Found = TypeVar("Found")

_DEFAULT_PAGE = 10_000
_LARGEST_PAGE = 100_000
_DEFAULT_MARKS = 200
_MOST_EXPRESSIONS = 100


def output(session: Session, arguments: Arguments) -> Inquiry:
    questions, offset = _questions(session), arguments.get("offset", int)
    start, count = _window(arguments, _DEFAULT_PAGE if offset is None else 1)

    def by_offset(offset: int) -> Work[Message]:
        index = yield from questions.output_index(offset)
        return {**_listed(session, questions, (yield from questions.output(index, count))), "start": index}

    if offset is None:
        return _listing(session, "Finding what was printed", questions.output(start, count))
    return _inquiry(session, "Finding what printed this", by_offset(offset), dict)


def marks(session: Session, arguments: Arguments) -> Inquiry:
    questions, most = _questions(session), min(arguments.count("count") or _DEFAULT_MARKS, MOST_MARKS)

    def described(found: RunMarks) -> Message:
        oldest, latest = questions.replay.history.oldest, found.end - bool(found.failure)
        shares = {
            (mark.tick - oldest) * most // (found.end - oldest): mark for mark in reversed(found.output)
        }
        kept = sorted(shares.values())
        ends = [*(mark.item for mark in kept[1:]), found.total]
        printing = [
            {"moment": mark.tick, "start": mark.item, "count": end - mark.item}
            for mark, end in zip(kept, ends, strict=False)
        ]
        errors = [
            {
                "moment": latest,
                **_place(session, questions.replay.layout.instructions[pc].location),
                "text": text,
            }
            for pc, text in filter(None, [found.failure])
        ]
        return {"oldest": oldest, "latest": latest, "output": printing, "errors": errors}

    return _inquiry(session, "Marking the timeline", questions.marks(), described)


def writes(session: Session, arguments: Arguments) -> Inquiry:
    text = arguments.require("expression", str)
    depth = depth_of(session, arguments)
    place = parse(session, text, depth).eventual_place(session.stopped().inspection, depth)
    if place is None:
        raise Refusal(f"{quoted(text)} is not a variable or an element")
    work = _questions(session).writes(place, *_window(arguments))
    return _listing(session, "Finding the writes", work)


def origin(session: Session, arguments: Arguments) -> Inquiry:
    questions, present = _questions(session), {}
    if (call := arguments.get("call", int)) is not None:
        title, work = "Finding the origin of a result", questions.origin_of_result(call)
    else:
        text = arguments.require("expression", str)
        place, debugger = named_place(session, arguments, text), questions.debugger
        if (value := debugger.inspection.read(place)) is None:
            raise Refusal(f"{quoted(text)} has no value yet")
        present = {"value": show_value(debugger.inspector, place.type, value)}
        title, work = "Finding the origin of a value", questions.origin(place)

    def described(found: ValueOrigin | None) -> Message:
        if found is None:
            return {**present, "inputs": []}
        results = [{"call": each.moment, "name": each.name, "value": each.value} for each in found.results]
        return {
            "moment": found.moment,
            **_place(session, found.location),
            "value": found.value,
            "inputs": [each._asdict() for each in found.inputs],
            **({"results": results} if results else {}),
            **({found.cause: True} if found.cause else {}),
        }

    return _inquiry(session, title, work, described)


def trace(session: Session, arguments: Arguments) -> Inquiry:
    questions, source = _questions(session), _source(session, arguments)
    line, column = arguments.require("line", int), arguments.get("column", int)
    offset = session.client.offset(source, line, column) if session.client.has_line(source, line) else None
    site = (
        None if offset is None else questions.debugger.stops.nearest(source, offset, exact=column is not None)
    )
    if site is None:
        raise Refusal(f"the running program has no statement at line {line} or after it")
    texts = [each for each in arguments.items("expressions") if isinstance(each, str)]
    if len(texts) != len(arguments.items("expressions")) or len(texts) > _MOST_EXPRESSIONS:
        raise Refusal(f"`expressions` must be a list of at most {_MOST_EXPRESSIONS} texts")
    work = questions.trace(site, texts, arguments.get("condition", str, ""), *_window(arguments))
    return _listing(session, f"Tracing line {line}", work)


def calls(session: Session, arguments: Arguments) -> Inquiry:
    work = _questions(session).calls(arguments.get("parent", int), *_window(arguments))
    return _listing(session, "Finding the calls", work)


def counts(session: Session, arguments: Arguments) -> Inquiry:
    def described(found: list[tuple[Location, int]]) -> Message:
        client = session.client
        intact = [(location, count) for location, count in found if not client.has_changed(location)]
        return {"lines": [{"line": client.start(at)["line"], "count": count} for at, count in intact]}

    work = _questions(session).counts(_source(session, arguments))
    return _inquiry(session, "Counting how often each line ran", work, described)


def cancel(session: Session, arguments: Arguments) -> None:
    """Every other request is answered as it comes, so there is nothing else to cancel."""
    session.inquiries.cancel(arguments.get("requestId", int), arguments.get("progressId", str))


def _questions(session: Session) -> Questions:
    session.notice_saved_changes()
    return session.inquiries.about(session.live())


def _source(session: Session, arguments: Arguments) -> Source:
    path = session.client.identify_source(arguments.part("source"))
    if (source := session.client.find(session.live().analysis, path)) is None:
        raise Refusal("this file is not part of the program")
    return source


def _window(arguments: Arguments, default: int = _DEFAULT_PAGE) -> tuple[int, int]:
    return arguments.count("start"), min(arguments.count("count") or default, _LARGEST_PAGE)


def _place(session: Session, location: Location) -> Message:
    return {"source": session.client.source(location.source), **session.client.start(location)}


def _listed(session: Session, questions: Questions, page: Page) -> Message:
    places = {pc: _place(session, questions.replay.layout.location(pc)) for pc in {e.pc for e in page.events}}
    items = [{"moment": event.moment, **places[event.pc], **event.details} for event in page.events]
    return {"total": page.total, "items": items}


def _listing(session: Session, title: str, work: Work[Page]) -> Inquiry:
    questions = session.inquiries.about(session.live())
    return _inquiry(session, title, work, lambda page: _listed(session, questions, page))


def _inquiry(
    session: Session, title: str, work: Work[Found], describe: Callable[[Found], Message]
) -> Inquiry:
    """The title holds none of the user's text, since VS Code would make links and icons of it."""
    questions = session.inquiries.about(session.live())

    def answering() -> Work[Message]:
        answer, oldest = describe((yield from work)), questions.debugger.history.oldest
        return {**answer, "droppedBefore": oldest} if oldest else answer

    return Inquiry(title, questions, answering())


HANDLERS: dict[str, Callable[[Session, Arguments], Inquiry | None]] = {
    "ellkit/output": output,
    "ellkit/marks": marks,
    "ellkit/writes": writes,
    "ellkit/origin": origin,
    "ellkit/trace": trace,
    "ellkit/calls": calls,
    "ellkit/counts": counts,
    "cancel": cancel,
}
