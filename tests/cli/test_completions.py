import re

import pytest

from ellkit.completions import completions
from ellkit_grammar.language import languages
from tests.support.cases import ROOT


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("c", "check completions"),
        ("--v", "--version"),
        ("check --f", "--fix --format"),
        ("check --fix --format ", "github json text"),
        ("check --format = j", "json"),
        ("check --format json ", ""),
        ("run --language l", "l l-xml lcl ldpl"),
        ("run --release ", "3.0.5 4.4 5.1 standard"),
        ("run --seed 3 --rec", "--record"),
        ("run --record ", ""),
        ("run a.ldpl --", ""),
        ("explain unknown-n", "unknown-name"),
        ("completions ", "bash fish zsh"),
        ("completions --w", ""),
        ("nonsense -", ""),
    ],
)
def test_what_is_offered(typed, offered, capsys):
    assert completions("bash", typed.split(" ")) == 0
    assert capsys.readouterr().out.split() == offered.split()


def test_the_hooks_take_every_extension():
    patterns = re.findall(r"files: (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text())
    extensions = {extension for language in languages().values() for extension in language.extensions}
    assert [{end for end in extensions if re.search(each, f"a{end}")} for each in patterns] == [
        extensions
    ] * 2
