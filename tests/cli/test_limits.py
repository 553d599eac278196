"""What docs/limits.md promises, under a memory cap of 2 GB."""

import os
import resource

import pytest

from ellkit_grammar.kit.limits import MAX_IMPORT_DEPTH, MAX_NESTING, MAX_PROBLEMS_PER_FILE, MAX_SOURCE_BYTES
from tests.support.cases import write_files
from tests.support.command import ellkit

ONE = "<value><int>1</int></value>"
PUT_ONE = f"<var><name>s</name>{ONE}</var><exec>puts</exec>"
NESTED = {
    "if.ldpl": lambda n: "PROCEDURE:\n" + "IF 1 = 1 THEN\n" * n + "PRINT 1\n" + "END IF\n" * n,
    "loop.ldpl": lambda n: "PROCEDURE:\n" + "FOREVER DO\n" * n + "PRINT 1\n" + "BREAK\nREPEAT\n" * n,
    "solve.ldpl": lambda n: f"DATA:\nx IS NUMBER\nPROCEDURE:\nIN x SOLVE {'(x + ' * n}1{')' * n}\nPRINT x",
    "condition.ldpl": lambda n: (
        f"PROCEDURE:\nIF {'( 1 = 2 OR ( 1 = 1 AND ' * (n // 2)}1 = 1{' )' * n} THEN\nPRINT 1\nEND IF"
    ),
    "if.lcl": lambda n: "1 if " * n + "1 ." + " end" * n,
    "while.lcl": lambda n: "1 while do " * n + "1 ." + " 0 end" * n,
    "if.l": lambda n: (
        'outputFile := "str.out"\n' + "if True then { " * n + "write 1" + " } else { skip }" * n
    ),
    "parentheses.l": lambda n: f'outputFile := "str.out" x := 0\nwrite {"(x + " * n}1{")" * n}',
    "xml-if.l": lambda n: (
        "<root>" + f"<if><eq>{ONE}{ONE}</eq><body>" * n + PUT_ONE + "</body></if>" * n + "</root>"
    ),
    "xml-loop.l": lambda n: "<root>" + "<loop>" * n + PUT_ONE + "<exec>break</exec></loop>" * n + "</root>",
}
ENDLESS_RECURSION = {
    "a.rlc": "tag | a;\ngoto | a.push;",
    "a.ldpl": "PROCEDURE:\nSUB a\nCALL a\nEND SUB\nCALL a",
    "a.l": "f n <- { 1 + f(n) }\nf(1)",
    "xml.l": "<root><func><name>f</name><body><exec>f</exec></body></func><exec>f</exec></root>",
}
DOUBLING = {
    "a.ldpl": 'DATA:\nt IS TEXT\nPROCEDURE:\nFOREVER DO\nIN t JOIN t t "x"\nREPEAT',
    "a.l": 't := "x"\n\n\n\nwhile True do { t := t + t }',
}


def capped(*arguments, cwd):
    return ellkit(
        *arguments, cwd=cwd, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30,) * 2)
    )


@pytest.mark.parametrize("name", NESTED)
def test_200_levels_run_and_far_more_are_refused_once(name, tmp_path):
    write_files(tmp_path, {name: NESTED[name](200), f"deep/{name}": NESTED[name](MAX_NESTING * 40)})
    done = capped("run", name, cwd=tmp_path)
    assert (done.status, float(done.stdout)) == (0, 1)
    done = capped("run", f"deep/{name}", cwd=tmp_path)
    assert (done.status, done.stderr.count(": error: "), "[too-deep]" in done.stderr) == (1, 1, True)


@pytest.mark.parametrize("name", ENDLESS_RECURSION)
def test_endless_recursion_is_a_runtime_error_with_a_short_stack(name, tmp_path):
    write_files(tmp_path, {name: ENDLESS_RECURSION[name]})
    done = capped("run", name, cwd=tmp_path)
    assert (done.status, "more calls" in done.stderr, done.stderr.count("\n") < 30) == (1, True, True)


@pytest.mark.parametrize("name", DOUBLING)
def test_out_of_memory_is_a_runtime_error(name, tmp_path):
    write_files(tmp_path, {name: DOUBLING[name]})
    done = capped("run", name, cwd=tmp_path)
    assert (done.status, done.stderr.startswith(f"{name}:5:"), "out of memory" in done.stderr) == (
        1,
        True,
        True,
    )


@pytest.mark.parametrize("command", ["run", "check", "fmt"])
@pytest.mark.parametrize(
    ("content", "reason"),
    [(b"\x7fELF\0\0\1", "binary"), (b" " * (MAX_SOURCE_BYTES + 1), "16 MB")],
    ids=["binary", "huge"],
)
def test_unusable_files_are_refused_by_name(command, content, reason, tmp_path):
    (tmp_path / "a.rlc").write_bytes(content)
    done = capped(command, "a.rlc", cwd=tmp_path)
    assert (done.status, "a.rlc" in done.stdout + done.stderr, reason in done.stdout + done.stderr) == (
        1,
        True,
        True,
    )


@pytest.mark.parametrize("importer", ["a.rlc", "a.ldpl"])
@pytest.mark.parametrize("make", [os.mkdir, os.mkfifo, lambda path: os.symlink("/dev/zero", path)])
def test_an_import_of_a_folder_pipe_or_device_is_refused(importer, make, tmp_path):
    write_files(tmp_path, {"a.rlc": "import | x;", "a.ldpl": 'INCLUDE "x.rlc"\nPROCEDURE:'})
    make(tmp_path / "x.rlc")
    done = capped("check", importer, cwd=tmp_path)
    assert (done.status, "not a source file" in done.stdout) == (1, True)


@pytest.mark.parametrize(
    ("extension", "line"), [("rlc", "import | f{}"), ("ldpl", 'INCLUDE "f{}.ldpl"\nPROCEDURE:')]
)
def test_imports_nest_up_to_the_limit(extension, line, tmp_path):
    last = MAX_IMPORT_DEPTH + 10
    write_files(tmp_path, {f"f{n}.{extension}": line.format(n + 1) * (n < last) for n in range(last + 1)})
    assert capped("run", f"f20.{extension}", cwd=tmp_path).status == 0
    done = capped("run", f"f0.{extension}", cwd=tmp_path)
    assert (done.status, str(MAX_IMPORT_DEPTH) in done.stderr) == (1, True)


def test_an_array_beyond_the_limit_is_an_error(tmp_path):
    write_files(tmp_path, {"a.rlc": "arr | a | 2000000000;"})
    assert capped("run", "a.rlc", cwd=tmp_path).stderr.startswith("a.rlc:1:")


def test_problems_are_capped(tmp_path):
    write_files(tmp_path, {"a.rlc": "".join(f"oops{n};\n" for n in range(5000))})
    assert capped("run", "a.rlc", cwd=tmp_path).stderr.count(": error: ") == MAX_PROBLEMS_PER_FILE
