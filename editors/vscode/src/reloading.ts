// Edit and carry on: a saved change to a file of the program reloads it.

import * as path from "node:path";
import * as vscode from "vscode";
import type { Source } from "./questions/protocol.ts";
import { sourceOf } from "./questions/sources.ts";
import type { Run, Runs } from "./runs.ts";
import { inert, reasonOf, shortened } from "./wording.ts";

// Save All saves its files one by one, and they make one edit.
const GATHER_MILLISECONDS = 150;
const NOTICE_MILLISECONDS = 8000;

export function registerReloading(runs: Runs): vscode.Disposable {
  /** For each file that is being saved with changes, whether the user asked for that. */
  const saving = new WeakMap<vscode.TextDocument, boolean>();
  let saved: vscode.Uri[] = [];
  let timer: NodeJS.Timeout | undefined;
  return vscode.Disposable.from(
    vscode.commands.registerCommand("ellkit.reload", () => runs.active && reload(runs.active, true)),
    vscode.workspace.onWillSaveTextDocument(({ document, reason }) => {
      if (document.isDirty && sourceOf(document)) {
        saving.set(document, reason === vscode.TextDocumentSaveReason.Manual);
      }
    }),
    vscode.workspace.onDidSaveTextDocument((document) => {
      const isManual = saving.get(document) === true;
      if (saving.delete(document) && vscode.workspace.getConfiguration("ellkit", document).get("reloadOnSave")) {
        saved.push(document.uri);
        // A session that this save is part of starting has the new text already.
        const older = runs.all;
        clearTimeout(timer);
        timer = setTimeout(() => {
          const files = saved.splice(0);
          older.forEach(async (run) => (await usesAny(run, files)) && reload(run, isManual));
        }, GATHER_MILLISECONDS);
      }
    }),
  );
}

async function usesAny(run: Run, files: vscode.Uri[]): Promise<boolean> {
  const none = () => ({ sources: [] });
  const { sources }: { sources: Source[] } = await run.session.customRequest("loadedSources").then(undefined, none);
  return sources.some((source) => files.some(({ fsPath }) => source.path && !path.relative(source.path, fsPath)));
}

/** With auto save most edits are unfinished, so their errors get only a word in the status bar. */
async function reload(run: Run, isManual: boolean): Promise<void> {
  try {
    await run.ask("reload");
  } catch (error) {
    const notice = "Not reloaded; the session is as it was.";
    if (isManual) {
      const reason = shortened(reasonOf(error).split("\n")[0]!, 300);
      void vscode.window.showWarningMessage(`${notice} ${inert(reason)}`);
    } else {
      vscode.window.setStatusBarMessage(`$(warning) ${notice}`, NOTICE_MILLISECONDS);
    }
  }
}
