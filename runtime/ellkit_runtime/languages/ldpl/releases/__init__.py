"""Runs LDPL as one release of its compiler does. The differences themselves are listed in the grammar."""
