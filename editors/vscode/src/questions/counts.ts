// Shows beside each line how often it ran, and fades the lines that never did.

import * as vscode from "vscode";
import type { Run, Runs } from "../runs.ts";
import { droppedNotice, numeral } from "../wording.ts";
import type { Counts } from "./protocol.ts";
import { sourceOf } from "./sources.ts";

const NEVER = "never";

export class LineCounts implements vscode.Disposable {
  private readonly margin = vscode.window.createTextEditorDecorationType({
    before: { margin: "0 1.5ch 0 0", color: new vscode.ThemeColor("editorCodeLens.foreground") },
  });
  private readonly missed = vscode.window.createTextEditorDecorationType({
    opacity: "0.5",
    overviewRulerColor: new vscode.ThemeColor("editorWarning.foreground"),
  });
  private readonly dropped = vscode.window.createStatusBarItem("counts", vscode.StatusBarAlignment.Left, 999);
  private readonly runs: Runs;
  private readonly listeners: vscode.Disposable[];
  /** The extent of the run that each editor has been given the counts of. */
  private shown = new WeakMap<vscode.TextEditor, string>();
  private cancellation = new AbortController();
  private isOn = false;

  constructor(runs: Runs) {
    this.runs = runs;
    this.dropped.name = "ellkit: Line Counts";
    this.listeners = [
      vscode.commands.registerCommand("ellkit.toggleCounts", () => {
        this.isOn = !this.isOn;
        this.update();
      }),
      runs.onDidSettle(() => this.update()),
      vscode.window.onDidChangeVisibleTextEditors(() => this.update()),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(this.margin, this.missed, this.dropped, ...this.listeners).dispose();
  }

  private update(): void {
    const run = this.isOn ? this.runs.active : undefined;
    if (run === undefined) {
      this.cancellation.abort();
      this.cancellation = new AbortController();
      this.dropped.hide();
    }
    for (const editor of vscode.window.visibleTextEditors) {
      if (run === undefined) {
        if (this.shown.delete(editor)) {
          this.draw(editor, []);
        }
      } else if (!run.isMoving && !editor.document.isDirty && this.shown.get(editor) !== run.extent) {
        void this.ask(run, editor);
      }
    }
  }

  private async ask(run: Run, editor: vscode.TextEditor): Promise<void> {
    const source = sourceOf(editor.document);
    const { extent } = run;
    this.shown.set(editor, extent);
    // A file that is no part of the program is refused, and shows no counts.
    const counts = source && (await run.ask<Counts>("counts", { source }, this.cancellation.signal).catch(() => {}));
    if (this.shown.get(editor) !== extent) {
      return;
    }
    this.draw(editor, counts?.lines ?? [], counts?.droppedBefore ? "0" : NEVER);
    if (counts?.droppedBefore) {
      this.dropped.text = `$(info) Counts start at moment ${numeral(counts.droppedBefore)}`;
      this.dropped.tooltip = droppedNotice(counts.droppedBefore);
      this.dropped.show();
    } else if (counts) {
      this.dropped.hide();
    }
  }

  private draw(editor: vscode.TextEditor, lines: Counts["lines"], zero = NEVER): void {
    const { document } = editor;
    const texts = new Map(lines.map(({ line, count }) => [line - 1, count ? `${numeral(count)}×` : zero]));
    const width = [...texts.values()].reduce((most, { length }) => Math.max(most, length), 0);
    const warning = new vscode.ThemeColor("editorWarning.foreground");
    // Every line gets a margin of the same width, so that the code stays lined up.
    const margins = Array.from({ length: width && document.lineCount }, (_, line) => {
      const text = texts.get(line) ?? "";
      const before = { contentText: text.padStart(width, "\u00a0"), color: text === zero ? warning : undefined };
      return { range: new vscode.Range(line, 0, line, 0), renderOptions: { before } };
    });
    const missed = lines.filter(({ line, count }) => count === 0 && line <= document.lineCount);
    editor.setDecorations(this.margin, margins);
    editor.setDecorations(this.missed, missed.map(({ line }) => document.lineAt(line - 1).range));
  }
}
