"""Asks every question about generated programs, and compares with a run made one instruction at a time.

The replays use hot code from the start, small slices and many snapshots, and are broken off at random. Half
of the runs have values changed and jumps made along the way.
"""

import importlib
import os
import random
from collections import defaultdict
from itertools import pairwise

import pytest

from ellkit_grammar.language import languages
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.queries.questions import Questions
from ellkit_runtime.debugging.queries.targets import target_of
from ellkit_runtime.debugging.showing import show_value
from ellkit_runtime.debugging.stops import Site
from ellkit_runtime.values import ContainerType
from ellkit_runtime.world import decode, encode
from tests.runtime.debugging.driving import debugger_for, finish, state
from tests.runtime.debugging.queries.naive import NaiveRun, answer, line_of, place_of, shown
from tests.runtime.debugging.queries.programs import CALLING
from tests.runtime.debugging.test_hot_walks import LOOPS
from tests.runtime.debugging.test_random_walks import edit, some_place
from tests.support.analysing import analyse

MOST_TICKS = 400
CONDITIONS = ["", "", "{0} > 1", "{0} % 3 == 1 || {0} * 2 + 1 <= 0", "0 - {0} < 0 && {0} != 2"]
SEEDS = range(int(os.environ.get("ELLKIT_SEEDS", "6")))


class Trial:
    def __init__(self, language, text, seed, folder):
        self.analysis, self.folder, self.chance = analyse(language, text), folder, random.Random(seed)
        chance = self.chance
        ticks = chance.sample(range(1, 60), 2) if seed % 2 else []
        self.edits = {tick: self._edit(tick) for tick in ticks}
        pace = Pace(slice_statements=chance.choice([15, 90, 5000]), snapshot_seconds=0)
        self.debugger, self.terminal = debugger_for(self.analysis, folder, pace)
        for tick in [*sorted(ticks), MOST_TICKS]:
            while self.debugger.machine.tick < tick and not finish(self.debugger._slice(tick)):
                pass
            if self.debugger.machine.tick == tick and not self.debugger.fault and tick in ticks:
                self.edits[tick](self.debugger)
        self.questions = Questions(self.debugger, chance.choice([0, 0, 2]), chance.choice([7, 60, 5000]))
        self.naive = self.run_naively()

    @staticmethod
    def _edit(tick):
        return lambda debugger: debugger.machine.finished or edit(debugger, random.Random(tick))

    def run_naively(self, **options):
        return NaiveRun(self.analysis, self.folder, MOST_TICKS, self.edits, **options)

    def wander(self):
        finish(self.debugger.seek(self.chance.randint(0, self.debugger.history.latest)))

    def ask(self, work):
        """The present must be as it was, and no effect repeated."""
        before = self._present()
        found = answer(self.questions, work, self.chance)
        assert self._present() == before
        return found

    def listed(self, question):
        """The whole list. Some of its pages are asked for too, before and after."""
        start, count = self.chance.randrange(12), self.chance.randrange(1, 9)
        early = self.ask(question(start, count))
        total, events = self.ask(question(0, 10_000))
        assert (total, early) == (len(events), (total, events[start : start + count]))
        start = self.chance.randint(0, total)
        assert self.ask(question(start, count)) == (total, events[start : start + count])
        return events

    def _present(self):
        debugger, terminal = self.debugger, self.terminal
        outside = len(terminal.written), len(terminal.effects), debugger.world.bookmark
        return debugger.machine.tick, debugger.history.latest, state(debugger), outside

    def check_output(self):
        events = self.listed(self.questions.output)
        assert [event.moment for event in events] == [moment for moment, _ in self.naive.output]
        texts = [text for _, text in self.naive.output]
        printed = decode(encode("".join(texts)))
        if printed.isascii():
            assert [event.details["text"] for event in events] == texts
        for index in self.chance.sample(range(len(events)), min(3, len(events))):
            offset = len("".join(texts[:index]))
            assert events[index].details["offset"] == offset
            assert self.ask(self.questions.output_index(offset + len(texts[index]) - 1)) == index

    def check_counts(self):
        statements = defaultdict(int)
        for pc, instruction in enumerate(self.debugger.machine.program.instructions):
            if instruction.stop and instruction.location.source is self.analysis.main.source:
                statements[line_of(instruction.location), instruction.location.span.start] += (
                    self.naive.counts[pc]
                )
        expected = {}
        for (line, _), count in statements.items():
            expected[line] = max(count, expected.get(line, 0))
        found = self.ask(self.questions.counts(self.analysis.main.source))
        assert {line_of(location): count for location, count in found} == expected

    def check_calls(self, parent, levels=3):
        events = self.listed(lambda start, count: self.questions.calls(parent.moment, start, count))
        found = [(e.moment, e.details["name"], e.details["statements"], e.details["calls"]) for e in events]
        assert found == [(c.moment, c.name, c.statements, len(c.children)) for c in parent.children]
        for event, call in zip(events, parent.children, strict=True):
            assert event.details["arguments"] == [call.values[name] for name in event.details["parameters"]]
        for call in self.chance.sample(parent.children, min(2 * bool(levels), len(events))):
            self.check_calls(call, levels - 1)

    def check_trace(self):
        debugger, place = self.debugger, some_place(self.debugger, self.chance)
        if not place or debugger.fault or debugger.machine.finished:
            return
        pc, text = debugger.machine.pc, debugger.inspection.spelling(place)
        condition = (
            "" if isinstance(place.type, ContainerType) else self.chance.choice(CONDITIONS).format(text)
        )
        expected = []

        def look(run, moment):
            is_there = moment is None and run.debugger.machine.pc == pc
            if is_there and (
                not condition or shown(run.debugger, condition) != debugger.inspector.truth_names[0]
            ):
                expected.append((run.debugger.machine.tick, [shown(run.debugger, text)]))

        self.run_naively(look=look)
        site = Site(debugger.entry_at(debugger.depth).location, (pc,))
        events = self.listed(lambda start, count: self.questions.trace(site, [text], condition, start, count))
        assert [(event.moment, event.details["values"]) for event in events] == expected

    def check_writes_and_origin(self):
        debugger, place = self.debugger, some_place(self.debugger, self.chance)
        if not place:
            return
        events = self.listed(lambda start, count: self.questions.writes(place, start, count))
        target = target_of(debugger.inspection, debugger.inspector, place)
        values, changes = self._history_of(target)
        written = [(event.moment, event.details["value"]) for event in events]
        assert all(each in values for each in written)
        remaining = iter(written)
        assert all(change in remaining for change in changes)
        plain = Questions(debugger, 1 << 30)
        assert answer(plain, plain.writes(place, 0, 10_000)).events == events

        now, origin = debugger.machine.tick, self.ask(self.questions.origin(place))
        past = [event for event in events if event.tick - ("edited" in event.details) <= now]
        if past and not (debugger.inspector.result and past[-1].pc in self.questions.replay.layout.late):
            assert (origin.moment, origin.value) == (past[-1].moment, past[-1].details["value"])
        assert bool(origin) == bool(past) or target.depth
        if origin and not isinstance(place.type, ContainerType):
            assert origin.value == show_value(debugger.inspector, place.type, debugger.inspection.read(place))
        self._follow(origin)

    def _follow(self, origin):
        for _ in range(4):
            if not (origin and origin.inputs):
                return
            finish(self.debugger.history.seek(origin.moment))
            self.debugger.fault = None
            assert self.debugger.entry_at(self.debugger.depth).location == origin.location
            assert [shown(self.debugger, text) for text, _ in origin.inputs] == [v for _, v in origin.inputs]
            place = place_of(self.debugger, self.chance.choice(origin.inputs).expression)
            origin = self.ask(self.questions.origin(place))

    def _history_of(self, target):
        """The value after each instruction while the target's call lasts, and those that are new."""
        now, owners = self.debugger.machine.tick - bool(self.debugger.fault), []
        seen = []

        def look(run, moment):
            debugger = run.debugger
            if debugger.depth >= target.depth:
                owner = run.stack[target.depth]
                value = target.route(target.root(debugger.inspection))[-1]
                text = None if value is None else show_value(debugger.inspector, target.type, value)
                seen.append((owner, moment, text, _held(value)))
                if debugger.machine.tick <= now:
                    owners.append(owner)

        self.run_naively(look=look)
        own = [rest for owner, *rest in seen if owner is owners[-1]]
        changes = [(moment, text) for (*_, old), (moment, text, new) in pairwise(own) if text and new != old]
        return {(moment, text) for moment, text, _ in own}, changes


def _held(value):
    """All that is in a value, less the keys that a map gains by merely being read."""
    if isinstance(value, dict):
        return {key: held for key, each in value.items() if (held := _held(each))}
    if isinstance(value, list):
        return list(map(_held, value))
    return bytes(value[:4096]) if isinstance(value, bytearray) else "nan" if value != value else value


def examine(language, text, seed, folder):
    trial = Trial(language, text, seed, folder)
    trial.wander()
    trial.check_output()
    trial.check_counts()
    trial.check_calls(trial.naive.main)
    for _ in range(4):
        trial.wander()
        trial.check_trace()
        trial.check_writes_and_origin()
    trial.debugger.world.close()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("language", languages())
def test_generated_programs(language, seed, tmp_path):
    generator = importlib.import_module(f"tests.conformance.generators.{languages()[language].folder}")
    examine(language, generator.program(random.Random(seed)), seed, tmp_path)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
@pytest.mark.parametrize("language", languages())
def test_loops_that_print(language, seed, tmp_path):
    examine(language, LOOPS[language].format(n=25), seed, tmp_path)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
@pytest.mark.parametrize("language", languages())
def test_calls_and_containers(language, seed, tmp_path):
    examine(language, CALLING[language], seed, tmp_path)
