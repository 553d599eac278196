"""What all formatters share: the refusal of broken files, and making edits minimal."""

from ellkit_grammar.analysis import FileAnalysis
from ellkit_grammar.problems import Problem
from ellkit_grammar.text import Edit, Source, Span


class CannotFormat(Exception):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.message)
        self.problem = problem


def format_edits(file: FileAnalysis, indent: str) -> list[Edit]:
    """The least edits that format the file, in source order. Raises CannotFormat on a syntax error."""
    for problem in file.errors():
        if problem.code.syntax:
            raise CannotFormat(problem)
    source = file.source
    return sorted(_trimmed(source, edit) for edit in file.layout(indent) if source[edit.span] != edit.text)


def _trimmed(source: Source, edit: Edit) -> Edit:
    old, new = source[edit.span], edit.text
    # An edit must not begin or end between the CR and the LF of a line break.
    front = len(_shared_start(old, new))
    front -= any(text[:front].endswith("\r") and text[front:].startswith("\n") for text in (old, new))
    back = len(_shared_start(old[front:][::-1], new[front:][::-1]))
    back -= back > 0 and any(text[-back - 1 :].startswith("\r\n") for text in (old, new))
    return Edit(Span(edit.span.start + front, edit.span.end - back), new[front : len(new) - back])


def _shared_start(left: str, right: str) -> str:
    differences = (index for index, (a, b) in enumerate(zip(left, right, strict=False)) if a != b)
    return left[: next(differences, len(right))]


def gap_edit(source: Source, gap: Span, same_line: str, indentation: str) -> Edit:
    """Lay out the white space between two pieces of code, or at either end of the file.

    Within a line it becomes `same_line`. Otherwise its line breaks stay as they were saved, up to two blank
    lines, and `indentation` follows the last. The file starts without blank lines and ends in one break.
    """
    breaks = Source("", "".join(c if c in "\r\n" else " " for c in source[gap])).lines[:-1]
    endings = [line.lstrip(" ") for line in breaks]
    if gap.start == 0:
        return Edit(gap, indentation if gap.end < len(source.text) else "")
    if gap.end == len(source.text):
        return Edit(gap, endings[0] if endings else source.newline)
    return Edit(gap, "".join(endings[:3]) + indentation if endings else same_line)
