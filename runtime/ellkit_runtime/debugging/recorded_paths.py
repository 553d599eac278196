"""The paths of sources that a recording holds and this disk does not."""

_IN_RECORDING = "recording:"


def path_in_recording(number: int) -> str:
    """The main file has the number 1."""
    return f"{_IN_RECORDING}{number}"


def number_in_recording(path: str) -> int | None:
    return int(path.removeprefix(_IN_RECORDING)) if path.startswith(_IN_RECORDING) else None
