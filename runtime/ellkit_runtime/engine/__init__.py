"""Turns the instructions of a Program into Python functions."""
