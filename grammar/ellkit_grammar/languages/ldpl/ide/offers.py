"""Narrows the vocabulary to a chosen release, and words its help as that release behaves."""

import re
from functools import cache

from ellkit_grammar.languages.ldpl.differences import BEHAVIOURS, accepts
from ellkit_grammar.languages.ldpl.forms import (
    CONSTANTS,
    FORMS,
    PREDECLARED,
    SIGNS,
    LineForm,
)
from ellkit_grammar.languages.ldpl.releases import Release
from ellkit_grammar.languages.ldpl.vocabulary import entry_of
from ellkit_grammar.vocabulary import Entry

#: The feature that each word needs, if it is no statement form.
_FEATURES = {
    **dict.fromkeys(("INCLUDE", "EXTENSION", "FLAG"), "include"),
    "USING PACKAGE": "package",
    **dict.fromkeys(("PARAMETERS:", "LOCAL DATA:"), "sub-sections"),
    **dict.fromkeys(("SUB", "END SUB"), "short-sub"),
    "END SUB-PROCEDURE": "closing-end",
    "EXTERNAL": "external",
    **dict.fromkeys(("LIST", "LIST OF", "LIST OF NUMBER", "LIST OF TEXT"), "list"),
    **dict.fromkeys(("MAP", "MAP OF", "MAP OF NUMBER", "MAP OF TEXT"), "map"),
    **dict.fromkeys(("AND", "OR"), "compound"),
    **dict.fromkeys(("IN", "NOT IN"), "membership"),
    **dict.fromkeys(SIGNS, "sign"),
    "%": "percent",
    **{name: "lf" if name == "LF" else "control-constant" for name in CONSTANTS if name != "CRLF"},
    **{name: name for name in PREDECLARED},
}
_FORMS = {entry_of(form): form for form in FORMS}


def has_word(release: Release | None, label: str) -> bool:
    return not release or label not in _FEATURES or accepts(release, _FEATURES[label])


def _can_build(release: Release, form: LineForm) -> bool:
    feature = form.feature()
    return bool(form.releases & release.bit) and (not feature or accepts(release, feature))


@cache
def forms_in(release: Release | None) -> dict[LineForm, bool]:
    """The forms that a release can build, each with whether completion offers it.

    A rare spelling is offered where it is the only one.
    """
    forms = [form for form in FORMS if not release or _can_build(release, form)]
    common = {form.action for form in forms if not form.is_rare}
    return {form: not form.is_rare or bool(release and form.action not in common) for form in forms}


def entry_in(release: Release | None, entry: Entry | None) -> Entry | None:
    """None for what the release lacks."""
    if not (release and entry):
        return entry
    form = _FORMS.get(entry)
    if not (form in forms_in(release) if form else has_word(release, entry.label)):
        return None
    if entry.category == "statement" and not form and entry.label != "END QUOTE":
        return entry  # the program created it
    described = (
        each for each in BEHAVIOURS if release.name in each.ways and entry.label.startswith(each.about)
    )
    help = next((each.ways[release.name][1] for each in described), re.sub(r" Also `.*", "", entry.help))
    if not accepts(release, "sub-sections"):
        help = re.sub(" It may have PARAMETERS.*", "", help)
    snippet, example = entry.snippet, entry.example
    if not release.is_compiler:
        snippet, example = (
            text.replace("END IF", "END-IF").replace("END SUB-PROCEDURE", "RETURN")
            for text in (snippet, example)
        )
    return entry._replace(help=help, snippet=snippet, example=example)
