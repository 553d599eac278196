// What the extension does as keys are typed: it tells L from L-XML, and types over closers.

import * as vscode from "vscode";
import { closerEnding, doubledClosers } from "./closers.ts";
import { languageOfDotL } from "./languages.ts";

// Keys can outrun the extension, so the double of a closer is looked for until it has not been seen for this long.
const LOOK_MILLISECONDS = 5000;

let firstLXml: Thenable<vscode.TextDocument> | undefined;

export function registerTyping(): vscode.Disposable {
  let typed: { document: vscode.TextDocument; closer: string; until: number }[] = [];
  const look = () => {
    const editor = vscode.window.activeTextEditor;
    typed = typed.filter(({ document, until }) => document === editor?.document && Date.now() < until);
    const closers = typed.map(({ closer }) => closer);
    if (editor && closers.length > 0 && removeDoubles(editor, closers)) {
      typed.forEach((each) => (each.until = Date.now() + LOOK_MILLISECONDS));
    }
  };
  vscode.workspace.textDocuments.forEach(tellLFromLXml);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(tellLFromLXml),
    // A key's text and its move of the cursor are two events, and either may come first.
    vscode.window.onDidChangeTextEditorSelection(look),
    vscode.workspace.onDidChangeTextDocument((change) => {
      tellLFromLXml(change.document);
      const closer = typedCloser(change);
      if (change.reason !== undefined) {
        typed = []; // What an undo brings back is to stay.
      } else if (closer) {
        typed.push({ document: change.document, closer, until: Date.now() + LOOK_MILLISECONDS });
      }
      // Until the cursor has followed a line break, the new line would seem to be the double's.
      if (!change.contentChanges.some(({ text }) => text.includes("\n"))) {
        look();
      }
    }),
  );
}

// VS Code can give an extension to one language only, so every `.l` file opens as L.
function tellLFromLXml(document: vscode.TextDocument): void {
  if (document.languageId === "l" || document.languageId === "l-xml") {
    const language = languageOfDotL(document.getText());
    if (language === undefined) {
      // VS Code loads a language's rules with its first document, which would be too late to close `<root>`.
      firstLXml ??= vscode.workspace.openTextDocument({ language: "l-xml" });
    } else if (language !== document.languageId) {
      void vscode.languages.setTextDocumentLanguage(document, language);
    }
  }
}

function typedCloser({ document, contentChanges }: vscode.TextDocumentChangeEvent): string | undefined {
  // A key that also moves its line arrives with the line's text, or with a second change for the margin.
  const change = contentChanges.find(({ text }) => text.trim());
  if (!change || change.text.includes("\n")) {
    return undefined;
  }
  const end = document.positionAt(change.rangeOffset + change.text.length);
  return closerEnding(document.languageId, document.lineAt(end).text.slice(0, end.character));
}

/** Tells whether there were any. VS Code refuses the edit if another key came first, which brings another try. */
function removeDoubles(editor: vscode.TextEditor, closers: string[]): boolean {
  const { document } = editor;
  const cursor = document.offsetAt(editor.selection.active);
  const doubles = doubledClosers(document.languageId, document.getText(), cursor, closers).map(
    ([start, end]) => new vscode.Range(document.positionAt(start), document.positionAt(end)),
  );
  const [first] = doubles;
  if (first) {
    const withTheKey = { undoStopBefore: false, undoStopAfter: false };
    void editor.edit((edit) => {
      mendMargin(edit, document, first);
      doubles.forEach((double) => edit.delete(double));
    }, withTheKey);
  }
  return first !== undefined;
}

/** If a quick Enter has carried the double to a new line, that line was indented for a closer. */
function mendMargin(edit: vscode.TextEditorEdit, document: vscode.TextDocument, double: vscode.Range): void {
  const { line, character } = double.start;
  const own = document.lineAt(line);
  if (line > 0 && double.isSingleLine && !own.text.slice(0, character).includes(document.getText(double).trim())) {
    const above = document.lineAt(line - 1);
    const missing = above.text.slice(0, above.firstNonWhitespaceCharacterIndex).slice(own.firstNonWhitespaceCharacterIndex);
    edit.insert(own.range.start, missing);
  }
}
