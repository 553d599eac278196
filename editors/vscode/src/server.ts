// The life of the language server.

import * as os from "node:os";
import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";
import { type Command, invocation, messageOf } from "./commands.ts";
import { LANGUAGES, SETTINGS_FILE } from "./languages.ts";
import { type Locator, trustedFolder } from "./locator.ts";
import type { Status } from "./status.ts";

export class Server {
  private readonly locator: Locator;
  private readonly status: Status;
  private readonly log: vscode.LogOutputChannel;
  private client: LanguageClient | undefined;
  // Starts and stops take turns, so that quick changes of a setting cannot leave two servers.
  private turn = Promise.resolve();

  constructor(locator: Locator, status: Status, log: vscode.LogOutputChannel) {
    this.locator = locator;
    this.status = status;
    this.log = log;
  }

  restart(): Promise<void> {
    this.turn = this.stop()
      .then(() => this.start())
      .catch((error) => {
        this.status.set("stopped", messageOf(error));
        this.locator.report(error);
      });
    return this.turn;
  }

  stop(): Promise<void> {
    this.turn = this.turn.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error) => this.log.warn(`Stopping the server: ${messageOf(error)}`));
    });
    return this.turn;
  }

  private async start(): Promise<void> {
    this.status.set("starting");
    const command = await this.locator.find();
    if (command === undefined) {
      this.status.set("missing");
      void this.locator.offerInstallation();
      return;
    }
    this.log.info(`Starting ${[command.file, ...command.args, "lsp"].join(" ")}`);
    this.client = this.createClient(command);
    await this.client.start();
  }

  private createClient(command: Command): LanguageClient {
    const { file, args } = invocation(command, ["lsp"]);
    const client = new LanguageClient(
      "ellkit",
      "ellkit",
      { command: file, args, options: { cwd: trustedFolder() ?? os.homedir() } },
      {
        documentSelector: [
          ...LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
          { scheme: "file", pattern: `**/${SETTINGS_FILE}` },
        ],
        outputChannel: this.log,
      },
    );
    client.onDidChangeState(({ newState }) => {
      if (client === this.client) {
        const state = newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped";
        this.status.set(state, command.file);
      }
    });
    return client;
  }
}
