"""Reads what the editor can do from its `initialize` request. What it leaves out is unsupported."""

from typing import Any, cast, get_args

from ellkit_grammar.text import ColumnUnit


class Client:
    def __init__(self, capabilities: object = None, name: object = None) -> None:
        self._capabilities = capabilities
        offered = [unit for unit in self._list("general.positionEncodings") if unit in get_args(ColumnUnit)]
        self.unit = cast(ColumnUnit, offered[0] if offered else "utf-16")

        self.snippets = self._has("textDocument.completion.completionItem.snippetSupport")
        self.markdown_completion = self._markdown("completion.completionItem.documentationFormat")
        self.markdown_hover = self._markdown("hover.contentFormat")
        self.parameter_offsets = self._has(
            "textDocument.signatureHelp.signatureInformation.parameterInformation.labelOffsetSupport"
        )
        self.symbol_tree = self._has("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport")
        self.prepare_rename = self._has("textDocument.rename.prepareSupport")
        self.document_changes = self._has("workspace.workspaceEdit.documentChanges")
        self.creates_files = "create" in self._list("workspace.workspaceEdit.resourceOperations")
        self.disabled_actions = self._has("textDocument.codeAction.disabledSupport")
        resolved = self._list("textDocument.codeAction.resolveSupport.properties")
        self.resolves_edits = "edit" in resolved and self._has("textDocument.codeAction.dataSupport")
        self.progress = self._has("window.workDoneProgress")
        self.file_watching = self._has("workspace.didChangeWatchedFiles.dynamicRegistration")
        self.completion_kinds = self._list("textDocument.completion.completionItemKind.valueSet")

        limit = self._get("textDocument.foldingRange.rangeLimit")
        self.folding_limit = limit if type(limit) is int and limit > 0 else None

        self.refreshes = [
            f"workspace/{feature}/refresh"
            for feature in ("semanticTokens", "inlayHint", "codeLens")
            if self._has(f"workspace.{feature}.refreshSupport")
        ]
        self.refreshes_diagnostics = self._has("workspace.diagnostics.refreshSupport")
        # Neovim shows pushed problems beside the pulled ones, so a push could not take a stale one away.
        self.pulls_diagnostics = isinstance(self._get("textDocument.diagnostic"), dict) and (
            self.refreshes_diagnostics or name != "Neovim"
        )
        # Neovim sends only commands that the server lists. VS Code would register them over the extension's.
        self.needs_commands_listed = name == "Neovim"
        diagnostics = "textDocument.publishDiagnostics"
        self.related_information = self._has(f"{diagnostics}.relatedInformation")
        self.code_description = self._has(f"{diagnostics}.codeDescriptionSupport") or self._has(
            "textDocument.diagnostic.codeDescriptionSupport"
        )
        self.unnecessary_tag = 1 in self._list(f"{diagnostics}.tagSupport.valueSet")

    def _get(self, path: str) -> Any:
        value = self._capabilities
        for key in path.split("."):
            value = value.get(key) if isinstance(value, dict) else None
        return value

    def _has(self, path: str) -> bool:
        return self._get(path) is True

    def _list(self, path: str) -> list[Any]:
        value = self._get(path)
        return value if isinstance(value, list) else []

    def _markdown(self, path: str) -> bool:
        """The client lists formats in the order in which it likes them."""
        formats = [each for each in self._list(f"textDocument.{path}") if each in ("markdown", "plaintext")]
        return formats[:1] == ["markdown"]
