import os

import pytest

from tests.support.cases import CASES, analyse_path


@pytest.mark.parametrize("case", CASES, ids=str)
def test_errors_are_found_where_expected_and_nowhere_else(case, tmp_path):
    analysis = analyse_path(case.language, case.write(tmp_path))
    found = [
        (os.path.relpath(source.path, tmp_path), source.line_of(problem.span.start) + 1)
        for source, problem in analysis.errors()
    ]
    assert found == ([(case.error_file or case.main, case.error_line)] if case.error == "static" else [])
