// A real VS Code (code-server on loopback, shown in Chromium) and the things that a user does in it.

import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { PROGRAMS, writeFiles } from "../programs.ts";

const EXTENSION = path.join(import.meta.dirname, "../..");
const PATIENCE = Number(process.env.PATIENCE_SECONDS ?? 90) * 1000;
// Between keys, as for a quick typist.
const KEY_MILLISECONDS = 50;

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "json.schemaDownload.enable": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "terminal.integrated.gpuAcceleration": "off",
  "update.mode": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.enableExperiments": false,
  "workbench.reduceMotion": "on",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

const CHROMIUM_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-quic",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--no-first-run",
];

/** Tries until `attempt` gives something truthy. Its errors count as "not yet". */
export async function eventually<T>(what: string, attempt: () => T | Promise<T>): Promise<NonNullable<T>> {
  let cause: unknown;
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await pause(100)) {
    try {
      const result = await attempt();
      if (result) {
        return result;
      }
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`Waited in vain for ${what}.`, { cause });
}

interface Options {
  trusted: boolean;
  /** Fills the workspace and the PATH folder before VS Code starts. */
  prepare?: (workbench: Workbench) => void;
}

export class Workbench {
  readonly scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "ellkit test ")));
  readonly workspace = path.join(this.scratch, "my programs");
  /** The only folder on VS Code's PATH. */
  readonly bin = path.join(this.scratch, "bin");
  page!: Page;
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private failed = false;

  /** Starts before the calling file's tests and stops after them. */
  constructor(options: Options) {
    before(() => this.start(options));
    after(() => this.stop());
  }

  /** A test that leaves a screenshot. Each builds on the one before, so those after a failure are skipped. */
  step(name: string, body: () => Promise<void>): void {
    test(name, async (context) => {
      if (this.failed) {
        return context.skip("an earlier step failed");
      }
      try {
        await body();
      } catch (error) {
        this.failed = true;
        context.diagnostic(this.log());
        throw error;
      } finally {
        await this.screenshot(name);
      }
    });
  }

  /** A test that stands alone: it leaves a screenshot, and no session or editor for the next. */
  journey(name: string, body: () => Promise<void>): void {
    test(name, async () => {
      try {
        await body();
      } finally {
        await this.screenshot(name);
        if (await this.page.locator(".debug-toolbar").isVisible()) {
          await this.press("Shift+F5");
          await this.seeNo(".debug-toolbar");
        }
        await this.command("View: Revert and Close Editor");
        await this.command("Notifications: Clear All Notifications");
      }
    });
  }

  private async start({ trusted, prepare }: Options): Promise<void> {
    writeFiles(this.workspace, PROGRAMS);
    writeFiles(this.scratch, { "data/User/settings.json": JSON.stringify(SETTINGS) });
    fs.mkdirSync(this.bin);
    prepare?.(this);
    const password = randomUUID();
    const env = {
      ...process.env,
      PATH: this.bin,
      // A shell that reads none of the developer's settings and keeps no history.
      SHELL: "/bin/sh",
      PASSWORD: password,
      EXTENSIONS_GALLERY: "{}",
      XDG_DATA_HOME: path.join(this.scratch, "share"),
      // As if started from a terminal, so that VS Code does not ask a login shell for its PATH.
      VSCODE_CLI: "1",
    };
    const codeServer = [
      process.env.CODE_SERVER!,
      ...["--config", path.join(this.scratch, "code-server.yaml")],
      ...["--user-data-dir", path.join(this.scratch, "data")],
      ...["--extensions-dir", path.join(this.scratch, "extensions")],
    ];
    execFileSync(process.execPath, [...codeServer, "--install-extension", path.join(EXTENSION, "../../ellkit.vsix")], { env });
    const off = ["telemetry", "update-check", "getting-started-override", "proxy", ...(trusted ? ["workspace-trust"] : [])];
    const flags = ["--bind-addr", "127.0.0.1:0", ...off.map((feature) => `--disable-${feature}`)];
    this.server = spawn(process.execPath, [...codeServer, ...flags], { env, detached: true });
    let log = "";
    for (const stream of [this.server.stdout, this.server.stderr]) {
      stream?.on("data", (text) => (log += text));
    }
    for (const signal of ["SIGINT", "SIGTERM"]) {
      process.once(signal, () => void this.stop().finally(() => process.exit(1)));
    }
    const address = await eventually("code-server to listen", () => /http:\/\/127\.0\.0\.1:\d+/.exec(log)?.[0]);

    this.browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: CHROMIUM_FLAGS });
    this.page = await this.browser.newPage({ viewport: { width: 1100, height: 880 }, colorScheme: "dark" });
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.request.post(`${address}/login`, { form: { password } });
    await this.page.goto(`${address}/?folder=${encodeURIComponent(this.workspace)}`);
    await this.see(".explorer-folders-view .monaco-list-row", "collatz.rlc");
  }

  private async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid && this.server.exitCode === null) {
      const exited = once(this.server, "exit");
      process.kill(-this.server.pid, "SIGKILL");
      await exited;
    }
    fs.rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 });
  }

  async screenshot(name: string): Promise<void> {
    await this.page?.screenshot({ path: path.join(EXTENSION, "screenshots", `${name.replace(/\W+/g, "-")}.png`) });
  }

  /** Waits for a visible element that holds the text. */
  async see(selector: string, text?: string | RegExp): Promise<Locator> {
    const found = this.page.locator(selector).filter({ hasText: text, visible: true }).first();
    await found.waitFor();
    return found;
  }

  async seeNo(selector: string): Promise<void> {
    await this.page.locator(selector).filter({ visible: true }).first().waitFor({ state: "detached" });
  }

  async click(selector: string, text?: string | RegExp): Promise<void> {
    await (await this.see(selector, text)).click();
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text, { delay: KEY_MILLISECONDS });
  }

  /** Types in the quick-open box and picks the row. The box closes when something else takes the focus. */
  private async pick(query: string, row: string | RegExp): Promise<void> {
    const briefly = { timeout: 10_000 };
    await eventually(`the choice "${row}"`, async () => {
      await this.press("F1");
      await this.page.locator(".quick-input-box input").fill(query, briefly);
      await this.page.locator(".quick-input-list .monaco-list-row .label-name", { hasText: row }).first().click(briefly);
      // Left where it was, the mouse would raise a tooltip over the editor.
      await this.page.mouse.move(0, 0);
      return true;
    });
  }

  command(title: string): Promise<void> {
    return this.pick(`>${title}`, title);
  }

  async open(name: string): Promise<void> {
    await this.pick(name, new RegExp(`^${name}$`));
    await this.see(`${editorOf(name)}.focused .view-line`);
  }

  /** Puts the cursor at the start of the first occurrence of `text` in the file as it was written. */
  async goTo(name: keyof typeof PROGRAMS, text: string): Promise<void> {
    await this.open(name);
    const lines = PROGRAMS[name].slice(0, PROGRAMS[name].indexOf(text)).split("\n");
    const [line, before] = [lines.length, lines.at(-1)!];
    await this.pick(`:${line}:${before.length + 1}`, `line ${line}`);
    await this.seeCursor(line, [...before].length + 1);
  }

  async seeCursor(line: number, column: number): Promise<void> {
    await this.see('[id="status.editor.selection"]', new RegExp(`Ln ${line}, Col ${column}\\b`));
  }

  seeLine(name: string, text: string | RegExp): Promise<Locator> {
    return this.see(`${editorOf(name)} .view-line`, text);
  }

  /** The words show before the debugger's keys work, which is when the stop has been drawn. */
  async seeEnd(): Promise<void> {
    await this.see(".pane-header", "The program has ended");
    await this.see(".debug-top-stack-frame-line");
    await this.see('.debug-toolbar [aria-label^="Continue"]');
  }

  seeOutput(text: string | RegExp): Promise<Locator> {
    return this.see(".repl .monaco-list-row .value", text);
  }

  /** Waits for the file on disk to hold the text, apart from the margin that a last Enter leaves. */
  async seeSaved(name: string, text: string): Promise<void> {
    const saved = () => fs.readFileSync(path.join(this.workspace, name), "utf8").replace(/ +$/, "");
    await eventually(`${name} to be saved`, () => saved() === text).catch(() => assert.equal(saved(), text));
  }

  seeStatus(state: string): Promise<Locator> {
    return this.see(`.statusbar-item[aria-label^="ellkit is ${state}"]`);
  }

  /** The extension's log, as VS Code keeps it on disk. */
  log(): string {
    const files = fs.globSync("data/logs/*/exthost*/ellkit.ellkit/*.log", { cwd: this.scratch });
    return files.map((file) => fs.readFileSync(path.join(this.scratch, file), "utf8")).join("");
  }
}

export function editorOf(name: string): string {
  return `.monaco-editor[data-uri$="/${name}"]`;
}
