"""The parts from which a language is built. Nothing here knows a particular language."""
