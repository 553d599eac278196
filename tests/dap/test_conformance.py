"""Every conformance case under the adapter, continuing and stepping singly."""

import pytest

from tests.dap.client import Tester
from tests.support.cases import CASES

# The cases of deep recursion are stepped this far and then continued; tests/conformance steps them all.
MOST_STEPS = 400


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """One adapter serves all cases through `restart`, since starting a process takes longer than a case."""
    tester = Tester(tmp_path_factory.mktemp("adapter"))
    tester.start("first.lcl", "1 .")
    yield tester
    assert tester.finish() == (0, "")


@pytest.mark.parametrize("command", ["continue", "stepIn"])
@pytest.mark.parametrize("case", CASES, ids=str)
def test_case(shared, case, command, tmp_path):
    (tmp_path / "input").write_bytes(case.stdin.encode())
    options = {"program": str(case.write(tmp_path)), "stdinFile": "input", "stopOnEntry": True}
    place = f"{tmp_path / (case.error_file or case.main)}:{case.error_line}:"
    if case.error == "static":
        assert shared.refusal("restart", arguments=options).startswith(place)
        return
    shared.request("restart", arguments=options)
    shared.unclaimed.clear()
    shared.output.update(stdout="", stderr="")
    stop, steps, error_lines = shared.rest(), 0, []
    while "exitCode" not in stop:
        if stop["reason"] == "exception":
            error_lines.append(shared.line)
        stop, steps = shared.move(command if steps < MOST_STEPS else "continue"), steps + 1
    assert (shared.output["stdout"], stop["exitCode"]) == (case.stdout, 1 if case.error else 0)
    assert error_lines == ([case.error_line] if case.error else [])
    assert shared.output["stderr"].startswith(place) if case.error else shared.output["stderr"] == ""
    assert {name: (tmp_path / name).read_bytes().decode() for name in case.written} == case.written
