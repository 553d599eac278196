import * as vscode from "vscode";
import { registerAttention } from "./attention.ts";
import { registerDebugging } from "./debugging.ts";
import { registerHovering } from "./hovering.ts";
import { Locator } from "./locator.ts";
import { Past } from "./past.ts";
import { locateSchema } from "./schema.ts";
import { Server } from "./server.ts";
import { Status } from "./status.ts";
import { registerTyping } from "./typing.ts";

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
    new Past(),
    registerAttention(),
    registerDebugging(locator),
    registerHovering(),
    registerTyping(),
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
  );
  void server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}
