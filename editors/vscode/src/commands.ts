// Finding and starting other programs. Only a batch file goes through a shell, since Windows has no other way.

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

const BATCH_FILE = /\.(cmd|bat)$/i;

/** The file names that a program's name stands for. Version managers on Windows install batch files as shims. */
function spellings(name: string): string[] {
  const complete = process.platform !== "win32" || /\.exe$/i.test(name) || BATCH_FILE.test(name);
  return complete ? [name] : [".exe", ".cmd", ".bat"].map((ending) => name + ending);
}

/** Relative entries are passed over, since they would let a workspace supply the program. */
export function findOnPath(name: string, searchPath = process.env.PATH ?? ""): string[] {
  const folders = searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  return spellings(name)
    .flatMap((file) => folders.map((folder) => path.join(folder, file)))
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
  const found = file && spellings(file).find(isExecutable);
  if (!found) {
    throw new SetupError(`The setting ${setting} names ${value}, which is not a program. Correct or clear it.`);
  }
  return found;
}

/** Node quotes a word only if it has a blank, and some characters mean something to cmd.exe even then. */
function staysTextInCmd(word: string): boolean {
  return !/["%\r\n]/.test(word) && (/[ \t]/.test(word) || !/[&|<>^(),;=]/.test(word));
}

/** What to spawn, to run a command with more arguments. Text that cmd.exe would act on is refused. */
export function invocation(command: Command, more: string[]): Command {
  const args = [...command.args, ...more];
  if (process.platform !== "win32" || !BATCH_FILE.test(command.file)) {
    return { file: command.file, args };
  }
  const unsafe = [command.file, ...args].find((word) => !staysTextInCmd(word));
  if (unsafe !== undefined) {
    throw new SetupError(
      `${command.file} is a batch file, and cmd.exe would misread ${unsafe}. Name an .exe in the settings instead.`,
    );
  }
  const cmd = path.win32.join(process.env.SystemRoot ?? "C:\\Windows", "System32", "cmd.exe");
  // cmd.exe strips quotes from a line that starts with one, so this starts with @.
  return { file: cmd, args: ["/d", "/v:off", "/c", "@", command.file, ...args] };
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
    const spawned = invocation(command, args);
    const child = execFile(spawned.file, spawned.args, settings, (error, stdout, stderr) => {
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
