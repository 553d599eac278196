// Between the editor's documents and the adapter's sources. A recording serves those that are not on this disk.

import * as vscode from "vscode";
import { LANGUAGES } from "../languages.ts";
import type { Run } from "../runs.ts";
import type { Happening, Source } from "./protocol.ts";

export function sourceOf({ uri, languageId }: vscode.TextDocument): Source | undefined {
  if (uri.scheme === "debug") {
    return { sourceReference: Number(new URLSearchParams(uri.query).get("ref")) };
  }
  return uri.scheme === "file" && LANGUAGES.includes(languageId) ? { path: uri.fsPath } : undefined;
}

/** Empty if the editor cannot show the line as it was saved. */
export async function lineOf(run: Run, { source, line }: Happening): Promise<string> {
  try {
    const uri = vscode.debug.asDebugSourceUri({ path: source.name, ...source }, run.session);
    const document = await vscode.workspace.openTextDocument(uri);
    return document.isDirty ? "" : document.lineAt(line - 1).text.trim();
  } catch {
    return "";
  }
}
