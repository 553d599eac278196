"""Carries messages between the editor and the main thread."""
