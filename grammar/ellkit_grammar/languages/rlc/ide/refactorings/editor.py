"""What RLC's refactorings share: finding the selected statements, and writing new ones as the file does."""

from collections.abc import Collection, Sequence
from copy import copy
from functools import cached_property

from ellkit_grammar.kit.refactoring import CannotRefactor, Selection
from ellkit_grammar.kit.rewriting import fresh_name, own_line_at, starts_line, text_after
from ellkit_grammar.kit.series import Series
from ellkit_grammar.languages.rlc.dialects import choose
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.literals import lowered
from ellkit_grammar.text import Span


class RlcEditor:
    def __init__(self, files: Sequence[RlcFile], file: RlcFile, selection: Selection) -> None:
        self.files, self.file, self.source, self.selection = files, file, file.source, selection

    @cached_property
    def index(self) -> int | None:
        """The statement that holds the selection. A cursor in the margin counts for the one that follows."""
        file, selection = self.file, self.selection
        for index in reversed(file.indexes(selection.span)[:3] if file.statements else ()):
            start, end = file.span_of(index)
            if selection.lies_in(
                Span(start - len(self.source.indentation(start)) * starts_line(self.source, start), end)
            ):
                return index
        return None

    def fresh(self, stem: str, also_taken: Collection[str] = ()) -> str:
        """Any word of the file counts as taken, since a text would come to mean the new name."""
        return fresh_name(stem, lambda name: lowered(name) in self._words or name in also_taken)

    def written(self, symbol: str, *operands: str) -> str:
        """A statement with the letter case and the bars of the file's first."""
        sample = next((index for index, each in enumerate(self.file.statements) if each.operands), None)
        if sample is None:
            return " | ".join([symbol, *operands]) + ";"
        first, second = self.file.fields_of(sample)[:2]
        bar = self.source[Span(first.end, second.start)]
        return (bar if bar.strip(" ") == "|" else " | ").join([self.cased(symbol), *operands]) + ";"

    def cased(self, symbol: str) -> str:
        sample = self.source[self.file.fields_of(0)[0]]
        return symbol.upper() if sample.isupper() else symbol.title() if sample.istitle() else symbol

    def gap_at(self, index: int) -> str:
        """What separates a new statement from this one."""
        start = self.file.span_of(index).start
        return own_line_at(self.source, start) if starts_line(self.source, start) else " "

    def tag_margin(self, index: int) -> str:
        """That of the last tag above a statement."""
        tags = [each for each in self.file.tag_indexes if each < index]
        return self.source.indentation(self.file.span_of(tags[-1] if tags else index).start)

    def resuming_tag(self, index: int, name: str) -> str:
        """A tag to follow a statement, on a line of its own if the statement has one."""
        gap = self.gap_at(index)
        return (gap if gap == " " else self.source.newline + self.tag_margin(index)) + self.written(
            "tag", name
        )

    def end_of(self, index: int) -> tuple[int, str]:
        """Where text can follow a statement and its comment, and the `;` that the statement may lack."""
        end = self.file.span_of(index).end
        if self.source.text[end - 1] != ";":
            return end, ";"
        rest = text_after(self.source, end)
        return end + len(rest) * rest.lstrip().startswith(";;"), ""

    def goes_on(self, index: int) -> bool:
        """Whether the next statement can run after this one without a jump to it."""
        bound = self.file.bound[index]
        if bound.statement.operation == "goto" and bound.target:
            return self.file.dialect.comes_back(bound.target.alias, bound.target.push)
        return bound.statement.operation not in ("exit", "break")

    def refuse_other_dialect(self, removed: int) -> None:
        """The dialect may hang on the very statement that is to go."""
        file = self.file
        if file.statements[removed].suggested_dialect > 1:
            parsed = copy(file.parsed)
            parsed.statements = [*file.statements[:removed], *file.statements[removed + 1 :]]
            parsed.series = Series(parsed.statements)
            if (
                choose([parsed if each is file else each.parsed for each in self.files]).number
                != file.dialect.number
            ):
                raise CannotRefactor(
                    f"this statement alone puts the program in dialect {file.dialect.number}"
                )

    @cached_property
    def _words(self) -> set[str]:
        mentions = {word for bound in set(self.file.bound) for word in bound.mentions}
        return set(map(lowered, (*mentions, *self.file.aliases)))
