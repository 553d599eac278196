"""Conditions and SOLVE expressions: gives each word a kind by its position, and has lark parse the kinds."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.parsing import Grammar, Node
from ellkit_grammar.languages.ldpl.datatypes import SCALARS, UNKNOWN, DataType, agree
from ellkit_grammar.languages.ldpl.forms import RELATIONS, SIGNS
from ellkit_grammar.languages.ldpl.syntax.lexer import LITERAL, Line, spans_of
from ellkit_grammar.languages.ldpl.syntax.operands import Operand, TypeOf, is_number, read_operand
from ellkit_grammar.text import Span

GRAMMAR = Grammar(__file__, "../ldpl.lark", ("type", "condition", "expression"))

PHRASES = RELATIONS | SIGNS | {f"IS {sign}": meaning for sign, meaning in SIGNS.items()}
_PHRASE_WORDS = {tuple(phrase.split()): meaning for phrase, meaning in PHRASES.items()}
_LONGEST_PHRASE = max(map(len, _PHRASE_WORDS))
_PUNCTUATION = {"(": "_OPEN", ")": "_CLOSE"}
_CONNECTIVES = {"AND": "_AND", "OR": "_OR", ")": "_CLOSE"}
_OPERATORS = _PUNCTUATION | {"+": "SIGN", "-": "SIGN", "*": "FACTOR", "/": "FACTOR", "%": "FACTOR"}


class FormulaTokens(NamedTuple):
    """The tokens of a formula. A relation's text is its words, with single spaces.

    `start` names a rule of ldpl.lark, and `kinds` are its terminals.
    """

    start: str
    kinds: tuple[str, ...]
    texts: list[str]

    def too_deep(self) -> bool:
        if len(self.kinds) <= MAX_NESTING:
            return False
        return max(accumulate((kind == "_OPEN") - (kind == "_CLOSE") for kind in self.kinds)) > MAX_NESTING

    def spans(self, line: Line, line_start: int, start: int) -> list[Span]:
        """The places of the tokens in the file, where the first is at `start`."""
        spans = []
        for kind, token in zip(self.kinds, self.texts, strict=True):
            words = token.split(" ") if kind == "RELATION" else [token]
            found = spans_of(line.text, words, start - line_start, line_start)
            spans.append(Span(found[0].start, found[-1].end))
            start = found[-1].end
        return spans


class Formula(NamedTuple):
    """The leaves of `tree` index `tokens`. Relations are spelt as in Python."""

    tree: Node | int
    tokens: tuple[Operand | str, ...]

    def operand(self, leaf: Node | int) -> Operand:
        assert isinstance(leaf, int)
        token = self.tokens[leaf]
        assert isinstance(token, Operand)
        return token

    def operator(self, leaf: Node | int) -> str:
        assert isinstance(leaf, int)
        return str(self.tokens[leaf])

    def tests(self) -> Iterator[tuple[Operand, str, Operand]]:
        for at, token in enumerate(self.tokens):
            if isinstance(token, str) and token in RELATIONS.values():
                yield self.operand(at - 1), token, self.operand(at + 1)


def cut_condition(words: Sequence[str], keys: tuple[str, ...], type_of: TypeOf) -> FormulaTokens:
    kinds: list[str] = []
    texts = []
    at = 0
    while at < len(keys):
        key, text, kind, taken = keys[at], words[at], "VALUE", 1
        previous = kinds[-1] if kinds else "_OPEN"
        if previous not in ("VALUE", "_CLOSE"):
            if key in _PUNCTUATION and not (
                type_of(key) and (previous == "RELATION" or _phrase(keys, at + 1))
            ):
                kind = _PUNCTUATION[key]
        elif key in _CONNECTIVES:
            kind = _CONNECTIVES[key]
        elif length := _phrase(keys, at):
            kind, taken, text = "RELATION", length, " ".join(words[at : at + length])
        kinds.append(kind)
        texts.append(text)
        at += taken
    return FormulaTokens("condition", tuple(kinds), texts)


def _phrase(keys: tuple[str, ...], at: int) -> int:
    """The number of words in the longest relation that starts here."""
    for length in range(min(_LONGEST_PHRASE, len(keys) - at), 0, -1):
        if keys[at : at + length] in _PHRASE_WORDS:
            return length
    return 0


def cut_expression(words: Sequence[str]) -> FormulaTokens:
    kinds: list[str] = []
    texts: list[str] = []
    for word in words:
        splits = "(" in word or ")" in word
        for piece in re.findall(rf'[()]|(?:[^()"]+|{LITERAL})+', word) if splits else (word,):
            if piece[0] == "-" and kinds and kinds[-1] in ("VALUE", "_CLOSE") and is_number(piece):
                kinds += ("SIGN", "VALUE")
                texts += ("-", piece[1:])
            else:
                kinds.append(_OPERATORS.get(piece, "VALUE"))
                texts.append(piece)
    return FormulaTokens("expression", tuple(kinds), texts)


def read_formula(cut: FormulaTokens, type_of: TypeOf) -> Formula | None:
    """None if the formula is ill-formed, or one of its operands does not fit."""
    tree = None if cut.too_deep() else GRAMMAR.parse(cut.kinds, cut.start)
    if not isinstance(tree, Node):
        return None
    tokens: list[Operand | str] = []
    for kind, text in zip(cut.kinds, cut.texts, strict=True):
        if kind != "VALUE":
            tokens.append(PHRASES[text.upper()] if kind == "RELATION" else kind if kind[0] == "_" else text)
            continue
        operand = read_operand(text, type_of)
        if not isinstance(operand, Operand) or (cut.start == "expression" and operand.type.is_container):
            return None
        tokens.append(operand)
    formula = Formula(tree.children[0], tuple(tokens))
    if cut.start == "condition" and not all(comparable(a.type, op, b.type) for a, op, b in formula.tests()):
        return None
    return formula


def comparable(left: DataType, relation: str, right: DataType) -> bool:
    if UNKNOWN in (left, right):
        return True
    if relation.endswith("in"):
        return left in SCALARS and (right.is_map or right.element in SCALARS)
    return agree(left, right) and (left in SCALARS or relation in ("==", "!="))
