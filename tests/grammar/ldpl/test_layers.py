"""The modules of the LDPL folder import only from their own layer and those below it."""

import re
from pathlib import Path

import pytest

from ellkit_grammar.languages import ldpl

FOLDER = Path(ldpl.__file__).parent
LAYERS = [
    {"__init__", "codes", "conversions", "datatypes", "forms", "operand_kinds", "releases", "vocabulary"},
    {"syntax"},
    {"binder", "bodies", "created_statements", "imports", "scopes"},
    {"model"},
    {"diagnostics"},
    {"ide"},
    {"analysis"},
]
HEIGHTS = {name: height for height, names in enumerate(LAYERS) for name in names}


@pytest.mark.parametrize("module", sorted(str(path.relative_to(FOLDER)) for path in FOLDER.rglob("*.py")))
def test_a_module_imports_nothing_above_it(module):
    own = HEIGHTS[Path(module).with_suffix("").parts[0]]
    imported = re.findall(r"languages\.ldpl(?:\.| import )(\w+)", (FOLDER / module).read_text("utf-8"))
    assert [name for name in imported if HEIGHTS[name] > own] == []
