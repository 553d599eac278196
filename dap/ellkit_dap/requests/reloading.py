"""`ellkit/reload`: runs the edited program on what the present run was told, up to the matching place.

The request itself only reads the files, so that errors leave the session as it was. The rest is a motion,
which can be paused like any other: it finds the place in the old run, swaps the runs, and catches up.
"""

from contextlib import suppress
from functools import partial

from ellkit_dap.arguments import Arguments
from ellkit_dap.launch import analyse
from ellkit_dap.session import THREAD, Session
from ellkit_grammar.analysis import Analysis
from ellkit_grammar.programs import Start
from ellkit_runtime.debugging.correspondence import Correspondence
from ellkit_runtime.debugging.debugger import Debugger, Motion, Stop
from ellkit_runtime.debugging.expressions import Expression, visible_variables
from ellkit_runtime.debugging.reloading import catch_up, find_destination, obstacle_to_rerun, successor_world
from ellkit_runtime.debugging.rerun import RerunWorld
from ellkit_runtime.debugging.watching import Watch
from ellkit_runtime.values import Refusal


def reload(session: Session, arguments: Arguments) -> None:
    if obstacle := obstacle_to_rerun(session.live()):
        raise Refusal(obstacle)
    assert session.launched
    start = session.opened.edited_start() if session.opened else session.launched.prepare()
    analysis = analyse(start, recorded=session.launched.is_recording)
    # A reload that is under way gets to its place first, so that two saves in a row do not lose it.
    earlier = session.motion if session.after_reload else None
    if session.motion and not earlier:
        session.halt()
        earlier = session.loaded().pause()
    session.afterwards.append(lambda: session.wire.event("continued", {"threadId": THREAD}))
    session.move(_reloading(session, start, analysis, earlier))


def _reloading(session: Session, start: Start, analysis: Analysis, earlier: Motion | None) -> Motion:
    at_end = (yield from earlier).reason == "end" if earlier else session.rests_at_end
    session.finish_reload()
    old = session.loaded()
    if obstacle := obstacle_to_rerun(old):
        return Stop("pause", text=f"The program cannot be reloaded: {obstacle}.")
    world = successor_world(old)
    new = session.new_debugger(analysis, world)
    matching = Correspondence(old, new)
    at_end = old.machine.finished or (at_end and old.fault is not None)
    destination = None if at_end else (yield from find_destination(old, matching))
    watched = {
        data_id: (old.inspection.spelling(watch.place), watch.place.depth)
        for data_id, watch in session.table.watches.items()
    }
    session.table.carry_over(old, matching)
    session.adopt(start, new)
    session.after_reload = partial(_finish, session, world, watched)
    lost = "; the values that you changed and the jumps that you made are gone" * old.history.was_edited
    session.output.say(f"Reloaded{lost}.")
    session.rebind_breakpoints()
    del old, matching  # They hold the whole history of the old run.
    return (yield from catch_up(new, destination))


def _finish(session: Session, world: RerunWorld, watched: dict[str, tuple[str, int]]) -> None:
    """The new run has come to rest, so it can show its output, and variables can be looked up in it."""
    world.finish_catching_up()
    session.table.watches.clear()
    for data_id, (name, depth) in watched.items():
        with suppress(Refusal):
            session.table.watches[data_id] = _watch(session.loaded(), name, depth)
    session.rebind_breakpoints()


def _watch(debugger: Debugger, name: str, depth: int) -> Watch:
    inspector, place = debugger.inspector, None
    if depth <= debugger.depth:
        expression = Expression(name, inspector, visible_variables(inspector, debugger.machine.pc_at(depth)))
        place = expression.place(debugger.inspection, depth)
    if place is None:
        raise Refusal("the variable is gone")
    return Watch(debugger.inspection, inspector, place)


HANDLERS = {"ellkit/reload": reload}
