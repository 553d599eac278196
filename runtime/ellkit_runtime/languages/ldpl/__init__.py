"""Runs LDPL."""

from ellkit_runtime.languages.ldpl.lowering import lower

__all__ = ["lower"]
