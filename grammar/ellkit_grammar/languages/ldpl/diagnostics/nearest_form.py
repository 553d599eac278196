"""Explains a line that matches no statement against the form that it comes closest to.

The line is aligned with each likely form as in an edit distance: a missing, surplus or misspelt word and
an operand of the wrong type each have a cost. The cheapest form is taken to be the one that was meant.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.binder import FileLine
from ellkit_grammar.languages.ldpl.datatypes import (
    SCALARS,
    TEXT,
    UNKNOWN,
    DataType,
    element_type,
    known_or_number,
    list_of,
)
from ellkit_grammar.languages.ldpl.diagnostics.foreign_syntax import ForeignSyntaxErrors
from ellkit_grammar.languages.ldpl.diagnostics.operand_errors import needs, without_repeated_arithmetic
from ellkit_grammar.languages.ldpl.forms import FORMS, LineForm
from ellkit_grammar.languages.ldpl.operand_kinds import (
    ARGUMENTS,
    FORMULA_KINDS,
    NAME_KINDS,
    PATTERN,
    SUB_NAME,
    VALUE,
    VALUES,
    OperandKind,
)
from ellkit_grammar.languages.ldpl.syntax.lexer import LITERAL, SUB_WORDS, LineRole
from ellkit_grammar.languages.ldpl.syntax.operands import BadWord, Operand, OperandMistake
from ellkit_grammar.languages.ldpl.syntax.parser import (
    cut_formula,
    forms_for,
    names_well,
    operands_agree,
    slot_words,
)
from ellkit_grammar.languages.ldpl.syntax.statements import Flow
from ellkit_grammar.languages.ldpl.vocabulary import KEYWORDS, entry_of
from ellkit_grammar.problems import Problem, quoted, replacing
from ellkit_grammar.text import Span

_LONGEST_ALIGNED = 48
_MOST_ALIGNED = 6
_RUNS_OF_VALUES = ("execute", "join")
_FIRST_WORDS = list(dict.fromkeys(form.words[0] for form in FORMS))
_MEANT = {
    Flow.IF: "IF",
    Flow.ELSE_IF: "ELSE IF",
    Flow.ELSE: "ELSE",
    Flow.END_IF: "END IF",
    Flow.REPEAT: "REPEAT",
}


class _GapKind(Enum):
    MISSING = auto()
    SURPLUS = auto()
    OTHER = auto()  # another word stands where a keyword belongs


class _Gap(NamedTuple):
    """Where a line first leaves a form: at this `word` of the line, and this `position` of the form."""

    kind: _GapKind
    word: int
    position: int


def _rank(option: tuple[float, _Gap | None]) -> tuple[float, int, bool]:
    """Of two equally cheap readings, the one that goes wrong later is the likelier."""
    cost, gap = option
    return round(cost, 2), -gap.word if gap else -_LONGEST_ALIGNED, bool(gap and gap.kind != _GapKind.OTHER)


def title(form: LineForm) -> str:
    """The keywords that name a form."""
    words = form.words[2:] if form.words[0] == "IN" and not form.target else form.words
    leading = words[: words.index("")] if "" in words else words
    return " ".join(leading or [word or "$" for word in words])


class NearestFormErrors(ForeignSyntaxErrors):
    def problems(self) -> list[Problem]:
        misread = self.single_quotes() or self.pasted() or self._lexical()
        if problem := misread or self._created_later() or self.foreign_syntax():
            return [problem]
        forms, keys = self._candidates(), self.line.keys
        operands = [self.read(word) for word in self.line.words]
        spelt = [form for form in forms if form.spells(keys)]
        # A run of values spells nearly anything, so that proves little.
        certain = len(spelt) == len(forms) or any(form.action not in _RUNS_OF_VALUES for form in spelt)
        if certain or len(keys) > _LONGEST_ALIGNED:
            ranked: list[tuple[float, _Gap | None, LineForm]] = [
                (self._misfit(form, operands), None, form) for form in spelt
            ]
        else:
            present = {"", *keys}
            forms.sort(key=lambda form: len(set(form.words) - present))
            ranked = [(*self._align(form, operands), form) for form in forms[:_MOST_ALIGNED]]
        if not ranked:
            return [self._no_statement()]
        _, gap, form = min(ranked, key=lambda entry: entry[0])
        found = [self._gap(form, gap)] if gap else without_repeated_arithmetic(self._operands(form))
        return found or [self._no_statement()]

    def _lexical(self) -> Problem | None:
        words, spans = self.line.words, self.spans
        for literal in list(re.finditer(LITERAL, words[-1]))[-1:]:
            if re.sub(r"\\.", "", literal[0]).count('"') == 1:
                return self.bad_word(
                    words[-1], spans[-1], BadWord(OperandMistake.UNCLOSED, *literal.span()), TEXT
                )
        for at in range(1, len(words) - 1):
            if (words[at][-1] == ":" and words[at + 1].upper() not in KEYWORDS) or (
                words[at + 1][0] == ":" and words[at + 1] != ":="
            ):
                last = at + 1 + (words[at + 1] == ":" and at + 2 < len(words))
                span, joined = Span(spans[at].start, spans[last].end), "".join(words[at : last + 1])
                message = f"an element is one word, without spaces around `:`: {quoted(joined)}"
                return Problem(codes.SYNTAX, span, message, "", replacing(span, joined))
        return None

    def _created_later(self) -> Problem | None:
        known = self.scope.created.matching(self.line.keys)
        for form in self.file.program.scope.created.matching(self.line.keys):
            if not known and not any(each.spells(self.line.keys) for each in forms_for(self.line, ())):
                places = (
                    FileLine(o, at)
                    for o in self.file.program.files
                    for at, f in o.created.items()
                    if f is form
                )
                message = f"the statement {title(form)} is used before it is created"
                way_out = "move its sub-procedure and CREATE STATEMENT above this line, or use CALL"
                note = next(places).note("created here")
                return Problem(codes.UNKNOWN_STATEMENT, self.extent, message, way_out, related=note)
        return None

    def _candidates(self) -> list[LineForm]:
        keys, created = self.line.keys, self.scope.created
        similar = [form for form in created.all() if form.words[0] == keys[0] and not form.spells(keys)]
        forms = forms_for(self.line, [*created.matching(keys), *similar[:50]])
        if keys[0] == "IN" and not forms:
            forms = [form for form in FORMS if form.words[0] == "IN" and not form.action.endswith("quote")]
            guess = nearest("".join(keys[2:3]), [form.words[2] for form in forms])
            forms = [form for form in forms if form.words[2] == guess] or forms
        return [] if keys[0] == "END" and keys[1:2] != ("IF",) else forms

    def _misfit(self, form: LineForm, operands: list[Operand | BadWord]) -> float:
        keys = self.line.keys
        slots = ((kind, at) for position, kind in form.slots for at in slot_words(form, position, len(keys)))
        return sum(self._operand_cost(form, kind, keys[at], operands[at]) for kind, at in slots)

    def _align(self, form: LineForm, operands: list[Operand | BadWord]) -> tuple[float, _Gap | None]:
        """The cost of the cheapest way to read the line as the form, and its first gap."""
        keys, kinds = self.line.keys, dict(form.slots)
        row: list[tuple[float, _Gap | None]] = [
            (at, _Gap(_GapKind.SURPLUS, 0, 0) if at else None) for at in range(len(keys) + 1)
        ]
        for position, keyword in enumerate(form.words):
            above, row = row, [(row[0][0] + 1, row[0][1] or _Gap(_GapKind.MISSING, 0, position))]
            for at, key in enumerate(keys):
                if keyword:
                    cost = 0 if key == keyword else 0.6 if nearest(key, [keyword]) else 1.3
                    gap = _Gap(_GapKind.OTHER, at, position) if cost else None
                else:
                    cost, gap = self._operand_cost(form, kinds[position], key, operands[at]), None
                further = (
                    (cost, None)
                    if position == form.variadic and at
                    else (1, _Gap(_GapKind.SURPLUS, at, position))
                )
                options = (
                    (above[at][0] + cost, above[at][1] or gap),
                    (above[at + 1][0] + 1, above[at + 1][1] or _Gap(_GapKind.MISSING, at + 1, position)),
                    (row[at][0] + further[0], row[at][1] or further[1]),
                )
                row.append(min(options, key=_rank))
        return row[-1]

    def _operand_cost(self, form: LineForm, kind: OperandKind, key: str, operand: Operand | BadWord) -> float:
        if isinstance(operand, BadWord) and key in form.words:
            return 1.6
        if kind in FORMULA_KINDS:
            return 0.8 if key in ("THEN", "DO") or nearest(key, form.words[-1:]) else 0
        if kind in NAME_KINDS or kind is PATTERN:
            return 0.1 * (key in KEYWORDS) + 0.3 * (kind is SUB_NAME and key not in self.file.program.subs)
        if isinstance(operand, BadWord):
            return 1.4 if key in KEYWORDS else 0.45
        return 0 if kind.fits(operand.type, bool(operand.name)) else 0.4

    def _badly_written_word(self) -> Problem | None:
        """A word that holds several, such as `a+b`, explains a gap better than the gap itself does."""
        for word, span in zip(self.line.words, self.spans, strict=True):
            bad = self.read(word)
            if isinstance(bad, BadWord) and bad.kind in (OperandMistake.UNKNOWN, OperandMistake.GLUED):
                problem = self._misshapen(word, span, in_solve=False)
                if problem or bad.kind == OperandMistake.GLUED:
                    return problem or self.bad_word(word, span, bad, TEXT)
        return None

    def _gap(self, form: LineForm, gap: _Gap) -> Problem:
        words, spans = self.line.words, self.spans
        way_out = f"the form is `{entry_of(form).form}`"
        if form.action not in ("if", "elif", "while", "solve") and (problem := self._badly_written_word()):
            return problem
        if gap.kind == _GapKind.SURPLUS:
            span, word = spans[gap.word], words[gap.word]
            if form.action == "call" and gap.word > 1 and "WITH" not in self.line.keys and not form.target:
                gap, form = (
                    _Gap(_GapKind.MISSING, gap.word, 2),
                    next(each for each in FORMS if "WITH" in each.words),
                )
                way_out = f"the form is `{entry_of(form).form}`"
            else:
                return Problem(codes.SYNTAX, span, f"{title(form)} has no place for {quoted(word)}", way_out)
        keyword = form.words[gap.position]
        spelt = self.bound.cased(keyword)
        if gap.kind == _GapKind.OTHER:
            subject = "this statement" if keyword in title(form).split() else title(form)
            message = f"{subject} needs {keyword} here, not {quoted(words[gap.word])}"
            return Problem(codes.SYNTAX, spans[gap.word], message, way_out, replacing(spans[gap.word], spelt))
        before = max(gap.word - 1, 0)
        wanted = keyword or dict(form.slots)[gap.position].described
        return Problem(
            codes.SYNTAX, spans[before], f"{wanted} is missing after {quoted(words[before])}", way_out
        )

    def _operands(self, form: LineForm) -> list[Problem]:
        words, spans = self.line.words, self.spans
        problems: list[Problem] = []
        read: list[tuple[int, OperandKind, Operand | BadWord]] = []
        for position, kind in form.slots:
            covered = slot_words(form, position, len(words))
            first = covered[0]
            if kind in FORMULA_KINDS:
                problems += self.formula(
                    cut_formula(self.line, kind, covered, self.scope.type_of), spans[first].start
                )
            elif kind in NAME_KINDS:
                if not names_well(kind, self.line.keys[first]):
                    message = f"{quoted(words[first])} cannot be the name of a {kind.noun}"
                    problems.append(Problem(codes.SYNTAX, spans[first], message, "write a plain word"))
            elif kind is PATTERN and words[first][0] != '"':
                problems.append(Problem(codes.SYNTAX, spans[first], "the pattern must be a text literal"))
            else:
                read += [(at, kind, self.read(words[at])) for at in covered]
        known = [operand for _, _, operand in read if isinstance(operand, Operand)]
        for at, kind, operand in read:
            if len(problems) >= MAX_PROBLEMS_PER_FILE:
                break
            if isinstance(operand, BadWord):
                wanted = self._inferred(form, kind, at, known)
                takes_text = wanted in (TEXT, UNKNOWN) and kind.fits(TEXT, False)
                problems.append(self.bad_word(words[at], spans[at], operand, wanted, takes_text=takes_text))
            elif kind is not PATTERN and not kind.fits(operand.type, bool(operand.name)):
                problems.append(
                    needs(spans[at], title(form), kind.described, words[at], operand, _advice(form, operand))
                )
        if not problems and not operands_agree(form.action, known):
            problems += self._disagreement(form, [at for at, _, _ in read], known)
        return sorted(self._for_whole_statement(form, known, problems), key=lambda problem: problem.span)

    def _for_whole_statement(
        self, form: LineForm, known: list[Operand], problems: list[Problem]
    ) -> list[Problem]:
        """Wrong operands can mean that another statement was wanted, which is one mistake."""
        if (
            form.words[:2] == ("STORE", "LENGTH")
            and len(known) > len(problems) == 1
            and known[0].type.is_list
        ):
            return [problems[0]._replace(fixes=replacing(self.spans[0], self.bound.cased("GET")))]
        if form.action == "store" and len(known) == len(problems) == 2:
            return problems[:1]
        return problems

    def _inferred(self, form: LineForm, kind: OperandKind, at: int, known: list[Operand]) -> DataType:
        """The type to propose for an unknown variable, judged by the other operands. UNKNOWN if any fits."""
        other = known[0].type if len(known) == 1 and known[0].type != UNKNOWN else None
        if other and form.action in ("store", "copy") and (other in SCALARS) == (form.action == "store"):
            return other
        if other and form.action in ("push", "each"):
            if kind.likeliest.is_list:
                return list_of(other)
            return TEXT if other.is_map else other.element or other
        if kind is ARGUMENTS:
            statement = self.bound.statement_at(self.index)
            sub = self.file.program.subs.get(statement.name)
            types = sub[2].types[at - statement.name_at - 2 :] if sub else ()
            return known_or_number(types[0]) if types else kind.likeliest
        return UNKNOWN if kind in (VALUE, VALUES) and form.action != "store" else kind.likeliest

    def _disagreement(self, form: LineForm, places: list[int], operands: list[Operand]) -> Iterator[Problem]:
        first, last = operands[0], operands[-1]
        word, container = self.line.words[places[0]], quoted(self.line.words[places[-1]])
        span, element = self.spans[places[0]], element_type(last.type).name
        if form.action == "copy":
            yield needs(
                span, "COPY", f"a {last.type.name} like {container}", word, first, "both must have one type"
            )
        elif form.action in ("push", "each"):
            way_out = f"{container} is {last.type.name}"
            yield needs(span, title(form), element, word, first, way_out)
        else:
            yield needs(
                span, title(form), f"a list of {form.words[1].lower()}s", word, first, "PUSH a value instead"
            )

    def _no_statement(self) -> Problem:
        words, keys, first = self.line.words, self.line.keys, self.spans[0]
        flow = self.bound.statement_at(self.index).flow
        message = f"no statement starts with {quoted(words[0])}"
        if self.line.role == LineRole.END_QUOTE or keys == ("END", "QUOTE"):
            return Problem(codes.UNMATCHED_CLOSER, self.extent, "this END QUOTE closes no QUOTE block")
        if flow in _MEANT and (len(keys) < 3 or flow == Flow.ELSE_IF):
            span = (
                first
                if flow == Flow.ELSE_IF and keys[1:2] != ("IF",)
                else Span(first.start, self.spans[:2][-1].end)
            )
            message, meant = f"{quoted(self.file.source[span])} is not a statement", _MEANT[flow]
            return Problem(
                codes.UNKNOWN_STATEMENT,
                span,
                message,
                f"write {meant}",
                replacing(span, self.bound.cased(meant)),
            )
        if keys[0] in _FIRST_WORDS:
            way_out = "blocks end with END IF, REPEAT or END SUB" if keys[0] == "END" else ""
            return Problem(codes.UNKNOWN_STATEMENT, self.extent, "this line matches no statement", way_out)
        if keys[0] in self.file.program.subs:
            call = self.bound.cased("CALL {} WITH" if len(keys) > 1 else "CALL {}").format(words[0])
            return Problem(
                codes.UNKNOWN_STATEMENT,
                first,
                message,
                f"call it with {quoted(call)}",
                replacing(first, call),
            )
        if keys[1:2] == ("=",):
            return Problem(
                codes.UNKNOWN_STATEMENT, first, message, "assign with `STORE … IN` or `IN … SOLVE`"
            )
        created = (form.words[0] for form in self.scope.created.all())
        guess = nearest(keys[0], [*_FIRST_WORDS, *SUB_WORDS, *created])
        way_out = "comments start with `#`" if words[0].startswith((";", "--")) else ""
        return self.did_you_mean(codes.UNKNOWN_STATEMENT, first, message, guess, way_out)


def _advice(form: LineForm, operand: Operand) -> str:
    if form.action == "store" and operand.type.is_container:
        return "a whole container is assigned with `COPY … TO …`; an element needs an index"
    if form.action in ("length", "size") and operand.type.is_map and "LENGTH" in form.words:
        return "a map's size comes from GET KEY COUNT OF"
    if form.action == "length" and operand.type.is_list:
        return "a list's length comes from `GET LENGTH OF … IN …`"
    if form.action.startswith("push") and operand.type.is_map and form.words[1] != "MAP":
        return "a MAP or VECTOR grows when a value is stored under a new key"
    if form.action == "push" and operand.type.is_list:
        return "append an empty one with PUSH LIST, and COPY into it"
    return ""
