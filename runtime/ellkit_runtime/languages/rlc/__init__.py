"""Runs RLC."""
