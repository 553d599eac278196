import sys

import pytest

from ellkit_dap.transport.postponing import postponed


@pytest.fixture
def package(tmp_path, monkeypatch):
    (tmp_path / "outer").mkdir()
    (tmp_path / "outer" / "__init__.py").touch()
    (tmp_path / "outer" / "part.py").write_text("ANSWER = 7")
    monkeypatch.syspath_prepend(tmp_path)
    yield
    del sys.modules["outer"], sys.modules["outer.part"]


def test_the_module_is_imported_on_first_use_and_later_imports_are_real(package):
    with postponed("outer.part"):
        from outer import part
    assert "outer.part" not in sys.modules
    from outer import part as later

    assert (part.ANSWER, later) == (7, sys.modules["outer.part"])


def test_use_within_the_context_leaves_the_real_module_in_place(package):
    with postponed("outer.part"):
        from outer import part

        assert part.ANSWER == 7
    assert sys.modules["outer"].part is sys.modules["outer.part"]
