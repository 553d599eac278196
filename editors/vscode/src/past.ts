// Shows that the debugger rests in the past: how far back, and the way to the present.

import * as vscode from "vscode";
import type { Runs } from "./runs.ts";
import { counted } from "./wording.ts";

export function registerPast(runs: Runs): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("past", vscode.StatusBarAlignment.Left, 1000);
  item.name = "ellkit: The Past";
  item.command = "ellkit.returnToPresent";
  item.tooltip = "The program has already run further than this. Click to go to where it got.";
  item.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");
  return vscode.Disposable.from(
    item,
    vscode.commands.registerCommand("ellkit.returnToPresent", () => {
      const run = runs.active;
      return run?.timeline && run.goTo(run.timeline.latest);
    }),
    runs.onDidChange(() => {
      const { now = 0, latest = 0 } = runs.active?.timeline ?? {};
      if (now < latest) {
        item.text = `$(history) ${counted(latest - now, "statement")} in the past: return to the present`;
        item.show();
      } else {
        item.hide();
      }
    }),
  );
}
