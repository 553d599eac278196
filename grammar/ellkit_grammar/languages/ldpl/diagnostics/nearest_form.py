"""Explains a line that matches no statement against the form that it comes closest to."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.binder import Place
from ellkit_grammar.languages.ldpl.datatypes import LIST, MAP, SCALARS, TEXT, UNKNOWN, element_type, type_name
from ellkit_grammar.languages.ldpl.diagnostics import fixes
from ellkit_grammar.languages.ldpl.diagnostics.foreign_syntax import Habits
from ellkit_grammar.languages.ldpl.diagnostics.operand_errors import needs, wanted_type, without_echoes
from ellkit_grammar.languages.ldpl.forms import FORMS, NAME_KINDS, Form
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.languages.ldpl.syntax.operands import Flaw, Operand, is_name
from ellkit_grammar.languages.ldpl.syntax.parser import (
    cut_formula,
    fits,
    forms_for,
    operands_agree,
    slot_words,
)
from ellkit_grammar.languages.ldpl.vocabulary import KEYWORDS, entry_of, operand_noun
from ellkit_grammar.problems import Problem, quoted, replacing
from ellkit_grammar.text import Span

_LONGEST_ALIGNED = 48
_MOST_ALIGNED = 6
_RUNS_OF_VALUES = ("execute", "join")
_FIRST_WORDS = list(dict.fromkeys(form.words[0] for form in FORMS))
_MEANT = {"if": "IF", "elif": "ELSE IF", "else": "ELSE", "endif": "END IF", "repeat": "REPEAT"}


class Gap(NamedTuple):
    """Where a line first leaves a form: `kind` is "missing", "surplus" or "other"."""

    kind: str
    word: int
    position: int


def _rank(option: tuple[float, Gap | None]) -> tuple[float, int, bool]:
    """Of two equally cheap readings, the one that goes wrong later is the likelier."""
    cost, gap = option
    return round(cost, 2), -gap.word if gap else -_LONGEST_ALIGNED, bool(gap and gap.kind != "other")


def title(form: Form) -> str:
    """The keywords that name a form."""
    words = form.words[2:] if form.words[0] == "IN" and not form.target else form.words
    leading = words[: words.index("")] if "" in words else words
    return " ".join(leading or [word or "$" for word in words])


class NearestForm(Habits):
    def problems(self) -> list[Problem]:
        if problem := self.pasted() or self._lexical() or self._created_later() or self.habit():
            return [problem]
        forms, keys = self._candidates(), self.line.keys
        operands = [self.read(word) for word in self.line.words]
        spelt = [form for form in forms if form.spells(keys)]
        # A run of values spells nearly anything, so that proves little.
        certain = len(spelt) == len(forms) or any(form.action not in _RUNS_OF_VALUES for form in spelt)
        if certain or len(keys) > _LONGEST_ALIGNED:
            ranked: list[tuple[float, Gap | None, Form]] = [
                (self._misfit(form, operands), None, form) for form in spelt
            ]
        else:
            present = {"", *keys}
            forms.sort(key=lambda form: len(set(form.words) - present))
            ranked = [(*self._align(form, operands), form) for form in forms[:_MOST_ALIGNED]]
        if not ranked:
            return [self._no_statement()]
        _, gap, form = min(ranked, key=lambda entry: entry[0])
        found = [self._gap(form, gap)] if gap else without_echoes(self._operands(form))
        return found or [self._no_statement()]

    def _lexical(self) -> Problem | None:
        words, spans = self.line.words, self.spans
        for literal in list(re.finditer(roles.LITERAL, words[-1]))[-1:]:
            if re.sub(r"\\.", "", literal[0]).count('"') == 1:
                return self.flaw(words[-1], spans[-1], Flaw("unclosed", *literal.span()), TEXT)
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
                    Place(o, at)
                    for o in self.file.program.outlines
                    for at, f in o.created.items()
                    if f is form
                )
                message = f"the statement {title(form)} is used before it is created"
                way_out = "move its sub-procedure and CREATE STATEMENT above this line, or use CALL"
                note = next(places).note("created here")
                return Problem(codes.UNKNOWN_STATEMENT, self.extent, message, way_out, related=note)
        return None

    def _candidates(self) -> list[Form]:
        keys, created = self.line.keys, self.scope.created
        similar = [form for form in created.all() if form.words[0] == keys[0] and not form.spells(keys)]
        forms = forms_for(self.line, [*created.matching(keys), *similar[:50]])
        if keys[0] == "IN" and not forms:
            forms = [form for form in FORMS if form.words[0] == "IN" and not form.action.endswith("quote")]
            guess = nearest("".join(keys[2:3]), [form.words[2] for form in forms])
            forms = [form for form in forms if form.words[2] == guess] or forms
        return [] if keys[0] == "END" and keys[1:2] != ("IF",) else forms

    def _misfit(self, form: Form, operands: list[Operand | Flaw]) -> float:
        keys = self.line.keys
        slots = ((kind, at) for position, kind in form.slots for at in slot_words(form, position, len(keys)))
        return sum(self._operand_cost(form, kind, keys[at], operands[at]) for kind, at in slots)

    def _align(self, form: Form, operands: list[Operand | Flaw]) -> tuple[float, Gap | None]:
        """The cost of the cheapest way to read the line as the form, and its first gap."""
        keys, kinds = self.line.keys, dict(form.slots)
        row: list[tuple[float, Gap | None]] = [
            (at, Gap("surplus", 0, 0) if at else None) for at in range(len(keys) + 1)
        ]
        for position, keyword in enumerate(form.words):
            above, row = row, [(row[0][0] + 1, row[0][1] or Gap("missing", 0, position))]
            for at, key in enumerate(keys):
                if keyword:
                    cost = 0 if key == keyword else 0.6 if nearest(key, [keyword]) else 1.3
                    gap = Gap("other", at, position) if cost else None
                else:
                    cost, gap = self._operand_cost(form, kinds[position], key, operands[at]), None
                further = (
                    (cost, None) if position == form.variadic and at else (1, Gap("surplus", at, position))
                )
                options = (
                    (above[at][0] + cost, above[at][1] or gap),
                    (above[at + 1][0] + 1, above[at + 1][1] or Gap("missing", at + 1, position)),
                    (row[at][0] + further[0], row[at][1] or further[1]),
                )
                row.append(min(options, key=_rank))
        return row[-1]

    def _operand_cost(self, form: Form, kind: str, key: str, operand: Operand | Flaw) -> float:
        if isinstance(operand, Flaw) and key in form.words:
            return 1.6
        if kind in ("cond...", "expr..."):
            return 0.8 if key in ("THEN", "DO") or nearest(key, form.words[-1:]) else 0
        if kind in NAME_KINDS or kind == "pattern":
            return 0.1 * (key in KEYWORDS) + 0.3 * (kind == "sub" and key not in self.file.program.subs)
        if isinstance(operand, Flaw):
            return 1.4 if key in KEYWORDS else 0.45
        return 0 if fits(kind, operand.type, bool(operand.name)) else 0.4

    def _gap(self, form: Form, gap: Gap) -> Problem:
        words, spans = self.line.words, self.spans
        way_out = f"the form is `{entry_of(form).form}`"
        for word, span in zip(words, spans, strict=True):
            flaw = self.read(word)
            plain = form.variadic is None or form.action not in ("if", "elif", "while", "solve")
            if plain and isinstance(flaw, Flaw) and flaw.kind in ("unknown", "glued"):
                problem = self._misshapen(word, span, in_solve=False)
                if problem or flaw.kind == "glued":
                    return problem or self.flaw(word, span, flaw, TEXT)
        if gap.kind == "surplus":
            span, word = spans[gap.word], words[gap.word]
            if form.action == "call" and gap.word > 1 and "WITH" not in self.line.keys and not form.target:
                gap, form = Gap("missing", gap.word, 2), next(each for each in FORMS if "WITH" in each.words)
                way_out = f"the form is `{entry_of(form).form}`"
            else:
                return Problem(codes.SYNTAX, span, f"{title(form)} has no place for {quoted(word)}", way_out)
        keyword = form.words[gap.position]
        spelt = fixes.cased(self.outline, keyword)
        if gap.kind == "other":
            subject = "this statement" if keyword in title(form).split() else title(form)
            message = f"{subject} needs {keyword} here, not {quoted(words[gap.word])}"
            return Problem(codes.SYNTAX, spans[gap.word], message, way_out, replacing(spans[gap.word], spelt))
        before = max(gap.word - 1, 0)
        wanted = keyword or _described(dict(form.slots)[gap.position])
        end = Span(spans[before].end, spans[before].end)
        fix = replacing(end, f" {spelt}", f"Add {keyword}") if keyword else tuple
        return Problem(
            codes.SYNTAX, spans[before], f"{wanted} is missing after {quoted(words[before])}", way_out, fix
        )

    def _operands(self, form: Form) -> list[Problem]:
        words, spans = self.line.words, self.spans
        problems: list[Problem] = []
        read: list[tuple[int, str, Operand | Flaw]] = []
        for position, kind in form.slots:
            covered = slot_words(form, position, len(words))
            first = covered[0]
            if kind in ("cond...", "expr..."):
                problems += self.formula(
                    cut_formula(self.line, kind, covered, self.scope.type_of), spans[first].start
                )
            elif kind in NAME_KINDS:
                if '"' in words[first] or not (kind == "label" or is_name(words[first].upper())):
                    message = f"{quoted(words[first])} cannot be the name of a {operand_noun(kind)}"
                    problems.append(Problem(codes.SYNTAX, spans[first], message, "write a plain word"))
            elif kind == "pattern" and words[first][0] != '"':
                problems.append(Problem(codes.SYNTAX, spans[first], "the pattern must be a text literal"))
            else:
                read += [(at, kind, self.read(words[at])) for at in covered]
        known = [operand for _, _, operand in read if isinstance(operand, Operand)]
        for at, kind, operand in read:
            if len(problems) >= MAX_PROBLEMS_PER_FILE:
                break
            if isinstance(operand, Flaw):
                problems.append(
                    self.flaw(words[at], spans[at], operand, self._inferred(form, kind, at, known))
                )
            elif kind != "pattern" and not fits(kind, operand.type, bool(operand.name)):
                problems.append(
                    needs(
                        spans[at], title(form), _described(kind), words[at], operand, _advice(form, operand)
                    )
                )
        if not problems and not operands_agree(form.action, known):
            problems += self._disagreement(form, [at for at, _, _ in read], known)
        if (
            form.words[:2] == ("STORE", "LENGTH")
            and len(known) > len(problems) == 1
            and known[0].type[0] == LIST
        ):
            problems[0] = problems[0]._replace(fixes=replacing(spans[0], fixes.cased(self.outline, "GET")))
        if form.action == "store" and len(known) == len(problems) == 2:
            del problems[1]
        return sorted(problems, key=lambda problem: problem.span)

    def _inferred(self, form: Form, kind: str, at: int, known: list[Operand]) -> str:
        other = known[0].type if len(known) == 1 and known[0].type != UNKNOWN else ""
        if other and form.action in ("store", "copy") and (other in SCALARS) == (form.action == "store"):
            return other
        if other and form.action in ("push", "each"):
            if kind in ("LIST", "coll"):
                return LIST + other
            return TEXT if other[0] == MAP else other[1:] or other
        if kind == "any...":
            statement = self.outline.statement_at(self.index)
            sub = self.file.program.subs.get(statement.name)
            types = sub[2].types[at - statement.name_at - 2 :] if sub else ()
            return wanted_type("=" + types[0]) if types else wanted_type(kind)
        return TEXT if kind in ("v", "v...") and form.action != "store" else wanted_type(kind)

    def _disagreement(self, form: Form, places: list[int], operands: list[Operand]) -> Iterator[Problem]:
        first, last = operands[0], operands[-1]
        word, container = self.line.words[places[0]], quoted(self.line.words[places[-1]])
        span, element = self.spans[places[0]], type_name(element_type(last.type))
        if form.action == "copy":
            yield needs(
                span,
                "COPY",
                f"a {type_name(last.type)} like {container}",
                word,
                first,
                "both must have one type",
            )
        elif form.action in ("push", "each"):
            way_out = f"{container} is {type_name(last.type)}"
            yield needs(span, title(form), element, word, first, way_out)
        else:
            yield needs(
                span, title(form), f"a list of {form.words[1].lower()}s", word, first, "PUSH a value instead"
            )

    def _no_statement(self) -> Problem:
        words, keys, first = self.line.words, self.line.keys, self.spans[0]
        flow = self.outline.statement_at(self.index).flow
        message = f"no statement starts with {quoted(words[0])}"
        if self.line.role == roles.END_QUOTE or keys == ("END", "QUOTE"):
            return Problem(codes.UNMATCHED_CLOSER, self.extent, "this END QUOTE closes no QUOTE block")
        if flow in _MEANT and (len(keys) < 3 or flow == "elif"):
            span = (
                first
                if flow == "elif" and keys[1:2] != ("IF",)
                else Span(first.start, self.spans[:2][-1].end)
            )
            message, meant = f"{quoted(self.file.source[span])} is not a statement", _MEANT[flow]
            return Problem(
                codes.UNKNOWN_STATEMENT,
                span,
                message,
                f"write {meant}",
                replacing(span, fixes.cased(self.outline, meant)),
            )
        if keys[0] in _FIRST_WORDS:
            way_out = "blocks end with END IF, REPEAT or END SUB" if keys[0] == "END" else ""
            return Problem(codes.UNKNOWN_STATEMENT, self.extent, "this line matches no statement", way_out)
        if keys[0] in self.file.program.subs:
            call = fixes.cased(self.outline, "CALL {} WITH" if len(keys) > 1 else "CALL {}").format(words[0])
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
        if guess := nearest(keys[0], [*_FIRST_WORDS, *roles.SUB_WORDS, *created]):
            fix = replacing(first, fixes.cased(self.outline, guess))
            return Problem(codes.UNKNOWN_STATEMENT, first, message, f"did you mean {guess}?", fix)
        way_out = "comments start with `#`" if words[0].startswith((";", "--")) else ""
        return Problem(codes.UNKNOWN_STATEMENT, first, message, way_out)


def _described(kind: str) -> str:
    plural = {"v...": "a number or text", "v": "a number or text", "any...": "an argument", "t": "text"}
    plural |= {"V": "a number or text variable", "coll": "a list or map", "COLL": "a list or map"}
    noun = operand_noun(kind)
    return plural.get(kind) or (noun if kind[0] == "=" else f"{'an' if noun[0] == 'e' else 'a'} {noun}")


def _advice(form: Form, operand: Operand) -> str:
    if form.action == "store" and operand.type[0] in (LIST, MAP):
        return "a whole container is assigned with `COPY … TO …`; an element needs an index"
    if form.action in ("length", "size") and operand.type[0] == MAP and "LENGTH" in form.words:
        return "a map's size comes from GET KEY COUNT OF"
    if form.action == "length" and operand.type[0] == LIST:
        return "a list's length comes from `GET LENGTH OF … IN …`"
    if form.action.startswith("push") and operand.type[0] == MAP and form.words[1] != "MAP":
        return "a MAP or VECTOR grows when a value is stored under a new key"
    if form.action == "push" and operand.type[0] == LIST:
        return "append an empty one with PUSH LIST, and COPY into it"
    return ""
