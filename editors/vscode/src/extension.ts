import * as vscode from "vscode";
import { registerDebugging } from "./debugging.ts";
import { languageOfDotL } from "./languages.ts";
import { Locator } from "./locator.ts";
import { locateSchema } from "./schema.ts";
import { Server } from "./server.ts";
import { Status } from "./status.ts";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  locateSchema(context);
  const log = vscode.window.createOutputChannel("ellkit", { log: true });
  const status = new Status();
  const locator = new Locator(context, log);
  const server = new Server(locator, status, log);
  running = server;
  context.subscriptions.push(
    log,
    status,
    registerDebugging(locator),
    vscode.commands.registerCommand("ellkit.restartServer", () => server.restart()),
    vscode.commands.registerCommand("ellkit.showLog", () => log.show(true)),
    vscode.commands.registerCommand("ellkit.install", async () => {
      if (await locator.install()) {
        await server.restart();
      }
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("ellkit.path")) {
        void server.restart();
      }
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidOpenTextDocument(tellLFromLXml),
    vscode.workspace.onDidChangeTextDocument(({ document }) => tellLFromLXml(document)),
  );
  vscode.workspace.textDocuments.forEach(tellLFromLXml);
  void server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}

// VS Code can give an extension to one language only, so every `.l` file opens as L.
function tellLFromLXml(document: vscode.TextDocument): void {
  if (document.languageId === "l" || document.languageId === "l-xml") {
    const language = languageOfDotL(document.getText());
    if (language !== undefined && language !== document.languageId) {
      void vscode.languages.setTextDocumentLanguage(document, language);
    }
  }
}
