"""Runs L.

Dynamic scope is shallow bound: each variable name has one slot, and a call saves the slots that its function
binds. A function name with inner declarations has a slot too, which tells the declaration in force.
"""
