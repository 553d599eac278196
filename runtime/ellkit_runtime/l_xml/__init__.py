"""Runs L-XML."""

from ellkit_runtime.l_xml.lowering import lower

__all__ = ["lower"]
