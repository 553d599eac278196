import subprocess
import sys
import zipfile

from tests.support.cases import CASES, ROOT


def test_the_wheel_alone_runs_every_language(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    [wheel] = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "installed")
        packed = {name.rpartition("/")[2] for name in archive.namelist()}
    assert {path.name for path in ROOT.glob("*/ellkit*/**/*.lark")} <= packed
    # The folder comes first on the path, ahead of the checkout's editable install.
    for case in {
        case.language: case for case in CASES if case.stdout and not (case.error or case.stdin)
    }.values():
        command = [sys.executable, "-m", "ellkit", "run", case.write(tmp_path / "installed")]
        done = subprocess.run(command, cwd=tmp_path / "installed", capture_output=True, check=True)
        assert done.stdout.decode() == case.stdout
    command = [sys.executable, "-m", "ellkit", "explain", "unknown-name"]
    done = subprocess.run(command, cwd=tmp_path / "installed", capture_output=True, check=True)
    assert b"unknown-name in RLC" in done.stdout
