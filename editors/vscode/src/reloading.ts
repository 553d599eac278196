// Edit and carry on: saving a changed file of the program reloads it.

import * as path from "node:path";
import * as vscode from "vscode";
import { sourceOf } from "./questions/sources.ts";
import type { Run, Runs } from "./runs.ts";
import { inert, reasonOf, shortened } from "./wording.ts";

// Save All saves its files one by one, and they make one edit.
const GATHER_MILLISECONDS = 150;
// How long after a reload a move of the cursor is taken for the debugger's.
const GUARD_MILLISECONDS = 3000;

export function registerReloading(runs: Runs): vscode.Disposable {
  let isManual = false;
  let timer: NodeJS.Timeout | undefined;
  return vscode.Disposable.from(
    vscode.commands.registerCommand("ellkit.reload", () => runs.active && reload(runs.active)),
    vscode.workspace.onWillSaveTextDocument(({ document, reason }) => {
      isManual = reason === vscode.TextDocumentSaveReason.Manual;
      for (const run of document.isDirty && sourceOf(document) ? runs.all : []) {
        run.savedSinceLoad.add(document.uri.fsPath);
      }
    }),
    // A reload moves the editor, which Auto Save would do in the middle of a word.
    vscode.workspace.onDidSaveTextDocument((document) => {
      if (isManual && vscode.workspace.getConfiguration("ellkit", document).get("reloadOnSave")) {
        clearTimeout(timer);
        timer = setTimeout(() => runs.all.forEach(reloadIfChanged), GATHER_MILLISECONDS);
      }
    }),
  );
}

async function reloadIfChanged(run: Run): Promise<void> {
  const used = run.savedSinceLoad.size > 0 ? await run.files() : [];
  if ([...run.savedSinceLoad].some((saved) => used.some((file) => path.relative(file, saved) === ""))) {
    await reload(run);
  }
}

async function reload(run: Run): Promise<void> {
  try {
    await run.ask("reload");
    keepCursor();
  } catch (error) {
    const reason = reasonOf(error).split("\n")[0]!.replace(/^.*?([^\\/]*:\d+:\d+: )/, "$1");
    void vscode.window.showWarningMessage(`Not reloaded; the session is as it was. ${inert(shortened(reason, 300))}`);
  }
}

/** VS Code puts the cursor at each stop, where the user who types on after a save does not want it. */
function keepCursor(): void {
  const editor = vscode.window.activeTextEditor;
  let kept = editor?.selections;
  const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind;
  const listener = vscode.window.onDidChangeTextEditorSelection(({ textEditor, kind, selections }) => {
    if (textEditor === editor && (kind === Keyboard || kind === Mouse)) {
      kept = selections;
    } else if (textEditor === editor && kept) {
      listener.dispose();
      editor.selections = kept;
    }
  });
  setTimeout(() => listener.dispose(), GUARD_MILLISECONDS);
}
