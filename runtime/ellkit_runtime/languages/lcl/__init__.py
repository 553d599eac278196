"""Runs LCL, and compiles it to x86-64."""

from ellkit_runtime.languages.lcl.lowering import lower

__all__ = ["lower"]
