// Saves a run as a recording, and opens a recording as a debug session in place of its bytes.

import * as path from "node:path";
import * as vscode from "vscode";
import { complain } from "./questions/tree.ts";
import type { Run, Runs } from "./runs.ts";
import { loadPage } from "./webview/page.ts";
import { inert } from "./wording.ts";

export function registerRecordings(runs: Runs, extension: vscode.Uri): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.commands.registerCommand("ellkit.saveRecording", () => runs.active && save(runs.active).catch(complain)),
    vscode.window.registerCustomEditorProvider("ellkit.recording", {
      openCustomDocument: (uri) => ({ uri, dispose() {} }),
      resolveCustomEditor: ({ uri }, panel) => void open(uri, panel, extension),
    }),
  );
}

async function save(run: Run): Promise<void> {
  const { program, recording } = run.session.configuration;
  const { dir, name } = path.parse(recording ?? program);
  const target = await vscode.window.showSaveDialog({
    title: "Save Recording",
    defaultUri: vscode.Uri.file(path.join(dir, `${name}.ellrec`)),
    filters: { "ellkit recording": ["ellrec"] },
  });
  if (target) {
    await run.ask("save", { path: target.fsPath });
    const saved = inert(path.basename(target.fsPath));
    void vscode.window.showInformationMessage(`Saved ${saved}. It holds the sources and all that the program read.`);
  }
}

/** The tab closes once the session has started, so that a restored window does not start it again. */
async function open(uri: vscode.Uri, panel: vscode.WebviewPanel, extension: vscode.Uri): Promise<void> {
  let isOpen = true;
  panel.onDidDispose(() => (isOpen = false));
  const say = (sentence: string) => isOpen && loadPage(panel.webview, extension, `<p>${sentence}</p>`);
  if (!vscode.workspace.isTrusted) {
    say("This is a recording of a program's run. Trust this workspace, and open it again to debug it.");
    return;
  }
  say("Opening the recording in the debugger…");
  const name = inert(path.basename(uri.fsPath));
  const isDebugging = vscode.debug.activeStackItem !== undefined;
  const configuration = { type: "ellkit", request: "launch", name, recording: uri.fsPath, stopAtEnd: true };
  if (await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(uri), configuration).then(Boolean, () => false)) {
    panel.dispose();
    // VS Code leaves the views with a session that is paused already.
    if (isDebugging) {
      void vscode.window.showInformationMessage(`${name} is open as a second session. Choose it in the Call Stack.`);
    }
  } else {
    say("This recording could not be opened.");
  }
}
