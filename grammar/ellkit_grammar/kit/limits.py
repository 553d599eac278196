"""The bounds on source text. docs/limits.md states them for users."""

MAX_SOURCE_BYTES = 16 * 1024 * 1024
MAX_NESTING = 250
MAX_IMPORT_DEPTH = 100
MAX_PROBLEMS_PER_FILE = 200
MAX_ARRAY_LENGTH = 50_000_000

# Recursive walkers spend several Python frames on each of MAX_NESTING levels.
PYTHON_RECURSION_LIMIT = 10_000
