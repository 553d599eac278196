"""Runs L-XML."""

from ellkit_runtime.languages.l_xml.lowering import lower

__all__ = ["lower"]
