// The private copy of ellkit: a virtual environment made from the wheel that the extension carries.

import { createHash } from "node:crypto";
import * as fs from "node:fs/promises";
import * as path from "node:path";
import { type Command, findOnPath, messageOf, run, type RunOptions, SetupError } from "./commands.ts";

const PYTHON_NAMES = ["python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11"];
const PYTHON_CHECK = `
import importlib.util, sys
print("old" if sys.version_info < (3, 11) else "usable" if importlib.util.find_spec("ensurepip") else "no-venv")
`;

export function pythonsOnPath(): string[] {
  return [...new Set(PYTHON_NAMES.flatMap((name) => findOnPath(name)))];
}

/** The first of the candidates that can make the environment. */
export async function choosePython(candidates: string[]): Promise<string> {
  const verdicts = new Map<string, string>();
  for (const file of candidates) {
    const verdict = await run({ file, args: ["-I"] }, ["-c", PYTHON_CHECK]).catch(() => "broken");
    if (verdict === "usable") {
      return file;
    }
    verdicts.set(verdict, file);
  }
  if (verdicts.has("no-venv")) {
    throw new SetupError(
      `${verdicts.get("no-venv")} cannot create virtual environments. Install its venv module ` +
        '(on Debian and Ubuntu: sudo apt install python3-venv), then run "ellkit: Install Private Copy".',
    );
  }
  const found = verdicts.has("old") ? `${verdicts.get("old")} is older` : "none was found";
  throw new SetupError(
    `ellkit needs Python 3.11 or later, and ${found}. Install one from python.org or your package manager ` +
      'and restart VS Code, or name one in the setting ellkit.python. Then run "ellkit: Install Private Copy".',
  );
}

// -I keeps modules in the working directory, which may be an untrusted workspace, from being imported.
function moduleIn(environment: string, module: string): Command {
  const python = process.platform === "win32" ? "Scripts/python.exe" : "bin/python";
  return { file: path.join(environment, python), args: ["-I", "-m", module] };
}

export class PrivateEnvironment {
  private readonly wheelFolder: string;
  private readonly storage: string;

  constructor(wheelFolder: string, storage: string) {
    this.wheelFolder = wheelFolder;
    this.storage = storage;
  }

  /** The installed command, unless it is missing, from another wheel, or its Python is gone. */
  async command(): Promise<Command | undefined> {
    try {
      const command = moduleIn(await this.folder(), "ellkit");
      await run(command, ["--version"]);
      return command;
    } catch {
      return undefined;
    }
  }

  /** Whether the user has had a private copy before, of any version. */
  async wasInstalled(): Promise<boolean> {
    return (await this.installedFolders()).length > 0;
  }

  async install(python: string, report: (step: string) => void, options: RunOptions): Promise<void> {
    const folder = await this.folder();
    await fs.mkdir(this.storage, { recursive: true });
    // It is built aside and then renamed, so that no window ever sees half an environment.
    const draft = await fs.mkdtemp(path.join(this.storage, "draft-"));
    try {
      report("creating a Python environment");
      await run({ file: python, args: ["-I"] }, ["-m", "venv", draft], options);
      report("downloading its dependencies");
      const install = ["install", "--disable-pip-version-check", "--no-input", await this.wheel()];
      await run(moduleIn(draft, "pip"), install, options);
      if (!(await this.command())) {
        await remove(folder);
        await fs.rename(draft, folder);
      }
    } catch (error) {
      throw new SetupError(
        `ellkit could not be installed: ${messageOf(error)}. Check that pip can reach its package index, ` +
          'then run "ellkit: Install Private Copy".',
      );
    } finally {
      await remove(draft);
    }
    await Promise.all((await this.installedFolders()).filter((other) => other !== folder).map(remove));
  }

  private async wheel(): Promise<string> {
    const name = (await fs.readdir(this.wheelFolder)).find((name) => name.endsWith(".whl"));
    if (name === undefined) {
      throw new SetupError("This build of the extension has no wheel. Build it with `make vsix`.");
    }
    return path.join(this.wheelFolder, name);
  }

  private async folder(): Promise<string> {
    const digest = createHash("sha256").update(await fs.readFile(await this.wheel())).digest("hex");
    return path.join(this.storage, `environment-${digest.slice(0, 12)}`);
  }

  private async installedFolders(): Promise<string[]> {
    const names = await fs.readdir(this.storage).catch(() => []);
    return names.filter((name) => name.startsWith("environment-")).map((name) => path.join(this.storage, name));
  }
}

// On Windows a folder that another window is using cannot be removed. The next installation tries again.
function remove(folder: string): Promise<void> {
  return fs.rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
}
