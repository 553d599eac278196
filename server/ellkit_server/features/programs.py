"""The quick fix that declares a program in ellkit.toml."""

import os

from lsprotocol import types as lsp

from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import SETTINGS_FILE
from ellkit_grammar.problems import quoted
from ellkit_grammar.project.settings_edits import Addition, edit_for
from ellkit_grammar.text import Source
from ellkit_server.server import Server


def declaring_fix(server: Server, addition: Addition) -> tuple[str, lsp.WorkspaceEdit] | None:
    """Its title and edit. None if ellkit.toml cannot be added to without harm."""
    try:
        source = server.project.files.read(addition.file)
    except SourceError as error:
        if not error.missing:
            return None
        source = Source(addition.file, "")
    if (edit := edit_for(addition, source)) is None:
        return None
    change = server.workspace_edit({source: [edit]})
    # A client that cannot be told to create a file is left to do so when it edits one that is not there.
    if change.document_changes and server.client.creates_files and not os.path.exists(addition.file):
        creation = lsp.CreateFile(
            uri=server.documents.uri(source.path), options=lsp.CreateFileOptions(ignore_if_exists=True)
        )
        change.document_changes = [creation, *change.document_changes]
    verb = "Add the files to" if addition.entry else "Declare"
    return f"{verb} the program {quoted(addition.main)} in {SETTINGS_FILE}", change
