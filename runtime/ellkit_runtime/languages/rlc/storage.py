"""Where a running program keeps the variables of each file, and where its tags lead."""

from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_runtime.program import Label


class FileStorage:
    """The labels of one file's tags, and the slots of its variables and arrays."""

    def __init__(self, file: RlcFile) -> None:
        self.file = file
        self.entry, self.end = Label(), Label()
        self.labels = {"start": self.entry} | {name: Label() for name in file.tags}
        self.slots: dict[str, str] = {}

    def spelling(self, name: str) -> str:
        """The name as its declaration has it."""
        file = self.file
        return file.statements[file.declared[name]].operands[0] if name in file.declared else name
