"""`make generate`: writes what follows from the languages' declarations, vocabularies and pages of codes.

That is the editors' tables and keyword lists, the manual's reference tables, and the index of codes.
With --check it writes nothing, and fails if a file is out of date.
"""

import argparse
import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ellkit_grammar.explanations import GENERAL, Explanation, all_explanations
from ellkit_grammar.language import Language, languages
from ellkit_grammar.languages.ldpl.differences import BEHAVIOURS, FEATURES
from ellkit_grammar.languages.ldpl.forms import FORMS
from ellkit_grammar.languages.ldpl.releases import Release, releases
from ellkit_grammar.vocabulary import Category, Entry
from scripts import editor_tables
from scripts.editor_tables import WRITTEN_BY, as_json

ROOT = Path(__file__).resolve().parents[1]


class Colour(NamedTuple):
    heading: str
    textmate_scope: str
    vim_group: str


COLOURS: dict[Category, Colour] = {
    "declaration": Colour("Declarations", "storage.type", "Define"),
    "type": Colour("Types", "support.type", "Type"),
    "control": Colour("Control flow", "keyword.control", "Conditional"),
    "statement": Colour("Statements", "keyword.other", "Keyword"),
    "operator": Colour("Operators", "keyword.operator.wordlike", "Operator"),
    "constant": Colour("Constants", "constant.language", "Constant"),
}


class Context(NamedTuple):
    """Where a word counts as a keyword, in each editor's patterns. WORDS stands for the list."""

    textmate: str
    vim: str


WHOLE_WORDS = Context(r"(?<!\w)(WORDS)(?!\w)", r"\<\%(WORDS\)\>")
CONTEXTS = {
    "rlc": Context(
        r"(?i)(?:^|(?<=;))\s*(WORDS)(?=\s*(?:[|;]|$))", r"\%(^\|;\@1<=\)\s*\zs\%(WORDS\)\ze\s*\%([|;]\|$\)"
    ),
    "ldpl": Context(r"(?i)(?<!\S)(WORDS)(?=:?(?:[\s#]|$))", r"\S\@1<!\%(WORDS\)\ze:\=\%([ \t#]\|$\)"),
    "lcl": Context(r"(WORDS)(?!\S)", r"\S\@1<!\%(WORDS\)\S\@!"),
    "l-xml": Context(r"\G(WORDS)(?![^\s/<>])", r"\%(<\/\=\)\@2<=\%(WORDS\)[^ \t/<>]\@!"),
    "l": Context(r"(WORDS)(?![\p{L}\p{N}])", r"\<\%(WORDS\)\>"),
}


def keywords(entries: Sequence[Entry]) -> dict[Category, list[str]]:
    """Each word under one category: the commonest among the entries that it opens, or else that it is in.

    Signs such as `<=` are left to the hand-written rules.
    """
    opens: defaultdict[str, Counter[Category]] = defaultdict(Counter)
    occurs: defaultdict[str, Counter[Category]] = defaultdict(Counter)
    for entry in entries:
        for index, word in enumerate(entry.words):
            occurs[word][entry.category] += 1
            if index == 0:
                opens[word][entry.category] += 1
    lists: dict[Category, list[str]] = {category: [] for category in COLOURS}
    for word in sorted(occurs):
        if word[0].isalpha():
            lists[(opens[word] or occurs[word]).most_common(1)[0][0]].append(word)
    return {category: words for category, words in lists.items() if words}


def textmate_grammar(language: Language, old: str) -> str:
    start = {"scopeName": f"source.{language.id}", "patterns": [{"include": "#vocabulary"}], "repository": {}}
    grammar = json.loads(old or as_json(start))
    grammar["repository"]["vocabulary"] = {
        "comment": WRITTEN_BY,
        "patterns": [
            {
                "match": CONTEXTS.get(language.id, WHOLE_WORDS).textmate.replace(
                    "WORDS", "|".join(map(re.escape, words))
                ),
                "captures": {"1": {"name": f"{COLOURS[category].textmate_scope}.{language.id}"}},
            }
            for category, words in keywords(language.vocabulary()).items()
        ],
    }
    return as_json(grammar)


def vim_syntax(language: Language, old: str) -> str:
    # `syntax keyword` cannot take words such as DISPLAY, which are options of its own.
    lines = [f'" {WRITTEN_BY}']
    for category, words in keywords(language.vocabulary()).items():
        group = language.id.replace("-", "") + category.title()
        choice = r"\|".join(re.sub(r"[\\/.*$^~\[]", r"\\\g<0>", word) for word in words)
        lines.append(
            f"syntax match {group} /{CONTEXTS.get(language.id, WHOLE_WORDS).vim.replace('WORDS', choice)}/"
        )
        lines.append(f"highlight default link {group} {COLOURS[category].vim_group}")
    old = old or f'" <vocabulary>\n" </vocabulary>\n\nlet b:current_syntax = "{language.id}"\n'
    return replace_between(old, '" <vocabulary>', '" </vocabulary>', lines)


def reference_page(language: Language, old: str) -> str:
    lines = []
    for category, colour in COLOURS.items():
        if entries := [entry for entry in language.vocabulary() if entry.category == category]:
            lines += ["", f"### {colour.heading}", "", "| Form | Meaning |", "| --- | --- |"]
            lines += [f"| {code_cell(entry.form)} | {prose_cell(entry.help)} |" for entry in entries]
    old = old or f"# {language.name}\n\n## Reference\n\n<!-- reference -->\n<!-- /reference -->\n"
    return replace_between(old, "<!-- reference -->", "<!-- /reference -->", [*lines, ""])


def releases_page(language: Language, old: str) -> str:
    """LDPL's releases side by side: what each computes, and what each accepts."""
    results = ["", "| Topic | Release | What it does |", "| --- | --- | --- |"]
    for behaviour in BEHAVIOURS:
        for position, way in enumerate(dict.fromkeys(behaviour.ways.values())):
            names = ", ".join(name for name, each in behaviour.ways.items() if each == way)
            results.append(f"| {behaviour.topic * (not position)} | {names} | {prose_cell(way[1])} |")
    bits = [Release(name).bit for name in language.releases]

    def table(heading: str, rows: Sequence[tuple[str, int]]) -> list[str]:
        lines = ["", f"| {heading} | {' | '.join(language.releases)} |", "| --- " * (len(bits) + 1) + "|"]
        for name, having in rows:
            lines.append(f"| {name} | {' | '.join('yes' if having & bit else '-' for bit in bits)} |")
        return lines

    forms = [
        (code_cell(" ".join(word or "…" for word in form.words)), form.releases)
        for form in FORMS
        if len({bool(form.releases & bit) for bit in bits}) > 1
    ]
    features = [(prose_cell(each.noun), releases(each.ranges)) for each in FEATURES.values()]
    old = replace_between(old, "<!-- results -->", "<!-- /results -->", [*results, ""])
    accepted = [*table("Statement", forms), *table("Feature", features), ""]
    return replace_between(old, "<!-- accepted -->", "<!-- /accepted -->", accepted)


def code_index(old: str) -> str:
    by_code: defaultdict[str, list[Explanation]] = defaultdict(list)
    for explanation in all_explanations():
        by_code[explanation.code].append(explanation)
    names = {GENERAL: "Any"} | {language.id: language.name for language in languages().values()}
    lines = ["", "| Code | Severity | Languages |", "| --- | --- | --- |"]
    for code, found in sorted(by_code.items()):
        severities = ", ".join(dict.fromkeys(each.severity for each in found))
        links = ", ".join(f"[{names[each.page]}]({each.page}.md#{code})" for each in found)
        lines.append(f"| `{code}` | {severities} | {links} |")
    return replace_between(old, "<!-- index -->", "<!-- /index -->", [*lines, ""])


def code_cell(text: str) -> str:
    text = " ".join(text.split()).replace("|", r"\|")
    return f"`` {text} ``" if "`" in text else f"`{text}`"


def prose_cell(text: str) -> str:
    """Help text for a table: its code spans are kept, and the rest is safe from being read as markup."""
    parts = " ".join(text.split()).split("`")
    parts[::2] = [re.sub(r"[\\<&*]", r"\\\g<0>", part) for part in parts[::2]]
    return "`".join(parts).replace("|", r"\|")


def replace_between(text: str, opener: str, closer: str, lines: Sequence[str]) -> str:
    before, _, rest = text.partition(opener + "\n")
    _, found, after = rest.partition(closer)
    if not found:
        raise ValueError(f"it needs the lines `{opener}` and `{closer}`")
    return before + "\n".join([opener, *lines, closer]) + after


def outdated(root: Path) -> Iterator[tuple[Path, str | Exception]]:
    """Each file that is not current, with its right text or the reason why it cannot be written."""
    renderers: dict[str, Callable[[str], str]] = {
        "docs/diagnostics/README.md": code_index,
        "editors/vscode/package.json": editor_tables.vscode_manifest,
        "editors/vscode/package-lock.json": editor_tables.vscode_lock,
        "editors/vscode/src/language-table.ts": editor_tables.vscode_table,
        "editors/nvim/lua/ellkit/languages.lua": editor_tables.neovim_table,
    }
    for language in languages().values():
        renderers |= {
            f"editors/vscode/languages/{language.id}.json": partial(
                editor_tables.vscode_configuration, language
            ),
            f"editors/nvim/ftplugin/{language.id}.lua": partial(editor_tables.neovim_ftplugin, language),
            f"editors/vscode/syntaxes/{language.id}.tmLanguage.json": partial(textmate_grammar, language),
            f"editors/nvim/syntax/{language.id}.vim": partial(vim_syntax, language),
            f"docs/languages/{language.id}.md": partial(reference_page, language),
        }
        if language.releases:
            renderers[f"docs/languages/{language.id}-releases.md"] = partial(releases_page, language)
    for name, render in renderers.items():
        try:
            old = (root / name).read_text(encoding="utf-8") if (root / name).exists() else ""
            if (new := render(old)) != old:
                yield Path(name), new
        except (OSError, ValueError) as error:
            yield Path(name), error


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if a file is out of date")
    parser.add_argument("--root", type=Path, default=ROOT, help="the checkout to work on")
    arguments = parser.parse_args()
    status = 0
    for path, text in outdated(arguments.root):
        if isinstance(text, Exception):
            print(f"{path}: {text}", file=sys.stderr)
            status = 1
        elif arguments.check:
            print(f"{path} is out of date; run `make generate`", file=sys.stderr)
            status = 1
        else:
            (arguments.root / path).write_text(text, encoding="utf-8", newline="\n")
            print(f"wrote {path}")
    return status


if __name__ == "__main__":
    sys.exit(main())
