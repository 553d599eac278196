import os
from pathlib import Path

import pytest

# `make test-windows` sets it. Other runs need no Wine.
collect_ignore_glob = [] if "WINDOWS_PYTHON" in os.environ else ["test_*.py"]


def _drive(letter, root):
    link = Path(os.environ["WINEPREFIX"], "dosdevices", f"{letter}:")
    link.unlink(missing_ok=True)
    link.symlink_to(root)
    return root


@pytest.fixture(scope="session")
def drives(tmp_path_factory):
    return {letter: _drive(letter, tmp_path_factory.mktemp(letter)) for letter in "pq"}


@pytest.fixture
def here(drives, tmp_path, monkeypatch):
    """The working folder, on drive P, with a name such as users' folders have."""
    folder = drives["p"] / f"Zoë & Юля {tmp_path.name}"
    folder.mkdir()
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def elsewhere(drives, tmp_path):
    """A folder on drive Q."""
    (folder := drives["q"] / tmp_path.name).mkdir()
    return folder
