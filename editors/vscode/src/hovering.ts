// What the debugger evaluates under the mouse. VS Code's own guess would cut `my-var` and `v:"a key"` short.

import * as vscode from "vscode";
import { expressionAt, LANGUAGES } from "./languages.ts";

export function registerHovering(): vscode.Disposable {
  return vscode.languages.registerEvaluatableExpressionProvider(LANGUAGES, { provideEvaluatableExpression });
}

function provideEvaluatableExpression(
  document: vscode.TextDocument,
  { line, character }: vscode.Position,
): vscode.EvaluatableExpression | undefined {
  const span = expressionAt(document.languageId, document.lineAt(line).text, character);
  return span && new vscode.EvaluatableExpression(new vscode.Range(line, span[0], line, span[1]));
}
