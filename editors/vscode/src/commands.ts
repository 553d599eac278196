// Finding and starting other programs, never through a shell.

import { execFile } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

export interface Command {
  file: string;
  args: string[];
}

/** A failure whose message tells the user what to do. */
export class SetupError extends Error {}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Relative entries are passed over, since they would let a workspace supply the program. */
export function findOnPath(name: string, searchPath = process.env.PATH ?? ""): string[] {
  const file = process.platform === "win32" && !/\.exe$/i.test(name) ? `${name}.exe` : name;
  return searchPath
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, file))
    .filter(isExecutable);
}

/** The program that a setting names. Only a trusted workspace's folder may be given. */
export function resolveSetting(setting: string, value: string, trustedFolder: string | undefined): string {
  const expanded = value.replace(/^~(?=[\\/])/, () => os.homedir()).replace(/^\$\{workspaceFolder\}/, ".");
  let file: string | undefined = expanded;
  if (!/[\\/]/.test(expanded)) {
    file = findOnPath(expanded)[0];
  } else if (!path.isAbsolute(expanded)) {
    if (trustedFolder === undefined) {
      throw new SetupError(`The setting ${setting} is a relative path, which needs an open, trusted folder.`);
    }
    file = path.resolve(trustedFolder, expanded);
  }
  const found = file && [file, `${file}.exe`].find(isExecutable);
  if (!found) {
    throw new SetupError(`The setting ${setting} names ${value}, which is not a program. Correct or clear it.`);
  }
  return found;
}

export interface RunOptions {
  signal?: AbortSignal;
  onOutput?: (text: string) => void;
}

/** Runs a command to its end and gives its output. The error of a failed one is its last complaint. */
export function run(command: Command, args: string[], options: RunOptions = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    // Version managers pick a Python by the working directory, so that is never the workspace.
    const settings = { cwd: os.homedir(), signal: options.signal, windowsHide: true, maxBuffer: 2 ** 26 };
    const child = execFile(command.file, [...command.args, ...args], settings, (error, stdout, stderr) => {
      if (error) {
        reject(new Error(stderr.trim().split(/\r?\n/).at(-1) || error.message.trim()));
      } else {
        resolve(stdout.trim());
      }
    });
    child.stdin?.end();
    for (const stream of [child.stdout, child.stderr]) {
      stream?.on("data", (text: string) => options.onOutput?.(text));
    }
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
