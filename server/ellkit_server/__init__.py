"""The language server. It imports only the grammar package, so it cannot run a program."""
