"""What the two editor plug-ins know of the languages, written from their declarations.

Each function takes a file's old text and returns the new. The text is empty for a file that is not there yet.
"""

import json
import re
from typing import Any

from ellkit import __version__
from ellkit_grammar.language import Language, languages

WRITTEN_BY = "Written by `make generate`."


def as_json(value: object) -> str:
    return json.dumps(value, indent=2, ensure_ascii=False) + "\n"


def own_extensions(language: Language) -> list[str]:
    """An extension that two languages share goes to the one that claims an empty file."""
    return list(language.extensions) if language.claims("") else []


def vscode_manifest(old: str) -> str:
    ids = list(languages())
    old = re.sub(r"(LangId =~ /\^\()[\w|-]+", lambda found: found[1] + "|".join(ids), old)
    old = re.sub(r'"(\[[\w-]+\]){2,}"', '"' + "".join(f"[{id}]" for id in ids) + '"', old)
    manifest = json.loads(old) | {"version": __version__}
    contributes = manifest["contributes"]
    # Entries without a configuration, such as that of ellkit.toml, are not for languages of ours.
    others = [entry for entry in contributes["languages"] if "configuration" not in entry]
    contributes["languages"] = [*map(_manifest_entry, languages().values()), *others]
    contributes["grammars"] = [
        {"language": id, "scopeName": f"source.{id}", "path": f"./syntaxes/{id}.tmLanguage.json"}
        for id in ids
    ]
    contributes["breakpoints"] = [{"language": id} for id in ids]
    debugger = contributes["debuggers"][0]
    debugger["languages"] = ids
    debugger["configurationAttributes"]["launch"]["properties"]["language"]["enum"] = ids
    return as_json(manifest)


def vscode_lock(old: str) -> str:
    lock = json.loads(old)
    lock["version"] = lock["packages"][""]["version"] = __version__
    return as_json(lock)


def _manifest_entry(language: Language) -> dict[str, Any]:
    entry: dict[str, Any] = {"id": language.id, "aliases": [language.name]}
    if extensions := own_extensions(language):
        entry["extensions"] = extensions
    return entry | {"configuration": f"./languages/{language.id}.json"}


def vscode_table(old: str) -> str:
    extensions = [extension for language in languages().values() for extension in own_extensions(language)]
    return (
        f"// The languages' ids and file extensions. {WRITTEN_BY}\n\n"
        f"export const LANGUAGES = {json.dumps(list(languages()))};\n"
        f"export const EXTENSIONS = {json.dumps(extensions)};\n"
    )


def vscode_configuration(language: Language, old: str) -> str:
    configuration = json.loads(old or "{}")
    comments = {"lineComment": language.line_comment, "blockComment": list(language.block_comment or ())}
    comments = {kind: marks for kind, marks in comments.items() if marks}
    # The rest of the file is written by hand, so it is laid out anew only if it must change.
    if old and configuration.get("comments", {}) == comments:
        return old
    return as_json(configuration | {"comments": comments})


def neovim_table(old: str) -> str:
    rows = []
    for language in languages().values():
        extensions = ", ".join(repr(extension[1:]) for extension in own_extensions(language))
        comment = " %s ".join(language.block_comment or ())
        comment = f"{language.line_comment} %s" if language.line_comment else comment
        fields = f"extensions = {{ {extensions} }}, indent = {len(language.indent)}, comment = {comment!r}"
        rows.append(f"  [{language.id!r}] = {{ {fields} }},\n".replace("{  }", "{}"))
    return f"-- The languages, by file type. {WRITTEN_BY}\nreturn {{\n{''.join(rows)}}}\n"


def neovim_ftplugin(language: Language, old: str) -> str:
    return old or f"require('ellkit.buffer').set_up({language.id!r}, {{}})\n"
