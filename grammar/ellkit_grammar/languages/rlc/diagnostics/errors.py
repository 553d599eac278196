"""Puts into words the errors of statements and declarations."""

import re
from collections.abc import Iterator
from functools import cache, cached_property, partial
from itertools import chain

from ellkit_grammar.kit.limits import MAX_ARRAY_LENGTH
from ellkit_grammar.kit.suggestions import nearest, pasted_character
from ellkit_grammar.languages.rlc import codes
from ellkit_grammar.languages.rlc.diagnostics.dialect_checks import CaseBlame
from ellkit_grammar.languages.rlc.diagnostics.fixes import (
    NOUNS,
    Fixes,
    declaring,
    placed,
    report,
    semicolon_at,
    without,
)
from ellkit_grammar.languages.rlc.diagnostics.guesses import (
    pasted_name,
    respelt,
    swallowed_tags,
    symbol_meant,
)
from ellkit_grammar.languages.rlc.diagnostics.operand_errors import OperandExplainer
from ellkit_grammar.languages.rlc.imports import Import, alias_of, has_extension
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS, can_be_written, without_blanks
from ellkit_grammar.languages.rlc.syntax.parser import DECLARATIONS
from ellkit_grammar.languages.rlc.vocabulary import FORMS
from ellkit_grammar.problems import Fix, Problem, Related, counted, quoted, replacing
from ellkit_grammar.text import Edit, Location, Span

_FOREIGN_OPENERS = ("//", "#", "/*", "--")
_NEARBY = 200


def errors(file: RlcFile) -> Iterator[Problem]:
    suspects = {*file.unsound, *file.misplaced, *(i for i, found in file.imports.items() if found.failure)}
    if len(file.declared) < len(file.declarations):
        suspects.update(set(file.declarations).difference(file.declared.values()))
    explainer, blame = StatementExplainer(file), CaseBlame(file)
    found = (blame.on(index, explainer.of(index)) for index in sorted(suspects))
    yield from _with_swallowed_tags_traced(file, chain.from_iterable(found))


def _with_swallowed_tags_traced(file: RlcFile, problems: Iterator[Problem]) -> Iterator[Problem]:
    """The jumps to a tag that is lost in an unfinished declaration are that one's mistake."""
    swallowed = cache(partial(swallowed_tags, file))
    blamed = set()
    for problem in problems:
        name = file.source[problem.span]
        end = swallowed().get(file.dialect.key(name)) if problem.code == codes.UNKNOWN_NAME else None
        if end is None:
            yield problem
        elif end not in blamed:
            blamed.add(end)
            message = f"this statement has no `;`, so it swallows the tag {quoted(name)}"
            yield Problem(codes.MISSING_SEMICOLON, Span(end - 1, end), message, "", semicolon_at(file, end))


class StatementExplainer:
    def __init__(self, file: RlcFile) -> None:
        self.file = file
        self._operands = OperandExplainer(file)
        self._comment_end = -1

    @cached_property
    def _misplaced(self) -> set[int]:
        return set(self.file.misplaced)

    def of(self, index: int) -> Iterator[Problem]:
        file = self.file
        statement = file.statements[index]
        if file.span_of(index).start < self._comment_end:
            return
        if statement.symbol not in FORMS:
            yield from self._unknown(index)
            return
        if not statement.operation:
            yield self._wrong_count(index)
            return
        if not statement.terminated:
            yield self._unterminated(index)
        if statement.symbol not in DECLARATIONS:
            yield from self._operands.of(index)
            return
        yield from self._bad_declaration(index)
        if (found := file.imports.get(index)) and found.failure and statement.operands[0]:
            yield self._bad_import(index, found)
        name = file.bound[index].words[0]
        repeated = statement.symbol != "import" and file.declared.get(name, index) != index
        if repeated:
            yield self._duplicate(index)
        if index in self._misplaced:
            problem = self._out_of_order(index)
            yield problem._replace(fixes=tuple) if repeated or (found and found.failure) else problem

    def _unknown(self, index: int) -> Iterator[Problem]:
        file = self.file
        statement, span = file.statements[index], file.fields_of(index)[0]
        if not statement.symbol and not statement.operands:
            yield from self._empty(index)
        elif opener := self._comment_opener(index):
            yield self._foreign_comment(opener)
        elif pasted_name(statement.symbol) and (
            pasted := pasted_character(file.source, self._code_of(index))
        ):
            yield placed(file, index, pasted)
        elif not statement.symbol:
            advice = "a statement starts with a symbol, such as `set` or `goto`"
            yield report(
                file, index, codes.UNKNOWN_STATEMENT, span, "there is no symbol before the `|`", advice
            )
        else:
            yield self._unknown_symbol(index)

    def _code_of(self, index: int) -> list[Span]:
        """The symbol, and the operands that are not marked as text."""
        symbol, *operands = self.file.fields_of(index)
        return [symbol, *(span for span in operands if not self.file.source[span].startswith("@"))]

    def _unknown_symbol(self, index: int) -> Problem:
        file = self.file
        statement, span = file.statements[index], file.fields_of(index)[0]
        text = file.parsed.code[span.start : span.end]
        first = (text.split() or [text])[0].lower()
        advice = "a statement is a symbol and its operands, as in `add | total | 1;`"
        fixes: Fixes = tuple
        if meant := respelt(statement):
            advice = f"write {quoted(meant + ';')}"
            closed = file.parsed.code.endswith(";", 0, file.span_of(index).end)
            ending = "" if closed else "; " if file.source.text.startswith(";", span.end) else ";"
            fixes = replacing(span, meant + ending)
        elif first in FORMS and FORMS[first].roles and first != text.lower():
            advice = f"a `|` goes before each operand: `{FORMS[first].entry.example}`"
        elif guess := symbol_meant(statement.symbol):
            advice, fixes = f"did you mean `{guess}`?", replacing(span, guess)
        message = f"there is no statement called {quoted(without_blanks(text))}"
        return report(file, index, codes.UNKNOWN_STATEMENT, span, message, advice, fixes)

    def _empty(self, index: int) -> Iterator[Problem]:
        """A run of empty statements is one mistake."""
        file = self.file

        def is_empty(at: int) -> bool:
            return 0 <= at < len(file.statements) and not (
                file.statements[at].symbol or file.statements[at].operands
            )

        if is_empty(index - 1):
            return
        last = index
        while is_empty(last + 1):
            last += 1
        if last == index and (opener := self._comment_opener(index + 1)) and file.source[opener] == ";":
            return
        span = Span(file.span_of(index).start, file.span_of(last).end)
        fix = Fix("Remove the extra `;`", (without(file, index, last),))
        advice = "remove it; a comment starts with two semicolons side by side"
        yield report(
            file, index, codes.EMPTY_STATEMENT, span, "this `;` ends no statement", advice, lambda: [fix]
        )

    def _comment_opener(self, index: int) -> Span | None:
        """What makes a comment of the statement in another language."""
        file, code = self.file, self.file.parsed.code
        if index == len(file.statements) or file.statements[index].symbol in FORMS:
            return None
        start = file.span_of(index).start
        for opener in _FOREIGN_OPENERS:
            if code.startswith(opener, start):
                return Span(start, start + len(opener))
        line = file.source.line_span(file.source.line_of(start))
        before = code[max(line.start, start - _NEARBY) : start].rstrip(BLANKS)
        rest = code[start : min(line.end, start + _NEARBY)]
        lone = before.endswith(";") and before[:-1].rstrip(BLANKS)[-1:] in ("", ";")
        if lone and ";" not in rest and "|" not in rest:
            semicolon = code.rindex(";", 0, start)
            return Span(semicolon, semicolon + 1)
        return None

    def _foreign_comment(self, opener: Span) -> Problem:
        source = self.file.source
        closer = source.text.find("*/", opener.end) if source[opener] == "/*" else -1
        line = source.line_span(source.line_of(max(opener.start, closer)))
        span = Span(opener.start, line.end if closer < 0 else closer + 2)
        self._comment_end = span.end

        def fixes() -> Iterator[Fix]:
            # `;;` would take the code after a `*/` along.
            if not source.text[span.end : line.end].strip(BLANKS):
                lead = " ;;" if source.text.endswith(";", 0, opener.start) else ";;"
                body = source.text[opener.end : span.end if closer < 0 else closer].rstrip(BLANKS)
                text = lead + re.sub(r"\r\n?|\n", r"\g<0>;;", body)
                yield Fix("Start the comment with `;;`", (Edit(span, text),))

        message = f"`{source[opener]}` does not start a comment in RLC"
        return Problem(codes.FOREIGN_COMMENT, span, message, "write `;;` instead", fixes)

    def _wrong_count(self, index: int) -> Problem:
        file = self.file
        statement = file.statements[index]
        form = FORMS[statement.symbol]
        most, given = len(form.roles), statement.text.count("|")
        wanted = counted(most, "operand") if most else "no operands"
        if form.required < most:
            wanted = f"{form.required} or {wanted}"
        span = file.span_of(index)
        if given > most:
            fields = file.fields_of(index)
            span = Span(file.parsed.code.index("|", fields[most].end), span.end)
        message = f"`{statement.symbol}` takes {wanted}, but has {given or 'none'}"
        return report(file, index, codes.OPERAND_COUNT, span, message, f"write `{form.entry.form}`")

    def _unterminated(self, index: int) -> Problem:
        file = self.file
        span = file.span_of(index)
        advice = "without it, the statement runs into the next one"
        if file.source.text.startswith(";;", span.end):
            advice = "`;;` starts a comment and ends nothing, so write `; ;;`"
        message = f"this `{file.statements[index].symbol}` has no `;` at its end"
        return report(
            file, index, codes.MISSING_SEMICOLON, span, message, advice, semicolon_at(file, span.end)
        )

    def _bad_declaration(self, index: int) -> Iterator[Problem]:
        file = self.file
        bound = file.bound[index]
        symbol = bound.statement.symbol
        for position in bound.bad_operands:
            span = file.fields_of(index)[position + 1]
            code, advice = codes.BAD_LITERAL, ""
            if position == 0:
                code, message = codes.WRONG_OPERAND, f"`{symbol}` needs a {bound.statement.roles[0]}"
                advice = f"as in `{FORMS[symbol].entry.example}`"
            elif pasted := pasted_character(file.source, file.fields_of(index)[2:]):
                yield placed(file, index, pasted)
                return
            elif position == 1:
                message = f"an array cannot have {bound.operands[1].value} elements"
                advice = f"its length must be from 0 to {MAX_ARRAY_LENGTH:,}"
            elif bound.operands[1].kind != "number":
                message = f"{quoted(bound.words[1])} is a text here, and an array made from one takes no fill"
                advice = "give the length as a number; names are not looked up in a declaration"
            else:
                message = f"the fill of an array must be an integer, not {quoted(bound.words[2])}"
                advice = "use `setarr` to fill it with a character or with the value of a variable"
            yield report(file, index, code, span, message, advice)._replace(hides_name=position == 0)

    def _bad_import(self, index: int, found: Import) -> Problem:
        file = self.file
        span = file.fields_of(index)[1]
        if not found.missing:
            return report(file, index, codes.BAD_IMPORT, span, found.failure, found.help)
        if pasted := pasted_character(file.source, [span]):
            return placed(file, index, pasted)
        path = file.statements[index].operands[0].replace("\\", "/")
        folder = path[: path.rfind("/") + 1]
        entries = file.loader.entries(file.source, folder)
        names = [alias_of(name) for name, is_folder in entries if has_extension(name) and not is_folder]
        advice = "a path starts from this file's folder"
        if '"' in path or without_blanks(file.source[span]) != file.source[span]:
            advice = "a path has no quotes, and cannot hold blanks"
            if (bare := file.source[span].strip('"')) and can_be_written(bare) and '"' not in bare:
                fixes = replacing(span, bare, "Remove the quotes")
                return report(file, index, codes.BAD_IMPORT, span, found.failure, advice, fixes)
        elif guess := nearest(found.alias, filter(can_be_written, names)):
            fixes = replacing(span, folder + guess)
            return report(
                file, index, codes.BAD_IMPORT, span, found.failure, f"did you mean {quoted(guess)}?", fixes
            )
        return report(file, index, codes.BAD_IMPORT, span, found.failure, advice)

    def _out_of_order(self, index: int) -> Problem:
        file = self.file
        statement = file.statements[index]
        what = f"the {NOUNS.get(statement.symbol, 'import of')} {quoted(statement.operands[0])}"
        rule = (
            "before everything else" if statement.symbol == "import" else "before the first tag or statement"
        )
        message = f"{what} must come {rule}"
        advice = "a file has its imports first, then its `let`s and `arr`s, then the rest"
        fixes = partial(self._move_up, index)
        return report(file, index, codes.MISPLACED_DECLARATION, file.span_of(index), message, advice, fixes)

    def _move_up(self, index: int) -> list[Fix]:
        file = self.file
        source, span = file.source, file.span_of(index)
        text = source[span] if source[span].endswith(";") else source[span] + ";"
        if not file.statements[index].terminated:
            return []
        edits = declaring(file, text, file.statements[index].symbol), without(file, index, index)
        return [Fix("Move the declaration up", edits)]

    def _duplicate(self, index: int) -> Problem:
        file = self.file
        name = file.statements[index].operands[0]
        first = file.declared[file.bound[index].words[0]]
        noun = NOUNS[file.statements[first].symbol]
        advice = "the variables, arrays and tags of a file all need different names"
        if file.statements[first].operands[0] != name:
            advice = "dialect 1 ignores letter case; the comment `;; dialect: 2` in the main file keeps it"
        related = Related(Location(file.source, file.fields_of(first)[1]), f"the {noun} is declared here")
        message = f"{quoted(name)} is already the name of {'an' if noun == 'array' else 'a'} {noun}"
        return report(
            file, index, codes.DUPLICATE_NAME, file.fields_of(index)[1], message, advice, related=(related,)
        )
