// Lets TOML extensions find the schema of ellkit.toml.

import * as vscode from "vscode";

/** They read `tomlValidation` when they start, and some take only an absolute URI, which a manifest cannot know. */
export function locateSchema({ extension, extensionUri }: vscode.ExtensionContext): void {
  const rules: { url: string }[] = extension.packageJSON.contributes.tomlValidation;
  for (const rule of rules.filter(({ url }) => url.startsWith("./"))) {
    Reflect.set(rule, "url", vscode.Uri.joinPath(extensionUri, rule.url).toString());
  }
}
