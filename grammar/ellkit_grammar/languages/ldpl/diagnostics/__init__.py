"""The errors and warnings of a file, and their fixes."""
