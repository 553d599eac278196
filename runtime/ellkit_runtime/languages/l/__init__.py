"""Runs L.

A function sees its callers' variables. So each variable name has one slot, and a call saves the slots that
its function sets and restores them on return.
A function name with inner declarations has a slot too, which tells the declaration in force.
"""
