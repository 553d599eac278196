import os
import platform
import random
import shutil
import subprocess

import pytest

from ellkit.build import build
from ellkit.loading import Misuse
from tests.conformance.generators.lcl import program
from tests.support.analysing import analyse
from tests.support.cases import CASES, ROOT
from tests.support.running import run_analysis

pytestmark = pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64") or not shutil.which("ld"),
    reason="native code needs x86-64 Linux with binutils",
)


def saved(folder, text, name="main.lcl"):
    (folder / name).write_bytes(text.encode())
    return str(folder / name)


def run_natively(path, folder):
    assert build(str(path), str(folder / "out"), None) == 0
    return subprocess.run([folder / "out"], capture_output=True, encoding="utf-8", timeout=60)


def assert_same_as_interpreter(text, folder):
    path = saved(folder, text)
    done, expected = run_natively(path, folder), run_analysis(analyse("lcl", text))
    assert (done.stdout, done.returncode) == (expected.stdout, int(bool(expected.error)))
    if expected.error:
        assert done.stderr.startswith(f"{path}:{expected.error_line}:")
        assert done.stderr.endswith(f": error: {expected.error}\n")
    else:
        assert done.stderr == ""


@pytest.mark.parametrize("case", [case for case in CASES if case.language == "lcl"], ids=str)
def test_case(case, tmp_path, capsys):
    path = case.write(tmp_path)
    if case.error == "static":
        assert build(str(path), None, "asm") == 1
        assert capsys.readouterr().err.startswith(f"{path}:{case.error_line}:")
        assert os.listdir(tmp_path) == [case.main]
    else:
        done = run_natively(path, tmp_path)
        assert (done.stdout, done.returncode) == (case.stdout, int(bool(case.error)))
        assert done.stderr.startswith(f"{path}:{case.error_line}:") if case.error else done.stderr == ""


@pytest.mark.parametrize("seed", range(40))
def test_generated_program(seed, tmp_path):
    assert_same_as_interpreter(program(random.Random(seed)), tmp_path)


@pytest.mark.parametrize(
    "path",
    [*ROOT.glob("examples/lcl/*.lcl"), *ROOT.glob("tests/benchmarks/programs/lcl/*.lcl")],
    ids=lambda path: path.name,
)
def test_example(path, tmp_path):
    assert run_natively(path, tmp_path).stdout == path.with_suffix(".out").read_text()


@pytest.mark.parametrize(
    "text",
    [
        "1 .\nwhile 1 do\n 1 1 1 1 1 1 1\nend",
        "fn pile do 0 while dup 1000000 < do dup 1 + end . end\n0 while dup 1000000 < do dup 1 + end pile .",
        "1 2 rot",
        "fn f a b do end 1 f",
        "inline copy do dup end fn f do copy end 1 f",
        "-9223372036854775808 !",
        "mem 1 - 5 @",
        "0 while dup 30000 < do dup . 1 + end",
        "".join(["fn f do 1 end\n", "fn f do f 1 + end\n" * 300, "f ."]),
    ],
    ids=lambda text: text[:30],
)
def test_corner(text, tmp_path):
    assert_same_as_interpreter(text, tmp_path)


def test_inlines_of_inlines_stay_small(tmp_path):
    path = saved(tmp_path, "inline a do 1 end\n" + "inline a do a a end\n" * 100 + "a")
    done = run_natively(path, tmp_path)
    assert done.stderr.startswith(f"{path}:1:13: error: the stack cannot hold more than")
    assert (tmp_path / "out").stat().st_size < 50_000


def test_names_and_paths_stay_data(tmp_path):
    path = saved(tmp_path, 'fn a"\\;.err# x do end a"\\;.err#', '-é "\\ \n.err.lcl')
    assert run_natively(path, tmp_path).stderr.startswith(f'{path}:1:23: error: `a"\\;.err#` needs 1 value')


def test_output_is_named_after_the_source_and_assembly_is_kept_on_request(tmp_path):
    path = saved(tmp_path, "1 .")
    assert build(path, None, None) == 0
    assert sorted(os.listdir(tmp_path)) == ["main", "main.lcl"]
    assert build(path, None, "asm") == 0
    assert "_start:" in (tmp_path / "main.s").read_text()


@pytest.mark.parametrize(
    ("name", "output"), [("plain", None), ("main.lcl", "main.lcl"), ("main.s", None), ("main.lcl", "link")]
)
def test_source_is_never_overwritten(name, output, tmp_path):
    path = saved(tmp_path, "1 .", name)
    (tmp_path / "link").symlink_to(path)
    with pytest.raises(Misuse, match="would overwrite the source"):
        build(path, output and str(tmp_path / output), "asm")
    assert (tmp_path / name).read_text() == "1 ."


def test_other_languages_and_folders_are_refused(tmp_path):
    with pytest.raises(Misuse, match="not an LCL program"):
        build(saved(tmp_path, "", "main.rlc"), None, None)
    with pytest.raises(Misuse, match="not an ordinary file"):
        build(saved(tmp_path, ""), str(tmp_path), None)
    with pytest.raises(Misuse, match="names a folder"):
        build(saved(tmp_path, ""), f"{tmp_path}/new/", None)


def test_missing_folder_is_explained(tmp_path, capsys):
    assert build(saved(tmp_path, ""), str(tmp_path / "nowhere" / "out"), None) == 1
    assert "cannot write" in capsys.readouterr().err


def test_missing_tools_are_explained(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert build(saved(tmp_path, "1 ."), None, "asm") == 1
    assert "install the binutils package" in capsys.readouterr().err
    assert (tmp_path / "main.s").exists()


def test_another_platform_is_explained(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(platform, "machine", lambda: "aarch64")
    assert build(saved(tmp_path, "1 ."), None, None) == 1
    assert "needs x86-64 Linux, and this is aarch64" in capsys.readouterr().err
