"""Explains broken lines that are written the way other languages would have them."""

import re

from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, SCALARS, TEXT, DataType
from ellkit_grammar.languages.ldpl.diagnostics.operand_errors import SINGLE_QUOTES, OperandErrors
from ellkit_grammar.languages.ldpl.syntax.lexer import LITERAL
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.problems import Fix, Problem, quoted, replacing
from ellkit_grammar.text import Edit, Span

# Texts and comments are matched only to be passed over. A quote within a word is an apostrophe.
_SINGLE_QUOTED = re.compile(rf"{LITERAL}|#.*|(?<![^\s:(])'(?P<words>.{{0,500}}?)'(?![^\s:)#,;])")


class ForeignSyntaxErrors(OperandErrors):
    def foreign_syntax(self) -> Problem | None:
        return (
            self._comment_or_semicolon()
            or self.parenthesised_call()
            or self._assignment()
            or self._separator()
        )

    def single_quotes(self) -> Problem | None:
        """One error for all such texts on the line, since LDPL reads each word in them as a name."""
        start = self.file.source.line_starts[self.index]
        edits = tuple(
            Edit(Span(*found.span()).shifted(start), _double_quoted(found["words"]))
            for found in _SINGLE_QUOTED.finditer(self.line.text)
            if found["words"] is not None and not self._type(found[0].split()[0])
        )
        if not edits:
            return None
        fix = Fix("Change to double quotes", edits)
        return Problem(codes.BAD_LITERAL, edits[0].span, *SINGLE_QUOTES, lambda: [fix])

    def _type(self, word: str) -> DataType | None:
        operand = self.read(word)
        return operand.type if isinstance(operand, Operand) else None

    def _rewritten(self, span: Span, message: str, keywords: str, *operands: str) -> Problem:
        text = self.bound.cased(keywords).format(*operands)
        return Problem(codes.SYNTAX, span, message, f"write {quoted(text)}", replacing(span, text))

    def _comment_or_semicolon(self) -> Problem | None:
        words, spans = self.line.words, self.spans
        for word, span in zip(words, spans, strict=True):
            if word.startswith("//") and not self._type(word) and self.line.keys[2:3] != ("SOLVE",):
                marker = Span(span.start, span.start + 2)
                return Problem(codes.SYNTAX, marker, "comments start with `#`", "", replacing(marker, "#"))
        if words[-1].endswith(";") and not self._type(words[-1]):
            span = Span(spans[-1].end - 1, spans[-1].end)
            fix = replacing(span, "", "Remove the semicolon")
            return Problem(codes.SYNTAX, span, "a statement ends with its line, not with `;`", "", fix)
        return None

    def parenthesised_call(self) -> Problem | None:
        if self.line.keys[0] != "CALL" or len(self.spans) < 2:
            return None
        first = self.spans[1 + (self.line.keys[1] == "SUB-PROCEDURE" and len(self.spans) > 2)]
        span = Span(first.start, self.extent.end)
        name, opening, rest = self.file.source[span].partition("(")
        name = name.rstrip()
        if not (opening and rest.endswith(")") and name.upper() in self.file.program.subs):
            return None
        arguments = " ".join(re.findall(rf'(?:[^\s,"]|{LITERAL})+', rest[:-1]))
        form = "{} WITH {}" if arguments else "{}"
        return self._rewritten(span, "a call has no parentheses", form, name, arguments)

    def _assignment(self) -> Problem | None:
        words, keys = self.line.words, self.line.keys
        if keys[0] == "SOLVE" and keys[-2:-1] == ("IN",) and len(keys) > 3:
            message = "SOLVE names its variable first"
            return self._rewritten(self.extent, message, "IN {} SOLVE {}", words[-1], " ".join(words[1:-2]))
        at = int(keys[0] in ("SET", "LET"))
        if len(keys) < at + 3 or keys[at + 1] not in ("=", ":=", "TO" * at):
            return None
        target, values = self.read(words[at]), words[at + 2 :]
        if not isinstance(target, Operand) or not target.name:
            return None
        message = "LDPL assigns with STORE or SOLVE"
        if len(values) == 1 and target.type in SCALARS and self._type(values[0]) in SCALARS:
            return self._rewritten(self.extent, message, "STORE {} IN {}", values[0], words[at])
        if target.type == NUMBER:
            return self._rewritten(self.extent, message, "IN {} SOLVE {}", words[at], " ".join(values))
        return None

    def _separator(self) -> Problem | None:
        """AND between the values of a run, or `+` beside a text in one."""
        words, keys = self.line.words, self.line.keys
        if keys[0] not in ("DISPLAY", "PRINT", "CALL"):
            return None
        types = [self._type(word) for word in words]
        found = {
            at
            for at in range(2, len(words) - 1)
            if types[at - 1]
            and types[at + 1]
            and not types[at]
            and (keys[at] == "AND" or (keys[at] == "+" and keys[0] != "CALL" and TEXT in types))
        }
        if not found:
            return None
        kept = " ".join(word for at, word in enumerate(words) if at not in found)
        message = f"values are separated by spaces, not by {quoted(words[min(found)])}"
        fix = replacing(self.extent, kept, "Remove the separators")
        return Problem(codes.SYNTAX, self.spans[min(found)], message, "remove it", fix)


def _double_quoted(words: str) -> str:
    """Escapes stay as they are, except that it is now the other quote that needs one."""
    changes = {'"': '\\"', "\\'": "'"}
    return '"' + re.sub(r'\\.|"', lambda found: changes.get(found[0], found[0]), words) + '"'
