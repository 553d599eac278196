"""The questions as commands of the debug console, for clients that have no views for them.

A command starts with a colon, as no expression does; nvim-dap keeps the dot for its own. Each row of an
answer is an output event with its source and line, which editors link.
"""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ellkit_dap.arguments import Arguments
from ellkit_dap.inquiries import Inquiry
from ellkit_dap.requests import moving, questions, reloading, saving
from ellkit_dap.requests.variables import depth_of
from ellkit_dap.session import Session
from ellkit_dap.transport.wire import Message
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.problems import counted, quoted
from ellkit_runtime.debugging.queries.replay import Work
from ellkit_runtime.values import Refusal, quote

PREFIX = ":"
_PAGE = 30
_LONGEST_ROW = 300
_QUOTED = r'"(?:[^"\\]|\\.)*"|`[^`]*`'

Outcome = Inquiry | Message
#: Given what follows the command's name, and the arguments of the `evaluate` request.
Action = Callable[[Session, str, Arguments], Outcome]


class ConsoleCommand(NamedTuple):
    operands: str
    summary: str
    action: Action


def obey(session: Session, line: str, request: Arguments) -> Outcome:
    name, rest = [*line.strip().removeprefix(PREFIX).split(None, 1), "", ""][:2]
    if name not in COMMANDS:
        guess = nearest(name, COMMANDS)
        advice = f"did you mean `{PREFIX}{guess}`?" if guess else f"`{PREFIX}help` lists them"
        raise Refusal(f"there is no command {quoted(PREFIX + name)}; {advice}")
    operands, _, action = COMMANDS[name]
    if (rest and not operands) or (not rest and operands[:1].isupper()):
        raise Refusal(f"write `{_usage(name)}`")
    return action(session, rest, request)


def command_completions(typed: str) -> Iterator[Message]:
    for name, command in COMMANDS.items():
        if (PREFIX + name).startswith(typed):
            yield {"label": PREFIX + name, "type": "keyword", "detail": command.summary}


def _help(session: Session, rest: str, request: Arguments) -> Message:
    width = max(map(len, map(_usage, COMMANDS)))
    rows = [f"{_usage(name):{width}}  {command.summary}" for name, command in COMMANDS.items()]
    return _result("\n".join([*rows, "Any other line is an expression, or input while the program runs."]))


def _timeline(session: Session, rest: str, request: Arguments) -> Message:
    return _result(
        "This is moment {now}; history holds {oldest} to {latest}.".format(
            **moving.timeline(session, request)
        )
    )


def _seek(session: Session, rest: str, request: Arguments) -> Message:
    history = session.stopped().history
    ends = {"start": history.oldest, "end": history.latest}
    moment = ends[rest] if rest in ends else _moment(rest)
    moving.seek(session, Arguments({"moment": moment}))
    return _result(f"Going to moment {moment}.")


def _reload(session: Session, rest: str, request: Arguments) -> Message:
    reloading.reload(session, request)
    return _result("")


def _save(session: Session, rest: str, request: Arguments) -> Message:
    path = rest[1:-1] if len(rest) > 1 and rest[0] == rest[-1] == '"' else rest
    return _result(f"Saved {saving.save_as(session, os.path.expanduser(path))}.")


def _output(session: Session, rest: str, request: Arguments) -> Inquiry:
    return _paged(session, questions.output, {}, "print", lambda item: quote(item["text"]))


def _writes(session: Session, rest: str, request: Arguments) -> Inquiry:
    def row(item: Message) -> str:
        return f"{rest} = {item['value']}" + ", set in the debugger" * ("edited" in item)

    return _paged(session, questions.writes, _naming(rest, request), "write", row)


def _trace(session: Session, rest: str, request: Arguments) -> Inquiry:
    found = re.fullmatch(r"(?:(\S.*?):)??([0-9]{1,9})(\s.*)?", rest, re.S)
    if found is None:
        raise Refusal(f"write `{_usage('trace')}`")
    shown, *conditions = _split(found[3] or "", r"\swhen\s")
    texts = [text.strip() for text in _split(shown, ",") if text.strip()]
    asked = {
        "source": _file(session, found[1] or "", request),
        "line": session.client.from_shown_line(int(found[2])),
        "expressions": texts,
        "condition": " when ".join(conditions),
    }

    def row(item: Message) -> str:
        values = [f"{text} = {value}" for text, value in zip(texts, item["values"], strict=True)]
        return ", ".join([*values, *filter(None, [item.get("error")])])

    return _paged(session, questions.trace, asked, "visit", row)


def _calls(session: Session, rest: str, request: Arguments) -> Inquiry:
    def row(item: Message) -> str:
        cost = f"{counted(item['statements'], 'statement')}, {counted(item['calls'], 'call')}"
        return f"{item['name']}({', '.join(item['arguments'])}): {cost}" + " so far" * (not item["returned"])

    return _paged(session, questions.calls, {"parent": _moment(rest) if rest else None}, "call", row)


def _origin(session: Session, rest: str, request: Arguments) -> Inquiry:
    return _link(session, rest, _naming(rest, request))


def _result_of(session: Session, rest: str, request: Arguments) -> Inquiry:
    return _link(session, "the result", {"call": _moment(rest)})


def _counts(session: Session, rest: str, request: Arguments) -> Inquiry:
    source = _file(session, rest, request)

    def show(answer: Message) -> str:
        for each in answer["lines"]:
            _print(
                session,
                {"source": source, **each},
                counted(each["count"], "time") if each["count"] else "never",
            )
        missed = sum(not each["count"] for each in answer["lines"])
        return f"{counted(len(answer['lines']), 'line')}, of which {missed:,} never ran."

    return _shown(session, questions.counts(session, Arguments({"source": source})), show)


def _more(session: Session, rest: str, request: Arguments) -> Inquiry:
    if session.inquiries.next_page is None:
        raise Refusal("there is no list with more to show")
    return session.inquiries.next_page()


def _link(session: Session, subject: str, asked: Message) -> Inquiry:
    def show(answer: Message) -> str:
        if "moment" not in answer:
            return f"Nothing has written {subject}" + (
                f"; it is {answer['value']}." if "value" in answer else "."
            )
        _print(session, answer, f"{subject} = {answer['value']}")
        if "edited" in answer or "outside" in answer:
            return (
                "It was set in the debugger." if "edited" in answer else "It came from outside the program."
            )
        rows = [f"from {each['expression']} = {each['value']}" for each in answer["inputs"]]
        if rows:
            first = answer["inputs"][0]["expression"]
            rows.append(f"To go on: {PREFIX}seek {answer['moment']}, then {PREFIX}origin {first}")
        for each in answer.get("results", ()):
            rows.append(f"{each['name']} gave {each['value']}: {PREFIX}result {each['call']}")
        return "\n".join(rows) or "The statement read no variable for it."

    return _shown(session, questions.origin(session, Arguments(asked)), show)


def _paged(
    session: Session,
    question: Callable[[Session, Arguments], Inquiry],
    asked: Message,
    noun: str,
    row: Callable[[Message], str],
    start: int = 0,
) -> Inquiry:
    def show(answer: Message) -> str:
        for item in answer["items"]:
            _print(session, item, row(item))
        end, total = start + len(answer["items"]), answer["total"]
        more = end < total
        session.inquiries.next_page = (
            (lambda: _paged(session, question, asked, noun, row, end)) if more else None
        )
        summary = f"{start + 1:,} to {end:,} of " * (start > 0 or more) + counted(total, noun)
        return f"{summary}; {PREFIX}more shows the next." if more else f"{summary}."

    return _shown(session, question(session, Arguments({**asked, "start": start, "count": _PAGE})), show)


def _shown(session: Session, inquiry: Inquiry, show: Callable[[Message], str]) -> Inquiry:
    def showing() -> Work[Message]:
        answer = yield from inquiry.work
        if session.client.appends_to_prompt and any(map(answer.get, ("items", "lines", "source"))):
            session.output.say("")
        dropped = answer.get("droppedBefore")
        return _result(show(answer) + f"\nHistory before moment {dropped} is no longer kept." * bool(dropped))

    return inquiry._replace(work=showing())


def _print(session: Session, item: Message, text: str) -> None:
    """The place is in the text too, for clients that do not show an event's source."""
    place: Message = {name: item[name] for name in ("source", "line", "column") if name in item}
    moment = f"@{item['moment']}  " if "moment" in item else ""
    text = text if len(text) <= _LONGEST_ROW else text[:_LONGEST_ROW] + "…"
    row = f"{moment}{item['source']['name']}:{session.client.shown_line(item['line'])}  {text}"
    session.output.flush()
    session.wire.event("output", {"category": "console", "output": row.rstrip() + "\n", **place})


def _file(session: Session, name: str, request: Arguments) -> Message:
    """The file of the program whose path ends so; without a name, that of the request's frame."""
    debugger = session.live()
    if not name:
        here = (
            debugger.analysis.main
            if session.motion
            else debugger.entry_at(depth_of(session, request)).location
        )
        return session.client.source(here.source)
    ending = os.path.normcase(os.sep + os.path.normpath(name).lstrip(os.sep))
    sources = [file.source for file in debugger.analysis.files.values()]
    found = [
        each
        for each in sources
        if any(os.path.normcase(os.sep + p).endswith(ending) for p in (each.path, each.shown))
    ]
    if len(found) != 1:
        raise Refusal(
            f"{'several files' if found else 'no file'} of the program can be meant by {quoted(name)}"
        )
    return session.client.source(found[0])


def _naming(expression: str, request: Arguments) -> Message:
    return {"expression": expression, "frameId": request.get("frameId", int)}


def _moment(text: str) -> int:
    if not re.fullmatch("@?[0-9]{1,18}", text):
        raise Refusal(f"{quoted(text)} is no moment; write the number that follows `@` in an answer")
    return int(text.removeprefix("@"))


def _split(text: str, separator: str) -> Iterable[str]:
    """At each separator that is not in quotes."""
    start = 0
    for found in re.finditer(f"{_QUOTED}|({separator})", text):
        if found[1]:
            yield text[start : found.start()]
            start = found.end()
    yield text[start:]


def _usage(name: str) -> str:
    return f"{PREFIX}{name} {COMMANDS[name].operands}".rstrip()


def _result(text: str) -> Message:
    return {"result": text, "variablesReference": 0}


COMMANDS = {
    "output": ConsoleCommand("", "what was printed, and by which statement", _output),
    "writes": ConsoleCommand("EXPRESSION", "every value that a variable or element has had", _writes),
    "origin": ConsoleCommand("EXPRESSION", "the last write to it, and what that statement read", _origin),
    "result": ConsoleCommand("MOMENT", "the origin of what that call gave back", _result_of),
    "trace": ConsoleCommand(
        "LINE A, B [when C]", "the values at each pass of a line, or of FILE:LINE", _trace
    ),
    "calls": ConsoleCommand("[MOMENT]", "the calls that the main program made, or that call", _calls),
    "counts": ConsoleCommand("[FILE]", "how often each line ran", _counts),
    "more": ConsoleCommand("", "the next page of the last list", _more),
    "seek": ConsoleCommand("MOMENT", "go to a moment, or to `start` or `end`", _seek),
    "timeline": ConsoleCommand("", "the present moment, and those that history holds", _timeline),
    "reload": ConsoleCommand("", "run the saved text of the program up to the matching place", _reload),
    "save": ConsoleCommand("PATH", "write all that has been run as a recording", _save),
    "help": ConsoleCommand("", "this list", _help),
}
