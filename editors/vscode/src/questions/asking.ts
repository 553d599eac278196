// The commands that ask a question, from the Variables and Watch views, the editor and the command palette.

import * as vscode from "vscode";
import { expressionAt } from "../languages.ts";
import type { Run, Runs } from "../runs.ts";
import { Answers, type Subject } from "./answers.ts";
import { parsePrint } from "./prints.ts";
import { sourceOf } from "./sources.ts";

const OUTERMOST_FRAME = 1;

/** What a view's menu passes. The editor's passes a Uri, which has none of this. */
interface Clicked {
  container?: { variablesReference?: number };
  variable?: { name: string; evaluateName?: string };
}

export function registerAsking(runs: Runs): vscode.Disposable {
  const answers = new Answers(runs);
  const about = (show: (run: Run, subject: Subject) => Promise<void>) => async (clicked?: Clicked) => {
    const run = runs.active;
    const subject = run && (await subjectOf(run, clicked));
    return subject && show(run, subject);
  };
  return vscode.Disposable.from(
    answers,
    vscode.commands.registerCommand("ellkit.showHistory", about(answers.showHistory.bind(answers))),
    vscode.commands.registerCommand("ellkit.showOrigin", about(answers.showOrigin.bind(answers))),
    vscode.commands.registerCommand("ellkit.showOutput", () => runs.active && answers.showOutput(runs.active)),
    vscode.commands.registerCommand("ellkit.addPrint", (clicked) => runs.active && addPrint(runs.active, answers, clicked)),
  );
}

async function subjectOf(run: Run, { container, variable }: Clicked = {}): Promise<Subject | undefined> {
  const expression =
    variable?.evaluateName ??
    variable?.name ??
    textAtCursor() ??
    (await vscode.window.showInputBox({ prompt: "Which variable or element?" }));
  const frame = vscode.debug.activeStackItem;
  const chosen = frame instanceof vscode.DebugStackFrame ? frame.frameId : undefined;
  // In the chosen frame, a local may hide the global that was clicked.
  const frameId = run.globals.has(container?.variablesReference ?? 0) ? OUTERMOST_FRAME : chosen;
  return expression && run.timeline ? { expression, frameId, moment: run.timeline.now } : undefined;
}

function textAtCursor(): string | undefined {
  const editor = vscode.window.activeTextEditor;
  if (editor === undefined) {
    return undefined;
  }
  const { document, selection } = editor;
  if (!selection.isEmpty && selection.isSingleLine) {
    return document.getText(selection).trim();
  }
  const { text } = document.lineAt(selection.active);
  const span = expressionAt(document.languageId, text, selection.active.character);
  return span && text.slice(...span);
}

/** The menu of a line's number passes that line. Otherwise it is the cursor's. */
async function addPrint(run: Run, answers: Answers, clicked?: { uri?: vscode.Uri; lineNumber?: number }): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const document = clicked?.uri ? await vscode.workspace.openTextDocument(clicked.uri) : editor?.document;
  const line = clicked?.lineNumber ?? (editor?.selection.active.line ?? 0) + 1;
  const source = document && sourceOf(document);
  if (source === undefined) {
    void vscode.window.showWarningMessage("Put the cursor on a line of the program to add a print there.");
    return;
  }
  const typed = await vscode.window.showInputBox({
    title: `Print at each pass of line ${line}`,
    prompt: "Expressions with commas between them, and perhaps a condition: a, b when a > 2",
    value: clicked?.lineNumber ? "" : textAtCursor(),
    ignoreFocusOut: true,
  });
  if (typed !== undefined) {
    await answers.showPrint(run, { source, line, ...parsePrint(typed) });
  }
}
