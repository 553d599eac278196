"""Runs LDPL."""
