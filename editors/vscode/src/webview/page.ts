// The frame of our webviews. It allows only the extension's own style sheet and script.

import * as vscode from "vscode";

/** `body` is the extension's own HTML. Users' text reaches a page only in messages to its script. */
export function loadPage(webview: vscode.Webview, extension: vscode.Uri, body: string, script?: string): void {
  const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(extension, file));
  const nonce = crypto.randomUUID();
  const roots = ["dist", "media"].map((folder) => vscode.Uri.joinPath(extension, folder));
  webview.options = { enableScripts: script !== undefined, localResourceRoots: roots };
  webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
<link rel="stylesheet" nonce="${nonce}" href="${address("media/timeline.css")}">
</head>
<body>${body}${script ? `<script nonce="${nonce}" src="${address(script)}"></script>` : ""}</body>
</html>`;
}
