import pytest

from tests.dap.client import Tester


@pytest.fixture
def dap(tmp_path):
    tester = Tester(tmp_path)
    yield tester
    assert tester.finish() == (0, "")
