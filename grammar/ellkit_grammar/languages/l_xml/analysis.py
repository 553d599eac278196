"""Reads an L-XML program, which is always one file, reusing the tree of its last version."""

from ellkit_grammar.files import Loader
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.name_facts import NameIndex
from ellkit_grammar.languages.l_xml.syntax.parser import Scanned, scan
from ellkit_grammar.text import Source


class _LatestScan:
    """The last version of a file that was scanned."""

    scanned: Scanned | None = None


def analyse(main: Source, loader: Loader) -> list[XmlFile]:
    latest = loader.memo(main, _LatestScan)
    latest.scanned = scanned = scan(main, latest.scanned)
    return [XmlFile(main, scanned, loader.memo(main, NameIndex))]
