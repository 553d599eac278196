"""All use of lxml, which decides well-formedness, entity declarations and text.

It takes as long to load as a short program takes to run, and a plain document does without it.
"""

import re
from functools import cache
from typing import Any

from ellkit_grammar.languages.l_xml.syntax.tree import BLANKS


@cache
def _lxml() -> tuple[Any, Any]:
    """Its `etree`, and a class of resolvers."""
    from lxml import etree

    class NothingOutside(etree.Resolver):
        """Some combinations of parser options fetch a DTD although `load_dtd` is off, so nothing is found."""

        def resolve(self, url: str, public_id: str, context: Any) -> Any:  # type: ignore[override]
            return self.resolve_string("", context, base_url=None)

    return etree, NothingOutside


class _NoTree:
    def close(self) -> None:
        return None


def _parser(**options: Any) -> Any:
    etree, resolver = _lxml()
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, load_dtd=False, no_network=True, huge_tree=True, **options
    )
    parser.resolvers.add(resolver())
    return parser


def _parse(text: str, parser: Any) -> Any:
    etree, _ = _lxml()
    try:
        return etree.fromstring(text.encode("utf-8", "surrogatepass"), parser)
    except etree.XMLSyntaxError:
        return None


def first_error(text: str) -> tuple[int, str] | None:
    """The offset at which a document stops being well formed, and libxml2's reason.

    Lesser errors, such as an undeclared namespace prefix, break no rule of XML 1.0.
    """
    document = text.lstrip(BLANKS)
    if "\r" in document:
        # libxml2 counts lines by LF alone.
        document = document.replace("\r\n", " \n").replace("\r", "\n")
    # Entities are only checked properly while a tree is built.
    parser = _parser() if "<!DOCTYPE" in document else _parser(target=_NoTree())
    _parse(document, parser)
    for error in parser.error_log.filter_from_fatals():
        *before, line = document.split("\n", max(error.line, 1))[: max(error.line, 1)]
        column = min(max(error.column - 1, 0), len(line.rstrip(" ")))
        return len(text) - len(document) + sum(map(len, before)) + len(before) + column, error.message
    return None


def decoded(content: str) -> str:
    """The character data of element content that refers to no declared entity."""
    if "&" not in content and "<" not in content and "\r" not in content:
        return content
    element = _parse(f"<x>{content}</x>", _parser(recover=True))
    return "" if element is None else "".join(element.itertext())


def declared_entities(doctype: str) -> dict[str, str | None]:
    """The replacement text of each entity that a DOCTYPE declares; None for an external one."""
    # lxml writes a DOCTYPE out only if it names the top element.
    element = _parse(
        re.sub(r"\A<!DOCTYPE\s*[^\s\[>]*", "<!DOCTYPE x", doctype) + "<x/>", _parser(recover=True)
    )
    subset = None if element is None else element.getroottree().docinfo.internalDTD
    entities: dict[str, str | None] = {}
    if subset is not None:
        # lxml lists parameter entities among the others, and only the order of the text tells which is which.
        written = _lxml()[0].tostring(element.getroottree(), encoding="unicode")
        parameters = _parameter_flags(written)
        for entity, is_parameter in zip(subset.iterentities(), parameters, strict=False):
            if not is_parameter:
                entities[entity.name] = None if entity.system_url is not None else entity.content or ""
    return entities


def _parameter_flags(written: str) -> list[bool]:
    """For each entity declaration in a DOCTYPE that libxml2 wrote, whether it is of a parameter entity."""
    pieces = re.findall(r"""<!--.*?-->|<\?.*?\?>|"[^"]*"|'[^']*'|(<!ENTITY %?)""", written, re.S)
    return [piece.endswith("%") for piece in pieces if piece]
