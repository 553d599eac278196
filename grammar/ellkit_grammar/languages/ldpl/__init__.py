"""LDPL: the Standard and releases 1 to 5 of its compiler, as one language."""

from ellkit_grammar.kit.declaration import DeclaredLanguage

LANGUAGE = DeclaredLanguage(
    __name__,
    id="ldpl",
    name="LDPL",
    extensions=(".ldpl", ".lsc"),
    line_comment="#",
    completion_triggers=':"/',
    has_imports=True,
    releases=("standard", "3.0.5", "4.4", "5.1"),
)
