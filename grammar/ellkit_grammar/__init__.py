"""Turns source text into an Analysis. Knows no protocol and runs nothing."""
