"""Runs LDPL."""

from ellkit_runtime.ldpl.lowering import lower

__all__ = ["lower"]
