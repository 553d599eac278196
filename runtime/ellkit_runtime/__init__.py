"""Turns an Analysis into a machine that can run, pause and go back."""
