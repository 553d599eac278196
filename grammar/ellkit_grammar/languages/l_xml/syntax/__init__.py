"""From text to a tree, for any text however broken."""
