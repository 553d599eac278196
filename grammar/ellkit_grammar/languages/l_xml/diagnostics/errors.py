"""The errors of a file: those of its XML, and those of its elements."""

from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.problems import Problem


def errors(file: XmlFile) -> list[Problem]:
    return file.errors
