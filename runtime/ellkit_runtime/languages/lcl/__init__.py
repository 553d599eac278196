"""Runs LCL, and compiles it to x86-64."""
