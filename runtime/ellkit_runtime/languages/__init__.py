"""A folder for each language: its lowering, its built-in operations and its inspector."""
