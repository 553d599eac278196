import pytest

from ellkit_grammar.project.reporting import reported_problems
from ellkit_grammar.project.settings import Settings, read_settings
from ellkit_grammar.project.workspace import Workspace
from tests.support.analysing import analyse
from tests.support.cases import write_files

UNUSED = "<func><name>{}</name><body></body></func>"


def read(folder, text):
    write_files(folder, {"ellkit.toml": text})
    return read_settings(str(folder / "ellkit.toml"))


def shown(language, text, settings=None):
    file = analyse(language, text).main
    return [file.source[problem.span] for problem in reported_problems([file], settings or Settings())]


@pytest.mark.parametrize(("value", "indent"), [("2", "  "), ('"tab"', "\t")])
def test_good_settings(tmp_path, value, indent):
    settings = read(tmp_path, f'\ufeffdisable = ["unused-name"]\r\nindent = {value}')
    assert (settings.disabled, settings.indent, settings.problems) == ({"unused-name"}, indent, ())


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("indent = 2\nindent 3", 1, "not valid TOML"),
        ("disable = [\n", 0, "not valid TOML"),
        ("a = " + "[" * 100_000, 0, "not valid TOML"),
        ("indent = " + "9" * 5000, 0, "not valid TOML"),
        ("# indent\nindent = true", 1, "from 1 to 16"),
        ("indent = 0", 0, "from 1 to 16"),
        ('disable = "unused-name"', 0, "a list of codes"),
        ('disable = [\n"unused-nam"]', 1, "did you mean `unused-name`?"),
        ('disable = ["syntax"]', 0, "errors cannot be turned off"),
        ("\nindnet = 2", 1, "no setting `indnet`"),
        ("\0", 0, "binary"),
    ],
    ids=range(11),
)
def test_a_bad_setting_is_explained_and_keeps_its_default(tmp_path, text, line, words):
    settings = read(tmp_path, text)
    (problem,) = settings.problems
    assert words in f"{problem.message} {problem.help}"
    assert (settings.source.line_of(problem.span.start), settings.indent) == (line, None)


def test_the_nearest_file_alone_applies(tmp_path):
    write_files(tmp_path, {"ellkit.toml": 'disable = ["unused-name"]', "a/ellkit.toml": "indent = 2"})
    workspace = Workspace()
    assert workspace.settings(str(tmp_path / "a/b/x.l"))[:2] == (frozenset(), "  ")
    assert workspace.settings(str(tmp_path / "c/x.l"))[:2] == ({"unused-name"}, None)


def test_errors_cannot_be_turned_off():
    text = ";; ellkit: ignore-file unknown-name\nlet | spare | 1;\ngoto | nowhere;"
    assert shown("rlc", text, Settings(frozenset({"unknown-name", "unused-name"}))) == ["nowhere"]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("rlc", "let | a | 1; ;; ellkit: ignore unused-name\nlet | b | 1;"),
        ("rlc", ";; ellkit: ignore endless-loop, unused-name as planned\rlet | a | 1;\rlet | b | 1;"),
        ("rlc", ";; ellkit: ignore unused-name\n;; ellkit: ignore endless-loop\nlet | a | 1;\nlet | b | 1;"),
        ("rlc", "let | b | 1; ;; ellkit: ignore endless-loop"),
        ("ldpl", "DATA:\n  # ellkit: ignore unused-name\r\n  a IS TEXT\n  b IS TEXT\nPROCEDURE:"),
        ("ldpl", 'DATA:\nb IS TEXT\nPROCEDURE:\nDISPLAY "# ellkit: ignore-file unused-name"'),
        ("lcl", "/* why\n ellkit: ignore unused-name\n*/\nfn a do end\nfn b do end\n1 ."),
        (
            "l-xml",
            f"<root>\n<!--ellkit: ignore unused-name-->\n{UNUSED.format('a')}\n{UNUSED.format('b')}</root>",
        ),
    ],
)
def test_a_comment_turns_a_code_off_for_one_line(language, text):
    assert shown(language, text) == ["b"]


def test_a_comment_turns_a_code_off_for_the_file():
    assert shown("rlc", "let | a | 1;\nlet | b | 1;\n;; ellkit: ignore-file unused-name") == []


def test_lines_may_end_in_cr_alone(tmp_path):
    settings = read(tmp_path, '# ours\rdisable = ["unused-name"]\rindent = 2\r')
    assert (settings.disabled, settings.indent, settings.problems) == ({"unused-name"}, "  ", ())


def test_a_character_that_only_looks_right_is_named(tmp_path):
    (problem,) = read(tmp_path, "indent\xa0= 2").problems
    assert problem.message.endswith("U+00A0 no-break space")
