// Running and debugging: launches with and without a launch.json, and the adapter's process.

import * as path from "node:path";
import * as vscode from "vscode";
import { invocation } from "./commands.ts";
import { EXTENSIONS, LANGUAGES, SETTINGS_FILE } from "./languages.ts";
import type { Locator } from "./locator.ts";

export function registerDebugging(locator: Locator): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.commands.registerCommand("ellkit.run", (target?: vscode.Uri | string) => launch(target, true)),
    vscode.commands.registerCommand("ellkit.debug", (target?: vscode.Uri | string) => launch(target, false)),
    vscode.debug.registerDebugConfigurationProvider("ellkit", {
      // F5 with no launch.json arrives as a configuration with no type.
      resolveDebugConfiguration: async (_folder, given) =>
        given.type ? given : configurationFor(vscode.window.activeTextEditor?.document, given.noDebug === true),
      resolveDebugConfigurationWithSubstitutedVariables: complete,
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory("ellkit", {
      createDebugAdapterDescriptor: () => adapter(locator),
    }),
  );
}

/** Code lenses give a URI as text, the editor's title gives a Uri, and the command palette gives nothing. */
async function launch(target: vscode.Uri | string | undefined, noDebug: boolean): Promise<void> {
  const uri = typeof target === "string" ? vscode.Uri.parse(target) : target;
  const document = uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
  const configuration = await configurationFor(document, noDebug);
  if (document && configuration) {
    await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(document.uri), configuration, { noDebug });
  }
}

async function configurationFor(
  document: vscode.TextDocument | undefined,
  noDebug: boolean,
): Promise<vscode.DebugConfiguration | undefined> {
  if (document === undefined || !LANGUAGES.includes(document.languageId)) {
    void vscode.window.showErrorMessage("Open an RLC, LDPL, LCL, L-XML or L file to run it.");
    return undefined;
  }
  if (document.isUntitled) {
    void vscode.window.showErrorMessage("Save the file to run it.");
    return undefined;
  }
  const program = document.uri.fsPath;
  return { type: "ellkit", request: "launch", name: path.basename(program), program, noDebug };
}

/** VS Code saves only the editors of the active group, and a quick fix may have changed ellkit.toml out of sight. */
async function saveProgramFiles(): Promise<void> {
  if (vscode.workspace.getConfiguration("debug").get("saveBeforeStart") !== "none") {
    const ours = vscode.workspace.textDocuments.filter(
      ({ uri, languageId }) => LANGUAGES.includes(languageId) || path.basename(uri.fsPath) === SETTINGS_FILE,
    );
    await Promise.all(ours.filter(({ isDirty, isUntitled }) => isDirty && !isUntitled).map((each) => each.save()));
  }
}

async function complete(
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration> {
  await saveProgramFiles();
  const configuration: vscode.DebugConfiguration = { ...given };
  for (const option of ["program", "recording", "cwd", "stdinFile"]) {
    if (folder && typeof given[option] === "string" && given[option]) {
      configuration[option] = path.resolve(folder.uri.fsPath, given[option]);
    }
  }
  if (folder && Array.isArray(given.include)) {
    configuration.include = given.include.map((each: unknown) =>
      typeof each === "string" && each ? path.resolve(folder.uri.fsPath, each) : each,
    );
  }
  const document = vscode.workspace.textDocuments.find(({ uri }) => uri.fsPath === configuration.program);
  if (document && LANGUAGES.includes(document.languageId) && !EXTENSIONS.includes(path.extname(document.uri.path).toLowerCase())) {
    configuration.language ??= document.languageId;
  }
  configuration.editorEvents ??= true;
  configuration.stopAtEnd ??= vscode.workspace.getConfiguration("ellkit", folder).get("stopAtEnd");
  configuration.internalConsoleOptions ??= given.console === "integratedTerminal" ? "neverOpen" : "openOnSessionStart";
  return configuration;
}

async function adapter(locator: Locator): Promise<vscode.DebugAdapterExecutable> {
  if (!vscode.workspace.isTrusted) {
    throw new Error("Programs do not run in an untrusted workspace.");
  }
  const command = await locator.find();
  if (command === undefined) {
    throw new Error('ellkit is not installed. Run "ellkit: Install Private Copy", or set ellkit.path.');
  }
  const { file, args } = invocation(command, ["dap"]);
  return new vscode.DebugAdapterExecutable(file, args);
}
