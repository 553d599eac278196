import sys

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.kit.declaration import DeclaredLanguage
from ellkit_grammar.text import Source
from tests.support.cases import write_files

ANALYSIS = """
from types import SimpleNamespace
def analyse(main, loader): return [SimpleNamespace(source=main, may_have_errors="!" in main.text)]
"""


@pytest.fixture
def analyse(tmp_path, monkeypatch):
    package = tmp_path.name
    monkeypatch.syspath_prepend(tmp_path)

    def analyse(text, modules):
        write_files(tmp_path / package, {"analysis.py": ANALYSIS, **modules})
        language = DeclaredLanguage(package, id="toy", name="Toy", extensions=(".toy",))
        return language.analyse(Source("a.toy", text), Loader()).main

    yield analyse
    for name in [name for name in sys.modules if name.startswith(package)]:
        del sys.modules[name]


def test_a_job_that_is_left_out_finds_nothing(analyse):
    file = analyse("!", {"ide/hints.py": "def lenses(model): return [model.source.text]"})
    assert (file.lenses(), file.errors(), file.blocks(), file.signature(offset=0)) == (["!"], (), (), None)


def test_a_failing_import_inside_a_job_is_not_taken_for_a_missing_job(analyse):
    file = analyse("", {"ide/hints.py": "import no_such_module"})
    with pytest.raises(ModuleNotFoundError, match="no_such_module"):
        file.lenses()


def test_the_wording_of_errors_is_imported_only_for_a_file_that_may_have_some(analyse):
    assert analyse("", {"diagnostics/errors.py": "raise ImportWarning"}).errors() == ()
    with pytest.raises(ImportWarning):
        analyse("!", {}).errors()
