"""Finds the workspace's files and their imports in the background, and notices changes on disk.

Not every client sends file events, and none does for files outside its folders. So each file's time, size and
inode (its stamp) are compared too: before each message for the files in use, and for all the others in a
sweep every second or so.
"""

import os
import time
from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future
from itertools import count
from typing import Any

from lsprotocol import types as lsp

from ellkit_grammar.files import real_path
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.project.discovery import NEARBY_ENTRIES, list_folder
from ellkit_grammar.project.workspace import Workspace
from ellkit_server.connection import Connection
from ellkit_server.documents import Documents
from ellkit_server.symbol_index import SymbolIndex
from ellkit_server.uris import key_of, path_of

MAX_FOLDERS = 20_000

_PATIENCE_SECONDS = 5  # how long answers wait for a workspace that is slow to index
_SWEEP_SECONDS = 1.0
_SWEEP_SECONDS_PER_PATH = 0.0005  # keeps the sweeps of a large workspace to about 1% of a core
_STAMPS_PER_STEP = 200
_PROGRESS_NUMBERS = count(1)


class Indexer:
    def __init__(
        self, connection: Connection, project: Workspace, documents: Documents, symbols: SymbolIndex
    ) -> None:
        self.members: set[str] = set()  # the source files in the workspace's folders
        self._connection = connection
        self._project = project
        self._documents = documents
        self._symbols = symbols
        self._roots: list[str] = []
        self._folders: set[str] = set()
        self._unlisted: deque[str] = deque()
        self._unscanned: deque[str] = deque()
        self._unswept: list[str] = []
        self._next_sweep = self._patience_ends = time.monotonic()
        self._progress: _Progress | None = None
        self._unannounced = False

    @property
    def busy(self) -> bool:
        return bool(self._unlisted or self._unscanned)

    @property
    def worth_waiting_for(self) -> bool:
        return self.busy and time.monotonic() < self._patience_ends

    def change_roots(self, added: Iterable[str], removed: Iterable[str] = ()) -> None:
        for uri in added:
            self._documents.spellings.learn(uri)
        gone = set(map(key_of, removed))
        roots = [*(root for root in self._roots if root not in gone), *map(key_of, filter(path_of, added))]
        self._project.set_roots(roots)
        self._roots = list(dict.fromkeys(roots))
        self._folders = set(self._roots)
        self._unlisted = deque(self._roots)
        self._unscanned.clear()
        self.members.clear()
        self._unannounced = self.busy
        self._patience_ends = time.monotonic() + _PATIENCE_SECONDS

    def file_events(self, paths: set[str]) -> None:
        for path in paths:
            self._project.changed_on_disk(path)
        self._take_in(paths | set(map(os.path.dirname, paths)))
        # An event for a folder stands for all that is or was in it.
        self._poll(list(self._project.stamps))

    def poll_files_in_use(self) -> None:
        self._poll(self._project.in_use())

    def complete(self) -> Steps[None]:
        """Wait until the index matches the disk."""
        self._poll(list(self._project.stamps))
        while self.busy:
            yield

    def seconds_to_next_sweep(self) -> float:
        return max(self._next_sweep - time.monotonic(), 0.01) if self._project.stamps else _SWEEP_SECONDS

    def step(self) -> bool:
        """Do a little of the work, and tell whether there was any."""
        if self._unannounced and self._connection.client_is_ready:
            self._unannounced = False
            self._progress = self._progress or _Progress(self._connection)
        if self._unlisted:
            self._list(self._unlisted.popleft())
        elif self._unscanned:
            self._scan_next()
        elif self._progress:
            self._progress.end()
            self._progress = None
        elif self._unswept:
            self._poll(self._unswept[-_STAMPS_PER_STEP:])
            del self._unswept[-_STAMPS_PER_STEP:]
        elif time.monotonic() >= self._next_sweep:
            self._project.forget_missing()
            self._unswept = list(self._project.stamps)
            pause = max(_SWEEP_SECONDS, len(self._unswept) * _SWEEP_SECONDS_PER_PATH)
            self._next_sweep = time.monotonic() + pause
        else:
            return False
        return True

    def _poll(self, paths: Iterable[str]) -> None:
        self._take_in(self._project.poll(paths))

    def _take_in(self, changed: Iterable[str]) -> None:
        for path in changed:
            self._symbols.forget(path)
            if not os.path.exists(path):
                self.members.discard(path)
                if path not in self._roots:
                    self._folders.discard(path)
            elif path in self._folders or path in self._project.neighbourhood:
                self._unlisted.append(path)

    def _list(self, folder: str) -> None:
        self._project.watch(folder)
        listing = list_folder(folder, None if folder in self._folders else NEARBY_ENTRIES)
        self._unscanned += listing.sources
        if folder in self._folders:
            for shown in listing.folders:
                if (inner := real_path(shown)) != shown:
                    self._project.files.note_links(shown)
                if inner not in self._folders and len(self._folders) < MAX_FOLDERS:
                    self._folders.add(inner)
                    self._unlisted.append(inner)

    def _scan_next(self) -> None:
        shown = self._unscanned.popleft()
        path = self._project.index(shown)
        if os.path.dirname(shown) in self._folders:
            self.members.add(path)
        if self._progress:
            self._progress.report(len(self.members), len(self.members) + len(self._unscanned))


class _Progress:
    """A progress bar. It may be used only once the client has agreed to it, which may be after the end."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._token = token = f"ellkit-indexing-{next(_PROGRESS_NUMBERS)}"
        self._begun = self._ended = False
        self._percentage = 0
        if connection.client.progress:
            request = connection.window_work_done_progress_create(lsp.WorkDoneProgressCreateParams(token))
            request.add_done_callback(self._begin)

    def report(self, done: int, total: int) -> None:
        percentage = 100 * done // max(total, 1)
        if percentage >= self._percentage + 5:
            self._percentage = percentage
            self._send(kind="report", message=f"{done} of {total} files", percentage=percentage)

    def end(self) -> None:
        self._ended = True
        self._send(kind="end")

    def _begin(self, answer: Future[Any]) -> None:
        self._begun = not answer.cancelled() and answer.exception() is None
        self._send(kind="begin", title="Indexing", percentage=self._percentage)
        if self._ended:
            self.end()

    def _send(self, **value: object) -> None:
        if self._begun:
            self._connection.protocol.send_json(lsp.PROGRESS, {"token": self._token, "value": value})
