"""The debugged program's input, output and shell commands."""
