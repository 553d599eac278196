"""Converts between URIs and paths. Files are compared by real path, and named as the client spells them."""

import os
import re
from urllib.parse import quote, unquote

from ellkit_grammar.files import folders_above, real_path

_WINDOWS = os.name == "nt"
_FILE_URI = re.compile(r"file:(?://([^/]*))?(/.*)", re.IGNORECASE | re.DOTALL)


def path_of(uri: str, windows: bool = _WINDOWS) -> str | None:
    """The path that a `file:` URI spells, with any drive letter in lower case."""
    if not (parts := _FILE_URI.fullmatch(uri)):
        return None
    host, path = parts[1] or "", unquote(parts[2], errors="surrogateescape")
    if has_drive := re.match(r"/[A-Za-z]:(/|$)", path):
        path = path[:2].lower() + path[2:]
    if host not in ("", "localhost"):
        path = f"//{unquote(host)}{path}" if windows else ""
    elif windows and has_drive:
        path = path[1:3] + (path[3:] or "/")  # `c:` alone would mean the working folder.
    return (path.replace("/", "\\") if windows else path) or None


def uri_of(path: str, windows: bool = _WINDOWS) -> str:
    if not windows:
        return f"file://{_quoted(path)}"
    path = path.replace("\\", "/")
    return f"file:{_quoted(path)}" if path.startswith("//") else f"file:///{path[:2]}{_quoted(path[2:])}"


def key_of(uri: str) -> str:
    """What the workspace knows a document by: its real path, or its URI if it has none."""
    path = path_of(uri)
    return real_path(path) if path else uri


class Spellings:
    """Remembers how the client spells folders, so that a link in their path opens no second tab."""

    def __init__(self) -> None:
        self._folders: dict[str, str] = {}

    def learn(self, folder_uri: str) -> None:
        uri = folder_uri.rstrip("/")
        while (path := path_of(uri)) and real_path(path) not in self._folders:
            self._folders[real_path(path)] = uri
            uri = uri.rpartition("/")[0]

    def uri(self, path: str) -> str:
        for folder in folders_above(path):
            if known := self._folders.get(folder) or self._folders.get(real_path(folder)):
                rest = path[len(folder) :].replace(os.sep, "/").lstrip("/")
                return f"{known}/{_quoted(rest)}"
        return uri_of(path) if os.path.isabs(path) else path


def _quoted(path: str) -> str:
    return quote(path, errors="surrogateescape")
