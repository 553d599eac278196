// Decides which ellkit to use: the setting, then PATH, then the private copy, which it offers to install.

import * as vscode from "vscode";
import { type Command, findOnPath, messageOf, resolveSetting } from "./commands.ts";
import { choosePython, PrivateEnvironment, pythonsOnPath } from "./environment.ts";

export function trustedFolder(): string | undefined {
  return vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
}

// VS Code hides an untrusted workspace's values of these settings, as package.json asks.
function programInSetting(name: "path" | "python"): string | undefined {
  const value = vscode.workspace.getConfiguration("ellkit").get<unknown>(name);
  const text = typeof value === "string" ? value.trim() : "";
  return text ? resolveSetting(`ellkit.${name}`, text, trustedFolder()) : undefined;
}

export class Locator {
  private readonly environment: PrivateEnvironment;
  private readonly log: vscode.LogOutputChannel;
  private installation: Promise<boolean> | undefined;

  constructor(context: vscode.ExtensionContext, log: vscode.LogOutputChannel) {
    this.environment = new PrivateEnvironment(context.asAbsolutePath("wheel"), context.globalStorageUri.fsPath);
    this.log = log;
  }

  /** A setting that names no program is an error, since falling back would hide the mistake. */
  async find(): Promise<Command | undefined> {
    const file = programInSetting("path") ?? findOnPath("ellkit")[0];
    if (file) {
      return { file, args: [] };
    }
    await this.installation;
    return this.environment.command();
  }

  async offerInstallation(): Promise<void> {
    const question = (await this.environment.wasInstalled())
      ? "The private copy of ellkit needs updating. Install it now?"
      : "The ellkit command was not found. Install a private copy for VS Code?";
    const choice = await vscode.window.showInformationMessage(
      `${question} This needs Python 3.11 or later, and downloads a few packages with pip.`,
      "Install",
      "Set Path",
    );
    if (choice === "Install") {
      await vscode.commands.executeCommand("ellkit.install");
    } else if (choice === "Set Path") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "ellkit.path");
    }
  }

  /** Whether it succeeded. A failure has been shown to the user. */
  install(): Promise<boolean> {
    this.installation ??= this.installWithProgress().finally(() => (this.installation = undefined));
    return this.installation;
  }

  report(error: unknown): void {
    this.log.error(messageOf(error));
    void vscode.window.showErrorMessage(messageOf(error), "Show Log", "Open Settings").then((choice) => {
      if (choice === "Show Log") {
        this.log.show(true);
      } else if (choice === "Open Settings") {
        void vscode.commands.executeCommand("workbench.action.openSettings", "@ext:ellkit.ellkit");
      }
    });
  }

  private async installWithProgress(): Promise<boolean> {
    const options = { location: vscode.ProgressLocation.Notification, title: "Installing ellkit", cancellable: true };
    return vscode.window.withProgress(options, async (progress, token) => {
      const cancellation = new AbortController();
      token.onCancellationRequested(() => cancellation.abort());
      try {
        const chosen = programInSetting("python");
        const python = await choosePython(chosen ? [chosen] : pythonsOnPath());
        this.log.info(`Installing a private copy of ellkit with ${python}`);
        await this.environment.install(python, (message) => progress.report({ message }), {
          signal: cancellation.signal,
          onOutput: (text) => this.log.info(text.trimEnd()),
        });
        return true;
      } catch (error) {
        if (!token.isCancellationRequested) {
          this.report(error);
        }
        return false;
      }
    });
  }
}
