"""Puts the mistakes that parsing and binding noted into words, with their fixes.

The class here extends those of nearest_form.py, foreign_syntax.py and operand_errors.py, which explain a
line that matches no statement. All four work on one line of one file.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from ellkit_grammar.decoding import SourceError
from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.parsing import Mismatch
from ellkit_grammar.kit.suggestions import misspelt, nearest
from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.binder import FileLine
from ellkit_grammar.languages.ldpl.datatypes import agree
from ellkit_grammar.languages.ldpl.diagnostics import fixes
from ellkit_grammar.languages.ldpl.diagnostics.nearest_form import NearestFormErrors
from ellkit_grammar.languages.ldpl.imports import is_sound_preamble, literal_text
from ellkit_grammar.languages.ldpl.syntax.declarations import type_kinds
from ellkit_grammar.languages.ldpl.syntax.formulas import GRAMMAR
from ellkit_grammar.languages.ldpl.syntax.lexer import (
    HEADERS,
    SUB_WORDS,
    TYPE_WORDS,
    LineRole,
    is_exact,
    sub_name_position,
)
from ellkit_grammar.languages.ldpl.syntax.mistakes import LineMistake, MistakeKind
from ellkit_grammar.languages.ldpl.syntax.operands import is_name
from ellkit_grammar.languages.ldpl.syntax.statements import ARMS, Flow
from ellkit_grammar.problems import Code, Fix, Problem, Related, counted, listed, quoted, replacing

_TYPE_HELP = "the types are NUMBER, TEXT, `LIST OF …` and `MAP OF …`"
_FOREIGN_TYPES = dict.fromkeys(("INT", "INTEGER", "FLOAT", "NUM", "BOOLEAN"), "NUMBER")
_FOREIGN_TYPES |= {"STRING": "TEXT", "STR": "TEXT", "ARRAY": "LIST"}
_PREAMBLE_FORMS = {"USING": "USING PACKAGE name", "FLAG": 'FLAG "option"'}
#: On a line with one of these, a character from a word processor is the likelier cause.
_MAYBE_PASTED = (
    MistakeKind.BROKEN_DECLARATION,
    MistakeKind.STRAY_LINE,
    MistakeKind.BROKEN_SUB,
    MistakeKind.BROKEN_PREAMBLE,
)
# fmt: off
#: The code, message and help of the mistakes that always read the same.
_FIXED_WORDS = {
    MistakeKind.EARLY_STATEMENT: (codes.MISPLACED_STATEMENT,
        "a statement cannot stand among the declarations", "move it below `PROCEDURE:`"),
    MistakeKind.EXTERNAL_PARAMETERS: (codes.MISPLACED_SECTION,
        "an EXTERNAL sub-procedure cannot have parameters", "pass values in global variables"),
    MistakeKind.TOO_DEEP: (codes.TOO_DEEP, f"blocks are nested more than {MAX_NESTING} deep", ""),
    MistakeKind.OUTSIDE_SUB: (codes.MISPLACED_STATEMENT,
        "RETURN is possible only inside a sub-procedure", "EXIT ends the program"),
    MistakeKind.NESTED_CREATE: (codes.MISPLACED_STATEMENT,
        "CREATE STATEMENT cannot stand inside a block or sub-procedure",
        "move it below the end of its sub-procedure"),
}
# fmt: on


def listed_names(words: Sequence[str]) -> list[str]:
    """The names in a line such as `a, b IS NUMBER`."""
    end = next((at for at, word in enumerate(words) if word.upper() == "IS"), 0)
    return " ".join(words[:end]).replace(",", " ").split()


class MistakeWording(NearestFormErrors):
    def word(self, mistake: LineMistake) -> list[Problem]:
        kind = mistake.kind
        if kind == MistakeKind.BROKEN:
            return self._broken()
        if kind == MistakeKind.BAD_CALL:
            return [quotes] if (quotes := self.single_quotes()) else self._bad_call()
        if kind in _MAYBE_PASTED and (pasted := self.pasted()):
            return [pasted]
        return [self._at(*_FIXED_WORDS[kind]) if kind in _FIXED_WORDS else self._worded(mistake)]

    def _worded(self, mistake: LineMistake) -> Problem:
        bound, index, keys = self.bound, self.index, self.line.keys
        match mistake.kind:
            case MistakeKind.NO_PROCEDURE | MistakeKind.NO_SUB_PROCEDURE:
                return self._no_procedure(mistake)
            case MistakeKind.NO_DATA:
                fix = partial(fixes.add_header, bound, index, "DATA:")
                return self._at(
                    codes.MISSING_SECTION, "declarations need a `DATA:` line above them", "", fix=fix
                )
            case MistakeKind.STRAY_LINE:
                message = "only INCLUDE and the like can stand before the first section"
                words = HEADERS.values() if len(keys) == 1 else ("INCLUDE", "EXTENSION")
                return misspelt(
                    codes.SYNTAX, self.spans[0], message, keys[0], words, "start with `DATA:` or `PROCEDURE:`"
                )
            case MistakeKind.SECOND_HEADER | MistakeKind.MISPLACED_HEADER:
                return self._misplaced_header(mistake.other)
            case MistakeKind.INEXACT:
                closer = "END SUB-PROCEDURE" if "PROCEDURE" in "".join(keys) else "END SUB"
                right = HEADERS.get(self.line.role, closer)
                fix_up = replacing(self.extent, bound.cased(right))
                return self._at(codes.SYNTAX, f"this line must read {quoted(right)}", "", fix=fix_up)
            case MistakeKind.LATE_PREAMBLE:
                return self._late_preamble()
            case MistakeKind.BROKEN_PREAMBLE:
                form = _PREAMBLE_FORMS.get(keys[0], f'{keys[0]} "path"')
                return self._lexical() or self._at(codes.SYNTAX, f"this line must have the form `{form}`")
            case MistakeKind.BAD_INCLUDE:
                return self._bad_include()
            case MistakeKind.BROKEN_DECLARATION:
                return self._broken_declaration()._replace(hides_name=keys[0] == "IS")
            case MistakeKind.BROKEN_SUB:
                return self._broken_sub()
            case MistakeKind.SECOND_VARIABLE | MistakeKind.SECOND_SUB | MistakeKind.SECOND_LABEL:
                return self._duplicate(mistake)
            case MistakeKind.BAD_PATTERN | MistakeKind.BAD_CREATE:
                return self._bad_creation(mistake.kind)
            case MistakeKind.UNKNOWN_LABEL | MistakeKind.BAD_JUMP:
                return self._bad_goto(mistake.kind)
        return self._structural(mistake)

    def _at(
        self,
        code: Code,
        message: str,
        way_out: str = "",
        note: tuple[Related, ...] = (),
        fix: Callable[[], Iterable[Fix]] = tuple,
    ) -> Problem:
        """A problem that marks the whole line."""
        return Problem(code, self.extent, message, way_out, fix, note)

    def _note(self, line: int, message: str) -> tuple[Related, ...]:
        return FileLine(self.bound, line).note(message) if line >= 0 else ()

    def _opened(self, opener: int) -> tuple[str, str]:
        """The name of a block, and its closer."""
        if self.bound.layout[opener] == LineRole.SUB:
            is_short = "SUB" in self.bound.lines[opener].keys[:2]
            return "sub-procedure", "END SUB" if is_short else "END SUB-PROCEDURE"
        flow = self.bound.statement_at(opener).flow
        if flow == Flow.IF or flow in ARMS:
            return "IF", "END IF"
        name = {Flow.FOR_WITHOUT_STEP: "FOR", Flow.FOR_EACH: "FOR EACH"}.get(flow, flow.name)
        return f"{name} loop", "REPEAT"

    def _structural(self, mistake: LineMistake) -> Problem:
        bound, index, other = self.bound, self.index, mistake.other
        word = " ".join(self.line.keys[: 2 if self.line.keys[0] in ("END", "ELSE") else 1])
        match mistake.kind:
            case MistakeKind.OUTSIDE_LOOP:
                return self._at(codes.MISPLACED_STATEMENT, f"{word} is possible only inside a loop")
            case MistakeKind.AFTER_ELSE:
                return self._at(
                    codes.UNMATCHED_CLOSER,
                    f"{word} cannot follow ELSE",
                    "ELSE is the last part of an IF",
                    self._note(other, "the ELSE"),
                )
            case MistakeKind.UNCLOSED_QUOTE:
                fix = partial(fixes.add_line_below, bound, len(bound.lines) - 1, "END QUOTE", index)
                way_out = "end it with a line that holds only END QUOTE"
                return self._at(codes.UNCLOSED_BLOCK, "this QUOTE block is never closed", way_out, fix=fix)
            case MistakeKind.UNCLOSED:
                name, closer = self._opened(index)
                fix_up = partial(
                    fixes.close_block, bound, index, closer, other if other >= 0 else len(bound.lines)
                )
                message = f"this {name} is never closed"
                return self._at(codes.UNCLOSED_BLOCK, message, f"end it with {closer}", fix=fix_up)
        if other < 0:
            opener = "loop" if word == "REPEAT" else "IF"
            return self._at(
                codes.UNMATCHED_CLOSER,
                f"this {word} belongs to no {opener}",
                "remove it, or add what it closes",
            )
        name, closer = self._opened(other)
        where = f"the {name} on line {other + 1}"
        note = self._note(other, "opened here")
        if mistake.kind == MistakeKind.SUB_IN_BLOCK:
            message = f"a sub-procedure cannot start inside {where}"
            return self._at(codes.UNCLOSED_BLOCK, message, f"move it below the {closer}", note)
        message = f"{word} does not fit {where}, which is still open"
        start, body = bound.body_at(index)
        ends_it = body.structure.ends.get(other - start) == index - start
        respelling = replacing(self.extent, bound.cased(closer)) if ends_it else tuple
        return self._at(codes.UNMATCHED_CLOSER, message, f"that ends with {closer}", note, respelling)

    def _no_procedure(self, mistake: LineMistake) -> Problem:
        bound = self.bound
        found = bound.sub_at(self.index) if mistake.kind == MistakeKind.NO_SUB_PROCEDURE else None
        if found:
            like = found[0] + min(found[1].sections.headers.values())
            message = "`PROCEDURE:` must follow a sub-procedure's PARAMETERS and LOCAL DATA"
            fix = partial(fixes.add_header, bound, self.index, "PROCEDURE:", like)
        else:
            message = "the file has no PROCEDURE section"
            fix = partial(fixes.add_header, bound, bound.first, "PROCEDURE:")
        if self._is_misspelt_header():
            respelling = replacing(self.extent, bound.cased("PROCEDURE:"))
            return self._at(codes.MISSING_SECTION, message, "did you mean `PROCEDURE:`?", fix=respelling)
        return self._at(codes.MISSING_SECTION, message, "statements follow a `PROCEDURE:` line", fix=fix)

    def _is_misspelt_header(self) -> bool:
        start, first = 0, self.bound.first
        headers = self.bound.sections.headers
        if found := self.bound.sub_at(self.index):
            start, first, headers = found[0], found[1].first, found[1].sections.headers
        wanted = (
            bool(headers or not found) and LineRole.PROCEDURE not in headers and self.index == start + first
        )
        return wanted and bool(nearest("".join(self.line.keys), ["PROCEDURE:"]))

    def _misplaced_header(self, first: int) -> Problem:
        header = quoted(HEADERS[self.line.role])
        if first >= 0:
            return self._at(
                codes.MISPLACED_SECTION, f"{header} occurs twice", "", self._note(first, "the first one")
            )
        way_out = (
            "a file has DATA and then PROCEDURE; a sub-procedure PARAMETERS, LOCAL DATA and then PROCEDURE"
        )
        problem = self._at(codes.MISPLACED_SECTION, f"{header} cannot stand here", way_out)
        found = self.bound.sub_at(self.index)
        opens_sub = (
            found
            and self.index < found[0] + found[1].first
            and LineRole.LOCAL_DATA not in found[1].sections.headers
        )
        if opens_sub and self.line.role == LineRole.DATA:
            return problem._replace(fixes=replacing(self.extent, self.bound.cased("LOCAL DATA:")))
        return problem

    def _late_preamble(self) -> Problem:
        message = f"{self.line.keys[0]} must stand before the file's first section"
        fix = partial(fixes.move_to_preamble, self.bound, self.index)
        return self._at(codes.MISPLACED_STATEMENT, message, "move it to the top of the file", fix=fix)

    def _bad_include(self) -> Problem:
        error, span = self.bound.includes[self.index], self.spans[-1]
        assert isinstance(error, SourceError)
        path = literal_text(self.line.words[-1])
        if path is None:
            message = f"the package {quoted(self.line.words[-1])} {error.reason}"
            return Problem(codes.BAD_IMPORT, span, message, "packages are read from ~/ldpl/lpm")
        folder, slash, name = path.rpartition("/")
        entries = self.file.program.loader.entries(self.file.source, folder) if error.missing else []
        names = [
            f'"{folder}{slash}{entry}"'
            for entry, is_folder in entries
            if not is_folder and nearest(name, [entry])
        ]
        way_out = "the path is relative to this file" * error.missing
        return misspelt(codes.BAD_IMPORT, span, f"{quoted(path)} {error.reason}", f'"{path}"', names, way_out)

    def _broken_sub(self) -> Problem:
        keys = self.line.keys
        if keys[0] not in (*SUB_WORDS, "EXTERNAL"):
            return self._at(codes.SYNTAX, "a sub-procedure's header starts with SUB or SUB-PROCEDURE")
        message, way_out = "a sub-procedure's header needs one name", "its parameters go under `PARAMETERS:`"
        return self._at(codes.SYNTAX, message, way_out)._replace(hides_name=keys[-1] in SUB_WORDS)

    def _broken_declaration(self) -> Problem:
        words, keys, spans = self.line.words, self.line.keys, self.spans
        if keys[0] == "IS" and all(key in TYPE_WORDS for key in keys[1:]):
            message = f"the name is missing before {quoted(words[0])}"
            return Problem(codes.SYNTAX, spans[0], message, "a declaration has the form `name IS type`")
        if keys[0] == "CRLF":
            message = f"{quoted(words[0])} is LDPL's word for a line end, so it cannot be a variable's name"
            return Problem(codes.SYNTAX, spans[0], message, "choose another name; letter case does not count")
        if not is_name(keys[0]):
            return Problem(
                codes.SYNTAX,
                spans[0],
                f"{quoted(words[0])} cannot be a variable's name",
                'a name has no `:` or `"`, and is no number or CRLF',
            )
        if keys[1:2] != ("IS",):
            if len(keys) > 1 and all(key in TYPE_WORDS for key in keys[1:]):
                return Problem(codes.SYNTAX, spans[0], f"IS is missing after {quoted(words[0])}")
            return Problem(
                codes.SYNTAX,
                self.extent,
                "a declaration has the form `name IS type`",
                "each declares one variable, whose name is one word",
                partial(fixes.split_declaration, self.bound, self.index, listed_names(words)),
            )
        mismatch = GRAMMAR.parse(type_kinds(keys[2:]), "type")
        if not isinstance(mismatch, Mismatch):
            return self._at(codes.TOO_DEEP, f"containers are nested more than {MAX_NESTING} deep")
        at = mismatch.at + 2
        if at == len(keys):
            return Problem(
                codes.SYNTAX, spans[-1], f"the type is incomplete after {quoted(words[-1])}", _TYPE_HELP
            )
        guess = (
            None if keys[at] in TYPE_WORDS else _FOREIGN_TYPES.get(keys[at]) or nearest(keys[at], TYPE_WORDS)
        )
        message = f"{quoted(words[at])} " + (
            "cannot stand here in a type" if mismatch.at else "is not a type"
        )
        return self.did_you_mean(codes.SYNTAX, spans[at], message, guess, _TYPE_HELP)

    def _duplicate(self, mistake: LineMistake) -> Problem:
        program, keys = self.file.program, self.line.keys
        first: FileLine | None = FileLine(self.bound, mistake.other) if mistake.other >= 0 else None
        if mistake.kind == MistakeKind.SECOND_VARIABLE:
            noun, at, first = "variable", 0, first or program.global_named(keys[0], self.bound)
        elif mistake.kind == MistakeKind.SECOND_LABEL:
            noun, at, first = "label", 1, first or program.labels[keys[1]]
        else:
            noun, at = "sub-procedure", sub_name_position(keys)
            first = FileLine(*program.subs[keys[at].removesuffix(":")][:2])
        message = f"there is already a {noun} called {quoted(self.line.words[at])}"
        note = first.note("the first one") if first else ()
        return Problem(
            codes.DUPLICATE_NAME,
            self.spans[at],
            message,
            "letter case does not tell names apart",
            related=note,
        )

    def _broken(self) -> list[Problem]:
        role = self.line.role
        if role == LineRole.DECLARATION:
            fix = partial(fixes.move_declaration, self.bound, self.index)
            message = f"{quoted(self.line.words[0])} is declared among the statements"
            way_out = "declarations belong under DATA or LOCAL DATA"
            return [self._at(codes.MISPLACED_DECLARATION, message, way_out, fix=fix)]
        if role in HEADERS:
            start, sections = self.bound.sections_at(self.index)
            return [
                self._misplaced_header(start + sections.headers[role] if role in sections.headers else -1)
            ]
        if role == LineRole.END_SUB:
            return self._stray_end()
        if role == LineRole.PREAMBLE and is_sound_preamble(self.line):
            return [self._late_preamble()]
        return [] if self._is_misspelt_header() else self.problems()

    def _stray_end(self) -> list[Problem]:
        if any(not sub.ending for start, sub in self.bound.subs if start < self.index):
            return []
        word = "END SUB" if not is_exact(self.line) else " ".join(self.line.keys)
        message = f"this {word} belongs to no sub-procedure"
        return [self._at(codes.UNMATCHED_CLOSER, message, "remove it, or add the header")]

    def _unknown_sub(self, creating: bool) -> Problem:
        statement = self.bound.statement_at(self.index)
        word, span = self.line.words[statement.name_at], self.spans[statement.name_at]
        spellings = (sub.spelling for _, _, sub in self.file.program.subs.values())
        message = f"no sub-procedure is called {quoted(word)}"
        problem = misspelt(
            codes.UNKNOWN_NAME, span, message, word, spellings, "declare it with SUB-PROCEDURE"
        )

        def offers() -> Iterator[Fix]:
            yield from problem.fixes()
            yield from fixes.include_provider(self.file, statement.name, is_sub=True)
            yield from () if creating else fixes.create_sub(self.bound, word, statement.operands)

        return problem._replace(fixes=offers)

    def _bad_call(self) -> list[Problem]:
        statement = self.bound.statement_at(self.index)
        found = self.file.program.subs.get(statement.name)
        if found is None:
            return [self.parenthesised_call() or self._unknown_sub(creating=False)]
        sub, note = found[2], FileLine(*found[:2]).note("declared here")
        name, parameters = quoted(sub.spelling), sub.parameter_texts()
        if len(statement.operands) != len(parameters):
            wanted_count = counted(len(parameters), "argument")
            message = f"{name} takes {wanted_count}, and this call gives {len(statement.operands)}"
            return [self._at(codes.WRONG_ARGUMENTS, message, _parameter_help(parameters), note)]
        arguments = zip(statement.operands, statement.places, sub.types, sub.parameter_names(), strict=True)
        return [
            Problem(
                codes.WRONG_ARGUMENTS,
                self.spans[at],
                f"{name} needs {wanted.name} for {quoted(parameter)}, "
                f"and {quoted(self.line.words[at])} is {given.type.name}",
                "arguments are passed by reference, so they are never converted",
                related=note,
            )
            for given, at, wanted, parameter in arguments
            if not agree(given.type, wanted)
        ]

    def _bad_creation(self, kind: MistakeKind) -> Problem:
        if kind == MistakeKind.BAD_PATTERN:
            message = "a pattern is made of keywords and `$`, with at least one keyword"
            return Problem(codes.BAD_PATTERN, self.spans[2], message, "a keyword has only the letters A to Z")
        found = self.file.program.subs.get(self.line.keys[4])
        if found is None:
            return self._unknown_sub(creating=True)
        order, name = self.file.program.files.index, quoted(found[2].spelling)
        if (order(found[0]), found[1]) > (order(self.bound), self.index):
            message = f"CREATE STATEMENT must come after the sub-procedure {name}"
            return self._at(
                codes.MISPLACED_STATEMENT, message, "move it down", FileLine(*found[:2]).note("declared here")
            )
        message = f"the pattern needs one `$` for each parameter, and {name} has {len(found[2].types)}"
        return Problem(codes.BAD_PATTERN, self.spans[2], message, _parameter_help(found[2].parameter_texts()))

    def _bad_goto(self, kind: MistakeKind) -> Problem:
        word, span = self.line.words[1], self.spans[1]
        if kind == MistakeKind.BAD_JUMP:
            message = f"{quoted(word)} is inside a FOR EACH or a FOR without STEP, which a jump cannot enter"
            return Problem(codes.BAD_JUMP, span, message, "jump to a label above the loop")
        spellings = self.file.labels_seen_from(self.index)
        owner = "this sub-procedure" if self.bound.sub_at(self.index) else "the main body"
        message = f"{owner} has no label {quoted(word)}"
        problem = misspelt(
            codes.UNKNOWN_NAME, span, message, word, spellings, "GOTO cannot enter or leave a sub-procedure"
        )
        return problem._replace(
            fixes=lambda: [*problem.fixes(), *fixes.create_label(self.bound, self.index, word)]
        )


def _parameter_help(parameters: Sequence[str]) -> str:
    return f"its parameters are {listed(map(quoted, parameters), 'and')}" if parameters else ""
