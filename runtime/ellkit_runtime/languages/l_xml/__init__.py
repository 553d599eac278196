"""Runs L-XML."""
