"""These tests use other people's tools. `make test-integration` installs them and builds the packages."""

import os
import sys

import pytest


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home folder, with this checkout's `ellkit` on the PATH."""
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"])
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    return tmp_path
