"""The error of a wrong command line. It stands alone, so that `ellkit --help` imports no language."""


class Misuse(Exception):
    """The command exits with 2."""
