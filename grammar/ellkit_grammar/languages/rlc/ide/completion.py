"""Completion: the statements, names and paths that fit at the cursor."""

from collections.abc import Iterator

from ellkit_grammar.facts import Candidate, Completions
from ellkit_grammar.kit.completion import DUE, FREQUENT, LIKELY, RARE, UNLIKELY, importable, usualness
from ellkit_grammar.languages.rlc.binder import TAG, VARIABLE
from ellkit_grammar.languages.rlc.ide.cursor import cursor_at
from ellkit_grammar.languages.rlc.ide.symbols import array_type
from ellkit_grammar.languages.rlc.imports import alias_of
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS, can_be_written, is_plain_name, without_blanks
from ellkit_grammar.languages.rlc.vocabulary import FORMS, LENGTH, PUSH, START
from ellkit_grammar.text import Span

_usual = usualness(
    "set add goto tag let print printc printnl printcnl if exit",
    "import arr sub multiply div mod equal less greater compare break input",
)
_OF_LATER_DIALECTS = ("printnl", "printcnl")


def completions(file: RlcFile, offset: int) -> Completions | None:
    cursor = cursor_at(file, offset)
    if cursor is None:
        return None
    typed = cursor.typed
    if cursor.position < 0:
        return Completions(Span(offset - len(typed), offset), _statements(file, offset))
    if cursor.form is None or cursor.position >= len(cursor.form.roles) or typed.startswith("@"):
        return None
    role = cursor.form.roles[cursor.position]
    cut = max(typed.rfind("/"), typed.rfind("\\")) + 1 if role == "path" else typed.rfind(".") + 1
    span = Span(offset - len(typed[cut:].lstrip(BLANKS)), offset)
    before = without_blanks(typed[:cut])
    if role == "path":
        return Completions(span, _paths(file, before.replace("\\", "/")))
    path = file.dialect.key(before).split(".")[:-1]
    if role == "target":
        return Completions(span, _targets(file, path, offset))
    if cursor.form.entry.label == "tag":
        return Completions(span, _awaited_tags(file, offset))
    if role in ("place", "value", "data", "array"):
        return Completions(span, _data(file, path, role))
    if role == "flag" and not path:
        flags = [Candidate("0", "constant", "end the line"), Candidate("1", "constant", "stay on the line")]
        return Completions(span, flags)
    return None


def _statements(file: RlcFile, offset: int) -> Iterator[Candidate]:
    source = file.source
    rest = file.parsed.code[offset : source.line_span(source.line_of(offset)).end]
    word, bar, _ = rest.partition("|")
    has_operands = bool(bar) and (word.rstrip().isalpha() or not word.strip())
    # The statement at the cursor is the one being typed, so it does not close its own section.
    in_body = file.body_start < len(file.statements) and file.span_of(file.body_start).end <= offset
    data = file.declarations[0] if file.declarations else None
    after_imports = in_body or (data is not None and file.span_of(data).end <= offset)
    for word, form in FORMS.items():
        if (word == "import" and after_imports) or (word in ("let", "arr") and in_body):
            continue
        entry, usual = form.entry, _usual(word)
        fit = _dialect_fit(file, word) * (1 if in_body else _heading_fit(file, word, offset))
        if has_operands or rest.lstrip().startswith(";"):
            yield Candidate(word, "keyword", entry.form, "", entry, usual, fit)
        else:
            yield Candidate(word, "snippet", entry.form, entry.snippet, entry, usual, fit)


def _dialect_fit(file: RlcFile, word: str) -> float:
    foreign = _OF_LATER_DIALECTS if file.dialect.number == 1 else ("compare",)
    return UNLIKELY if word in foreign else 1


def _heading_fit(file: RlcFile, word: str, offset: int) -> float:
    """Above the first tag or executable statement. Only declarations can precede a declaration."""
    if word not in ("import", "let", "arr"):
        return 1
    heading = [index for index in file.declarations if index < file.body_start] or [*file.imports]
    return DUE if heading and file.span_of(heading[-1]).start > offset else LIKELY


def _paths(file: RlcFile, folder: str) -> Iterator[Candidate]:
    for each in importable(file.loader, file.source, folder, (".rlc",)):
        if can_be_written(each.label):
            yield Candidate(alias_of(each.label), "file", each.label) if each.kind == "file" else each


def _targets(file: RlcFile, path: list[str], offset: int) -> Iterator[Candidate]:
    push = Candidate("push", "keyword", "come back afterwards", entry=PUSH, usual=FREQUENT)
    if not path:
        yield from _tags(file)
        yield from _awaited_tags(file, offset)
        aliases = dict.fromkeys(found.alias for found in file.imports.values() if found.alias)
        yield from (Candidate(alias, "file", "imported file") for alias in aliases)
    elif path[0] in file.aliases:
        other = file.aliases[path[0]]
        if len(path) == 2:
            yield push
        elif len(path) == 1 and other:
            yield from _tags(other)
    elif len(path) == 1 and file.scope.names.get(path[0], TAG) == TAG:
        yield push


def _awaited_tags(file: RlcFile, offset: int) -> Iterator[Candidate]:
    """Those that other statements jump to, and that are not declared yet."""
    for index in file.unsound:
        statement = file.statements[index]
        if statement.operation and "target" in statement.roles and not file.span_of(index).touches(offset):
            name = statement.operands[-1].partition(".")[0]
            key = file.dialect.key(name)
            if is_plain_name(name) and key not in file.declared and key not in file.aliases:
                yield Candidate(name, "label", "tag, not declared yet")


def _tags(file: RlcFile) -> Iterator[Candidate]:
    for name in dict.fromkeys([file.statements[index].operands[0] for index in file.tag_indexes]):
        yield Candidate(name, "label", "tag")
    if "start" not in file.tags:
        yield Candidate("start", "label", "start of the file", entry=START, usual=RARE)


def _data(file: RlcFile, path: list[str], role: str) -> Iterator[Candidate]:
    indexing = len(path) == 1 and file.scope.is_array(path[0])
    if path and not indexing:
        return
    if indexing and role in ("value", "data") and file.scope.names.get("length") != VARIABLE:
        yield Candidate("length", "constant", array_type(file, file.declared[path[0]]), entry=LENGTH)
    statements = file.statements
    if role != "array":
        variables = [
            statements[index].operands[0] for index in file.declarations if statements[index].symbol == "let"
        ]
        yield from (
            Candidate(name, "variable", "number", is_target=role == "place")
            for name in dict.fromkeys(variables)
        )
    if not path:
        arrays = {
            statements[index].operands[0]: index
            for index in file.declarations
            if statements[index].symbol == "arr"
        }
        for name, index in arrays.items():
            # Where one number is needed, an array is of use only for its elements.
            snippet = "" if role in ("array", "data") else _escaped(name) + ".${1:0}"
            yield Candidate(name, "container", array_type(file, index), snippet)


def _escaped(name: str) -> str:
    return name.replace("\\", "\\\\").replace("$", "\\$").replace("}", "\\}")
