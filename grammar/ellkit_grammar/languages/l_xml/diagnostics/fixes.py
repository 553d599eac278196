"""Quick fixes. Each method returns the `fixes` of a problem, which do their work only when asked."""

import re
from collections.abc import Callable, Iterable, Sequence

from ellkit_grammar.kit.edits import removal
from ellkit_grammar.languages.l_xml.syntax.literals import FLOAT, INT
from ellkit_grammar.languages.l_xml.syntax.tree import Placed, XmlNode
from ellkit_grammar.languages.l_xml.vocabulary import OPERATORS
from ellkit_grammar.problems import Fix, quoted
from ellkit_grammar.text import Edit, Source, Span

Fixes = Callable[[], Iterable[Fix]]


class XmlFixer:
    def __init__(self, source: Source) -> None:
        self.source = source

    def rename(self, at: Placed, tag: str) -> Fixes:
        return self._fix(f"Change to `<{tag}>`", [at], lambda: self._renaming(at, tag))

    def replace(self, at: Placed, text: str) -> Fixes:
        return self._fix(f"Change to {quoted(text)}", [at], lambda: [Edit(at[0].span(at[1]), text)])

    def remove(self, title: str, nodes: Sequence[Placed]) -> Fixes:
        return self._fix(title, nodes, lambda: [removal(self.source, _extent(nodes))])

    def remove_each(self, title: str, nodes: Sequence[Placed]) -> Fixes:
        return self._fix(title, nodes, lambda: [removal(self.source, node.span(at)) for node, at in nodes])

    def wrap(self, nodes: Sequence[Placed], tag: str) -> Fixes:
        return self._fix(f"Wrap in `<{tag}>`", nodes, lambda: self._wrapping(_extent(nodes), tag))

    def in_root(self, tops: Sequence[Placed]) -> Fixes:
        return tuple if any(node.tag == "root" for node, _ in tops) else self.wrap(tops, "root")

    def as_literal(self, texts: Sequence[Placed]) -> Fixes:
        text = self.source[_extent(texts)]
        return self.wrap(
            texts, "int" if INT.fullmatch(text) else "float" if re.fullmatch(FLOAT, text) else "string"
        )

    def negated_equality(self, at: Placed) -> Fixes:
        def edits() -> list[Edit]:
            return [*self._renaming(at, "eq"), *self._wrapping(_extent([at]), "not")]

        return self._fix("Change to `<not><eq>`", [at], edits)

    def unwrap(self, at: Placed) -> Fixes:
        node, start = at
        end = start + node.length
        tags = [node.start_tag(start), Span(end - node.tail, end)][: 2 if node.tail else 1]
        return self._fix(
            f"Remove the `<{node.tag}>` tags", [at], lambda: [removal(self.source, t) for t in tags]
        )

    def operator_before(self, at: Placed) -> Fixes:
        return lambda: [
            fix for tag in OPERATORS for fix in self.insert(f"Insert `<{tag}/>`", at, f"<{tag}/>")()
        ]

    def insert(self, title: str, before: Placed, *lines: str) -> Fixes:
        """Put code before a node: on lines of its own if the node begins a line. A tab is one level."""

        def edits() -> list[Edit]:
            source, start = self.source, before[1]
            margin = source.indentation(start)
            if start - len(margin) == source.line_starts[source.line_of(start)]:
                level = "\t" if "\t" in margin else "  "
                text = "".join(line.replace("\t", level) + source.newline + margin for line in lines)
            else:
                text = "".join(line.lstrip("\t") for line in lines)
            return [Edit(Span(start, start), text)]

        return self._fix(title, [before], edits)

    def insert_first(self, title: str, document: XmlNode, *lines: str) -> Fixes:
        """Add a first statement to the program. A broken file may have an empty `root` before its code."""

        def fixes() -> Iterable[Fix]:
            root, start = next(top for top in document.parts(0) if top[0].tag == "root" and top[0].children)
            return self.insert(title, root.placed(start)[0], *lines)()

        return fixes

    def _renaming(self, at: Placed, tag: str) -> list[Edit]:
        return [Edit(span, tag) for span in at[0].tag_names(at[1], self.source.text)]

    @staticmethod
    def _wrapping(span: Span, tag: str) -> list[Edit]:
        return [Edit(Span(span.start, span.start), f"<{tag}>"), Edit(Span(span.end, span.end), f"</{tag}>")]

    @staticmethod
    def _fix(title: str, nodes: Sequence[Placed], edits: Callable[[], list[Edit]]) -> Fixes:
        """What comes from an entity is not in the text, so it cannot be edited."""
        return lambda: [] if any(node.expanded for node, _ in nodes) else [Fix(title, tuple(sorted(edits())))]


def _extent(nodes: Sequence[Placed]) -> Span:
    return Span(nodes[0][1], nodes[-1][1] + nodes[-1][0].length)
