"""What can be typed at a place: a statement, a keyword, or a name that fits there."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from ellkit_grammar.facts import Candidate, Completions
from ellkit_grammar.kit.completion import FREQUENT, MISFIT, ORDINARY, RARE, UNLIKELY, importable
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, SCALARS, TEXT, UNKNOWN, DataType
from ellkit_grammar.languages.ldpl.differences import accepts
from ellkit_grammar.languages.ldpl.forms import CONSTANTS, RELATIONS, SIGNS, LineForm, lacking_variables
from ellkit_grammar.languages.ldpl.ide.cursor import Cursor, FormProgress
from ellkit_grammar.languages.ldpl.ide.likelihood import declaring_section, open_sub, statement_fits, usual
from ellkit_grammar.languages.ldpl.ide.offers import entry_in, forms_in, has_word
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.operand_kinds import (
    ARGUMENTS,
    CONDITION,
    EXPRESSION,
    EXTERNAL_NAME,
    NAME_KINDS,
    PATTERN,
    SUB_NAME,
    OperandKind,
)
from ellkit_grammar.languages.ldpl.syntax.formulas import PHRASES, comparable, cut_condition, cut_expression
from ellkit_grammar.languages.ldpl.syntax.lexer import HEADERS, SUB_WORDS, LineRole
from ellkit_grammar.languages.ldpl.syntax.operands import Operand, parts_of
from ellkit_grammar.languages.ldpl.syntax.parser import operands_agree
from ellkit_grammar.languages.ldpl.vocabulary import WORDS, entry_of
from ellkit_grammar.text import Span

Fitting = Callable[[DataType], bool]
_PREAMBLE = ("INCLUDE", "USING PACKAGE", "EXTENSION", "FLAG")
_SUB_HEADERS = ("PARAMETERS:", "LOCAL DATA:", "PROCEDURE:")
_AS_ELEMENT = 0.7  # how well a container fits where one of its elements would
_WITH_DISTINCT_OPERANDS = ("CALL", "COPY", "DISPLAY", "FOR", "GET", "PRINT", "PUSH", "STORE")
_TYPES = [prefix + scalar for prefix in ("", "LIST OF ", "MAP OF ") for scalar in ("NUMBER", "TEXT")]


def completions(file: LdplFile, offset: int) -> Completions | None:
    cursor = Cursor(file, offset)
    return _Completer(cursor).completions() if cursor.in_code else None


class _Completer:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._file = cursor.file
        self._bound = cursor.file.bound
        self._release = cursor.file.program.release
        self._offered = forms_in(self._release)
        self._section = declaring_section(self._bound, cursor.index)

    def completions(self) -> Completions | None:
        cursor = self._cursor
        typed, keys = cursor.typed, cursor.keys
        if keys == ("INCLUDE",):
            return self._paths()
        parts = parts_of(typed)
        if '"' in parts[-1]:
            return None
        if self._is_declaring():
            return self._replacing(typed, self._declaring())
        if not keys:
            return self._replacing(typed, self._weighed(self._statements()))
        if keys[2:3] == ("SOLVE",):
            parts = parts_of(re.split("[()]", typed)[-1])
        if len(parts) > 1:
            return self._replacing(parts[-1], self._indexes(parts[:-1]))
        offers = chain.from_iterable(map(self._next, cursor.progress()))
        closers = self._words("END SUB", "END SUB-PROCEDURE") if keys == ("END",) and self._in_sub() else []
        rests = (self._keyword(each.label.removeprefix("END ")) for each in closers)
        return self._replacing(parts[0], self._weighed(chain(offers, rests)))

    def _weighed(self, candidates: Iterable[Candidate]) -> Iterable[Candidate]:
        """A statement's first word must suit the blocks around it, and so must the word after END."""
        cursor = self._cursor
        if cursor.keys not in ((), ("END",)):
            return candidates
        fits = statement_fits(self._file, cursor.index)
        labels = ((" ".join([*cursor.keys, each.label]), each) for each in candidates)
        return (each._replace(fit=fits.get(label, fits.get(label.split()[0], 1))) for label, each in labels)

    def _replacing(self, typed: str, candidates: Iterable[Candidate]) -> Completions:
        def distinct() -> Iterator[Candidate]:
            seen = set()
            for candidate in candidates:
                is_lacking = candidate.kind in ("keyword", "constant") and not self._has(candidate.label)
                if (candidate.label, candidate.snippet) not in seen and not is_lacking:
                    seen.add((candidate.label, candidate.snippet))
                    yield candidate

        return Completions(Span(self._cursor.offset - len(typed), self._cursor.offset), distinct())

    def _is_declaring(self) -> bool:
        """A half-typed line that ends a section of declarations looks like the first statement."""
        cursor = self._cursor
        return (
            self._bound.is_declaring(cursor.index)
            or self._section is not None
            or cursor.keys[1:2] == ("IS",)
            or cursor.keys == ("LOCAL",)
        )

    def _has(self, label: str) -> bool:
        return has_word(self._release, label)

    def _accepts(self, feature: str) -> bool:
        return not self._release or accepts(self._release, feature)

    def _in_sub(self) -> bool:
        return open_sub(self._bound, self._cursor.index) is not None

    def _paths(self) -> Completions | None:
        typed = self._cursor.typed
        if typed.count('"') > 1:
            return None
        folder, slash, name = typed.removeprefix('"').rpartition("/")
        candidates = importable(
            self._file.program.loader, self._file.source, folder + slash, (".ldpl", ".lsc")
        )
        if typed[:1] != '"':
            candidates = [each._replace(snippet=_in_quotes(each)) for each in candidates]
        return self._replacing(name, candidates)

    def _keyword(self, words: str) -> Candidate:
        spelt = self._bound.cased(words)
        return Candidate(
            words,
            "keyword",
            snippet=spelt * (spelt != words),
            entry=entry_in(self._release, WORDS.get(words)),
            usual=usual(words),
        )

    def _words(self, *labels: str) -> list[Candidate]:
        entries = filter(None, (entry_in(self._release, WORDS[label]) for label in labels))
        return [
            Candidate(
                entry.label,
                "snippet",
                entry.form,
                self._bound.cased(entry.snippet),
                entry,
                usual(entry.label),
            )
            if entry.snippet
            else self._keyword(entry.label)
            for entry in entries
        ]

    def _declaring(self) -> list[Candidate]:
        keys, index = self._cursor.keys, self._cursor.index
        if not keys:
            if self._in_sub():
                first = 0 if self._section is None else 1 + (self._section == LineRole.LOCAL_DATA)
                return self._words(*_SUB_HEADERS[first:])
            headers = self._bound.sections.headers
            missing = [
                HEADERS[role]
                for role in (LineRole.DATA, LineRole.PROCEDURE)
                if headers.get(role, index) == index
            ]
            return self._words(
                *missing, *(_PREAMBLE if min(headers.values(), default=index) >= index else ())
            )
        if len(keys) == 1:
            return [
                self._keyword("DATA:" if keys[0] == "LOCAL" else "PACKAGE" if keys[0] == "USING" else "IS")
            ]
        if keys[1] != "IS":
            return []
        if keys[-1] in ("IS", "OF", "EXTERNAL"):
            vectors = () if self._accepts("map") else ("NUMBER VECTOR", "TEXT VECTOR")
            return [self._keyword(words) for words in (*_TYPES, "LIST OF", "MAP OF", *vectors)]
        if keys[2 + (keys[2] == "EXTERNAL")].startswith(("LIST", "MAP")):
            return [self._keyword("OF")] if keys[-1].startswith(("LIST", "MAP")) else []
        may_go_on = keys[-1] != "VECTOR" or self._accepts("nested-type")
        return [self._keyword(word) for word in ("LIST", "MAP", "VECTOR") if may_go_on]

    def _statements(self) -> Iterator[Candidate]:
        cursor, bound = self._cursor, self._bound
        found = open_sub(bound, cursor.index)
        for form in (*reversed(cursor.scope.created.all()), *self._offered):
            if self._offered.get(form, True) and not (found and form.action == "create"):
                yield self._rest(form, 0)
        if (
            found
            and self._accepts("sub-sections")
            and not found[1].sections.headers
            and bound.layout.skip(found[0] + 1, LineRole.BLANK) >= cursor.index
        ):
            yield from self._words(*_SUB_HEADERS)
        inside = found and cursor.index > found[0]
        yield from self._words(*(("END SUB", "END SUB-PROCEDURE") if inside else SUB_WORDS))
        if LineRole.PROCEDURE not in bound.sections.headers and cursor.index == bound.first:
            yield from self._declaring()

    def _rest(self, form: LineForm, position: int) -> Candidate:
        """The form from one of its words on."""
        entry = entry_in(self._release, entry_of(form)) or entry_of(form)
        label = " ".join(word or "…" for word in form.words[position:]).removesuffix(" …")
        snippet = re.sub(
            rf'(?:(?:"?\$\{{(?:\\.|[^\\}}])*\}}"?|\S+) ){{{position}}}', "", entry.snippet, count=1
        )
        return Candidate(label, "snippet", entry.form, self._bound.cased(snippet), entry, usual(label))

    def _next(self, progress: FormProgress) -> Iterable[Candidate]:
        form, position, _ = progress
        if form.words[position]:
            # Right after CALL, the names come without the rarer keywords among them.
            hidden = not self._offered.get(form, True) or (
                self._cursor.keys == ("CALL",) and not self._cursor.typed
            )
            return () if hidden else (self._rest(form, position),)
        kind = dict(form.slots)[position]
        if kind in NAME_KINDS:
            return self._names(form, kind)
        if kind is CONDITION:
            return self._condition(form, position)
        if kind is EXPRESSION:
            if cut_expression(self._cursor.words[position:]).kinds[-1:] in (("VALUE",), ("_CLOSE",)):
                return map(self._keyword, "+-*/%")
            return self._variables(lambda datatype: datatype == NUMBER)
        if kind is PATTERN:
            return ()
        fitting = self._variables(self._fitting(form, position, kind), constants=not kind.changed)
        named = self._cursor.keys if form.words[0] in _WITH_DISTINCT_OPERANDS else ()
        return (
            each._replace(
                is_target=kind.changed, fit=each.fit * (UNLIKELY if each.label.upper() in named else 1)
            )
            for each in fitting
        )

    def _names(self, form: LineForm, kind: OperandKind) -> Iterator[Candidate]:
        if kind in (SUB_NAME, EXTERNAL_NAME):
            for _, _, sub in self._file.program.subs.values():
                if kind is SUB_NAME or sub.external:
                    yield Candidate(sub.spelling, "function", ", ".join(sub.parameter_texts()))
        elif form.action == "goto":
            yield from (Candidate(name, "label") for name in self._file.labels_seen_from(self._cursor.index))

    def _fitting(self, form: LineForm, position: int, kind: OperandKind) -> Fitting:
        """The test of which types can stand in an operand, given the words before it."""
        cursor = self._cursor
        if kind is ARGUMENTS:
            sub = cursor.called(form)
            wanted = sub.types[len(cursor.words) - position :][:1] if sub else None
            return lambda datatype: wanted is None or datatype in wanted
        first = cursor.read(cursor.words[form.slots[0][0]]) if position > form.slots[0][0] else None
        earlier = [first] if isinstance(first, Operand) else []
        if not earlier and len(form.slots) > 1:
            return kind.fits
        return lambda datatype: (
            kind.fits(datatype) and operands_agree(form.action, [*earlier, Operand(datatype)])
        )

    def _condition(self, form: LineForm, position: int) -> Iterator[Candidate]:
        cursor = self._cursor
        keys = cursor.keys[position:]
        cut = cut_condition(cursor.words[position:], keys, cursor.scope.type_of)
        started = next(
            (at for at in range(max(len(keys) - 6, 1), len(keys)) if _continuations(keys[at:])), None
        )
        if started is not None:
            yield from map(self._keyword, _continuations(keys[started:]))
        last = cut.kinds[-1] if cut.kinds else "_OPEN"
        if last == "RELATION":
            left, relation = cursor.read(cut.texts[-2]), PHRASES[cut.texts[-1].upper()]
            yield from self._variables(
                lambda right: not isinstance(left, Operand) or comparable(left.type, relation, right),
                constants=True,
            )
        elif started is not None:
            return
        elif last in ("_OPEN", "_AND", "_OR"):
            yield from self._variables(lambda _: True)
        elif last == "_CLOSE" or cut.kinds[-2:-1] == ("RELATION",):
            yield from map(self._keyword, () if form.is_rare else (form.words[-1], "AND", "OR"))
        elif keys[-1] not in ("THEN", "DO"):
            for relation in (*RELATIONS, *SIGNS):
                yield self._keyword(relation)._replace(fit=UNLIKELY if relation.endswith("IN") else 1)

    def _indexes(self, parts: list[str]) -> Iterator[Candidate]:
        datatypes = [self._cursor.scope.type_of(part.upper()) or UNKNOWN for part in parts]
        if datatypes[0].is_container:
            lists_only = not any(level.is_map for datatype in datatypes for level in datatype.levels)
            for each in self._variables(lambda index: index == NUMBER if lists_only else index in SCALARS):
                # A container is seldom indexed by its own elements.
                yield each._replace(fit=MISFIT) if each.label.upper() == parts[0].upper() else each

    def _variables(self, fitting: Fitting, constants: bool = False) -> Iterator[Candidate]:
        """Those that fit, and then the containers with elements that do."""
        scope = self._cursor.scope
        hidden = scope.locals.keys() | (lacking_variables(self._release) - scope.declared.keys())
        visible = [
            *scope.locals.items(),
            *(item for item in reversed(list(scope.globals.items())) if item[0] not in hidden),
        ]
        ranks = {
            datatype: next((min(at, 1) for at, level in enumerate(datatype.levels) if fitting(level)), None)
            for datatype in {datatype for _, datatype in visible}
        }
        for rank in (0, 1):
            for name, datatype in visible:
                if ranks[datatype] == rank:
                    yield self._variable(name, datatype)._replace(fit=_AS_ELEMENT if rank else 1)
        if constants and fitting(TEXT):
            yield from self._constants()

    def _constants(self) -> Iterator[Candidate]:
        wanted = self._cursor.typed.upper().startswith("AS")
        for name in CONSTANTS:
            if not self._cursor.scope.type_of(name) and (wanted or len(name) <= len("CRLF")):
                yield self._keyword(name)._replace(kind="constant", detail="TEXT")

    def _variable(self, name: str, datatype: DataType) -> Candidate:
        place = self._file.variable_named(name, self._cursor.index)
        return Candidate(
            place.bound.lines[place.line].words[0] if place else self._bound.cased(name),
            "container" if datatype.is_container else "variable",
            datatype.name,
            usual=FREQUENT if name in self._cursor.scope.locals else ORDINARY if place else RARE,
        )


def _continuations(keys: tuple[str, ...]) -> list[str]:
    """The ends of the relations that start with these words."""
    start = " ".join(keys) + " "
    return [phrase.removeprefix(start) for phrase in RELATIONS if phrase.startswith(start)]


def _in_quotes(path: Candidate) -> str:
    """A snippet. After a folder, the cursor stays inside the quotes."""
    return '"' + re.sub(r"[$}\\]", r"\\\g<0>", path.label) + "$0" * (path.kind == "folder") + '"'
