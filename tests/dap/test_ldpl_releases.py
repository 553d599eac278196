PROGRAM = """\
DATA:
n IS NUMBER
PROCEDURE:
STORE 4294967296 IN n
IN n SOLVE n * n
IN n SOLVE 7 / 2 + 0.123456789
EXIT
"""


def test_a_launch_with_a_release_shows_its_numbers_forwards_and_backwards(dap):
    dap.start("main.ldpl", PROGRAM, at=[7], release="5.1")
    assert dap.value("n") == "3.12346"
    assert dap.lines_after("stepBack") == [6]
    assert dap.value("n") == "18446744073709551616"
    assert dap.value("n + 1") == "18446744073709551617"
