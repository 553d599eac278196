"""Rewrites a program for another dialect, so that it does what it did.

The result is pinned: the statements that chose the old dialect may stay, and the new one may have no sign.
"""

import re
from collections.abc import Iterator, Sequence

from ellkit_grammar.kit.edits import lines_before
from ellkit_grammar.kit.refactoring import CannotRefactor, FileEdits
from ellkit_grammar.languages.rlc.binder import BoundStatement, RlcOperand
from ellkit_grammar.languages.rlc.dialect_differences import DialectDifferences, with_lowered_names
from ellkit_grammar.languages.rlc.dialects import NUMBERS, Dialect, line_in_words, pins
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS
from ellkit_grammar.languages.rlc.syntax.literals import lowered
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Span


def converted(files: Sequence[RlcFile], number: int) -> FileEdits:
    """The edits for a program without errors. Raises CannotRefactor."""
    target = files[0].dialect._replace(number=number)
    edits = {file.source: [*_repinned(file, number), *_FileConverter(file, target).edits()] for file in files}
    return {source: found for source, found in edits.items() if found}


def _repinned(file: RlcFile, number: int) -> Iterator[Edit]:
    found = [(digits, span) for digits, span in pins(file.parsed) if digits in NUMBERS]
    if file.is_main and not found:
        yield lines_before(file.source, 0, f";; dialect: {number}")
    for digits, span in found:
        if int(digits) != number:
            start = file.source.text.index(digits, span.start)
            yield Edit(Span(start, start + 1), str(number))


class _FileConverter:
    def __init__(self, file: RlcFile, target: Dialect) -> None:
        self._file, self._old, self._new = file, file.dialect, target
        self._differences = DialectDifferences(file)

    def edits(self) -> Iterator[Edit]:
        if self._new.ignores_case and not self._old.ignores_case:
            self._refuse_namesakes()
        for index, bound in enumerate(self._file.bound):
            if bound.statement.symbol != "import":
                yield from self._statement(index, bound)

    def _statement(self, index: int, bound: BoundStatement) -> Iterator[Edit]:
        symbol, *fields = self._file.fields_of(index)
        written = self._file.source[symbol]
        texts = [self._operand(index, position, span) for position, span in enumerate(fields)]
        name, added = bound.statement.symbol, ""
        if name in ("print", "printc", "printnl", "printcnl"):
            name, added = self._print(bound)
        elif name == "if":
            name, added = self._condition(bound)
        elif name == "compare" and self._new.number > 1:
            name = "equal"
        if name != bound.statement.symbol:
            yield Edit(
                symbol, name.upper() if written.isupper() else name.title() if written.istitle() else name
            )
        if bound.target and bound.target.alias:
            texts[-1] = self._foreign_target(index, bound.target, texts[-1])
        if added and "flag" not in bound.statement.roles:
            texts[0] += self._bar(index) + added
        elif not added and "flag" in bound.statement.roles:
            yield from self._without_flag(fields[0], fields.pop())
        for span, text in zip(fields, texts, strict=False):
            if text != self._file.source[span]:
                yield Edit(span, text)

    def _print(self, bound: BoundStatement) -> tuple[str, str]:
        """The symbol and the flag."""
        operation, flag = bound.statement.operation, bound.operands[1:]
        ends_line = flag[0].value == 0 if flag else operation.endswith("nl") or self._old.print_ends_line
        plain = operation.removesuffix("nl")
        if self._new.print_ends_line:
            return plain, "" if ends_line else "1"
        return plain + "nl" * ends_line, ""

    def _condition(self, bound: BoundStatement) -> tuple[str, str]:
        """The symbol, and the value to compare with."""
        any_nonzero = self._old.if_takes_any_nonzero
        if any_nonzero == self._new.if_takes_any_nonzero or self._differences.is_zero_or_one(
            bound.operands[0]
        ):
            return "if", ""
        return ("notequal", "0") if any_nonzero else ("equal", "1")

    def _foreign_target(self, index: int, target: RlcOperand, text: str) -> str:
        if self._old.comes_back(target.alias, target.push):
            if self._new.foreign_jumps_come_back:
                return re.sub(r"(?i)\.push\Z", "", text) if target.push else text
            return text if target.push else text + ".push"
        if self._new.foreign_jumps_come_back:
            raise self._refusal(index, "every jump to another file comes back, and this one must not")
        return text

    def _bar(self, index: int) -> str:
        """As the statement writes its first."""
        symbol, first = self._file.fields_of(index)[:2]
        return "|" if self._file.source[Span(symbol.end, first.start)] == "|" else " | "

    def _without_flag(self, value: Span, flag: Span) -> Iterator[Edit]:
        """A comment in between stays."""
        code, span = self._file.parsed.code, Span(value.end, flag.end)
        if self._file.source[span] == code[span.start : span.end]:
            yield Edit(span, "")
        else:
            yield from (Edit(Span(at, at + 1), "") for at in range(*span) if code[at] not in BLANKS)

    def _operand(self, index: int, position: int, span: Span) -> str:
        """Its text, with the letter case that keeps its meaning."""
        file = self._file
        if self._new.ignores_case == self._old.ignores_case:
            return file.source[span]
        if self._new.ignores_case:
            return self._safe_from_lowering(index, position, span)
        # Blanks and comments inside an operand stay where they are.
        letters = iter(self._as_declared(file.bound[index], position))
        pairs = zip(file.source[span], file.parsed.code[span.start : span.end], strict=True)
        return "".join(written if code in BLANKS else next(letters) for written, code in pairs)

    def _as_declared(self, bound: BoundStatement, position: int) -> str:
        """An operand of dialect 1, with each name spelt as its declaration does and all else lower-cased."""
        file, word, operand = self._file, bound.words[position], bound.operands[position]
        if not operand.name and not operand.alias:
            return word
        if word in file.declared:
            return _spelling(file, word)
        parts = word.split(".")
        if other := file.aliases.get(operand.alias):
            alias = next(each.alias for each in file.imports.values() if lowered(each.alias) == operand.alias)
            parts[:2] = alias, _spelling(other, operand.name)
        else:
            parts[0] = _spelling(file, operand.name)
        if operand.subscript:
            parts[1] = _spelling(file, operand.subscript)
        return ".".join(parts)

    def _safe_from_lowering(self, index: int, position: int, span: Span) -> str:
        bound = self._file.bound[index]
        own, written = bound.operands[position], self._file.source[span]
        if with_lowered_names(own) == self._differences.without_case(index).operands[position]:
            return written
        if own.kind == "character" and bound.statement.symbol != "arr":
            return str(own.value)
        word = bound.words[position]
        if own.kind == "text" and word == lowered(word) and "\\" not in word:
            return "@" + written  # It would be taken for a name that has capitals.
        what = "the text" if own.text else "the meaning of"
        raise self._refusal(index, f"everything is lower-cased, which would change {what} {quoted(word)}")

    def _refuse_namesakes(self) -> None:
        seen: dict[str, str] = {}
        for name, index in sorted(self._file.declared.items(), key=lambda item: item[1]):
            if (first := seen.setdefault(lowered(name), name)) != name:
                raise self._refusal(index, f"{quoted(first)} and {quoted(name)} are one name")

    def _refusal(self, index: int, reason: str) -> CannotRefactor:
        place = line_in_words(self._file.source, self._file.span_of(index).start)
        return CannotRefactor(f"in dialect {self._new.number} {reason} ({place})")


def _spelling(file: RlcFile, name: str) -> str:
    return file.statements[file.declared[name]].operands[0] if name in file.declared else name
