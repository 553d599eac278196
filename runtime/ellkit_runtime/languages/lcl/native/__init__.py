"""Compiles LCL to an x86-64 Linux executable."""
