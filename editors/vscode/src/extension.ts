import * as vscode from "vscode";
import { registerAttention } from "./attention.ts";
import { registerDebugging } from "./debugging.ts";
import { registerExample } from "./example.ts";
import { registerHovering } from "./hovering.ts";
import { Locator } from "./locator.ts";
import { registerPast } from "./past.ts";
import { registerAsking } from "./questions/asking.ts";
import { registerCallTree } from "./questions/calls.ts";
import { LineCounts } from "./questions/counts.ts";
import { TimelineView } from "./questions/timeline.ts";
import { registerRecordings } from "./recordings.ts";
import { registerReloading } from "./reloading.ts";
import { Runs } from "./runs.ts";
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
  const runs = new Runs();
  running = server;
  context.subscriptions.push(
    log,
    status,
    runs,
    new LineCounts(runs),
    new TimelineView(runs, context),
    registerAsking(runs),
    registerCallTree(runs),
    registerPast(runs),
    registerRecordings(runs, context.extensionUri),
    registerReloading(runs),
    registerExample(context.globalStorageUri),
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
