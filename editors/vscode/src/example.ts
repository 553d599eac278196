// The walkthrough's program, of which the user gets a copy to edit.

import * as fs from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";
import RECEIPT from "../../../examples/bug-hunt/receipt.ldpl";

export function registerExample(storage: vscode.Uri): vscode.Disposable {
  const file = vscode.Uri.file(path.join(storage.fsPath, "receipt.ldpl"));
  return vscode.commands.registerCommand("ellkit.openExample", async (then?: "debug") => {
    await fs.mkdir(storage.fsPath, { recursive: true });
    await fs.access(file.fsPath).catch(() => fs.writeFile(file.fsPath, RECEIPT));
    // The walkthrough stays in sight.
    const shown = vscode.window.visibleTextEditors.find(({ document }) => document.uri.fsPath === file.fsPath);
    await vscode.window.showTextDocument(file, { viewColumn: shown?.viewColumn ?? vscode.ViewColumn.Beside, preview: false });
    if (then === "debug") {
      await vscode.commands.executeCommand("ellkit.debug", file);
    }
  });
}
