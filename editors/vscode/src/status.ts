// The status bar item, shown beside files in our languages.

import * as vscode from "vscode";
import { LANGUAGES } from "./languages.ts";

const STATES = {
  starting: { icon: "$(loading~spin)", words: "starting", command: "ellkit.showLog" },
  running: { icon: "$(check)", words: "running", command: "ellkit.showLog" },
  stopped: { icon: "$(error)", words: "stopped", command: "ellkit.restartServer" },
  missing: { icon: "$(warning)", words: "not installed", command: "ellkit.restartServer" },
};

export class Status implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, 100);
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => this.showIfRelevant()),
    // A change of language is announced as a newly opened document.
    vscode.workspace.onDidOpenTextDocument(() => this.showIfRelevant()),
  ];

  set(state: keyof typeof STATES, detail = ""): void {
    const { icon, words, command } = STATES[state];
    const healthy = state === "starting" || state === "running";
    this.item.name = "ellkit";
    this.item.text = healthy ? `${icon} ellkit` : `${icon} ellkit: ${words}`;
    this.item.tooltip = [`ellkit is ${words}.`, detail, healthy ? "Click for its log." : "Click to try again."]
      .filter(Boolean)
      .join("\n");
    this.item.accessibilityInformation = { label: `ellkit is ${words}` };
    this.item.backgroundColor = healthy ? undefined : new vscode.ThemeColor("statusBarItem.warningBackground");
    this.item.command = command;
    this.showIfRelevant();
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private showIfRelevant(): void {
    if (LANGUAGES.includes(vscode.window.activeTextEditor?.document.languageId ?? "")) {
      this.item.show();
    } else {
      this.item.hide();
    }
  }
}
