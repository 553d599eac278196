import statistics
import subprocess
import time
from itertools import pairwise
from pathlib import Path

from ellkit_grammar.language import languages

LANGUAGES = [languages()[name] for name in ("rlc", "ldpl", "lcl", "l-xml", "l")]


def seconds(action):
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def median_seconds(action, times):
    return statistics.median(seconds(action) for _ in range(times))


def medians(samples):
    """The median of each figure over several dicts of figures."""
    return {name: statistics.median(sample[name] for sample in samples) for name in samples[0]}


def in_turns(measurements, rounds):
    """The median of the first, and each later one by its median ratio to the one just before it.

    A shared machine changes its speed from second to second, which spoils a ratio of two medians.
    """
    samples = [{name: measure() for name, measure in measurements.items()} for _ in range(rounds)]
    figures = medians(samples)
    for before, name in pairwise(measurements):
        figures[name] = figures[before] * statistics.median(each[name] / each[before] for each in samples)
    return figures


def resident_megabytes(process):
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(process.pid)])) / 1024


def cpu_seconds(process):
    """What a running process has used so far. Only Linux tells that finely; elsewhere the clock stands in."""
    threads = list(Path(f"/proc/{process.pid}/task").glob("*/schedstat"))
    return sum(int(each.read_text().split()[0]) for each in threads) / 1e9 if threads else time.perf_counter()


def duration(time_):
    return (
        f"{time_:.2f} s"
        if time_ >= 1
        else f"{time_ * 1000:.0f} ms"
        if time_ >= 0.01
        else f"{time_ * 1000:.1f} ms"
    )


def against(time_, peer, goal):
    """A time with its ratio to the peer's, flagged if that is above the goal."""
    ratio = time_ / peer
    shown = f"1/{1 / ratio:.0f}" if ratio < 0.2 else f"{ratio:.2f}"
    return f"{duration(time_)} ({shown}{'' if ratio <= goal else ', **missed**'})"


def table(title, header, rows):
    print(f"\n{title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
