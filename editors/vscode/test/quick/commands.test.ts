import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test, type TestContext } from "node:test";
import { findOnPath, invocation, resolveSetting, run } from "../../src/commands.ts";
import { choosePython, PrivateEnvironment } from "../../src/environment.ts";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ellkit $& "));
after(() => fs.rmSync(folder, { recursive: true }));

function script(name: string, body: string): string {
  const file = path.join(folder, name);
  fs.writeFileSync(file, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return file;
}

test("PATH is searched without its relative entries", () => {
  const file = script("ellkit", "");
  assert.deepEqual(findOnPath("ellkit", ["", path.relative(".", folder), folder].join(path.delimiter)), [file]);
});

test("a setting reaches into the workspace only when that is trusted", () => {
  const file = script("mine", "");
  assert.equal(resolveSetting("ellkit.path", file, undefined), file);
  for (const value of ["./mine", "${workspaceFolder}/mine"]) {
    assert.equal(resolveSetting("ellkit.path", value, folder), file);
    assert.throws(() => resolveSetting("ellkit.path", value, undefined), /trusted folder/);
  }
  assert.throws(() => resolveSetting("ellkit.path", folder, folder), /ellkit\.path names .* not a program/);
});

test("arguments reach a command untouched", async () => {
  const echo = { file: script("echo", 'printf %s "$1"'), args: [] };
  assert.equal(await run(echo, ["$(a); 'b' *"]), "$(a); 'b' *");
});

function pretendWindows(context: TestContext): void {
  const real = process.platform;
  Object.defineProperty(process, "platform", { value: "win32" });
  context.after(() => Object.defineProperty(process, "platform", { value: real }));
}

test("on Windows, shims are found after programs, and a script for sh is not", (context) => {
  pretendWindows(context);
  const [bat, cmd, exe] = ["tool.bat", "tool.cmd", "tool.exe", "tool"].map((name) => script(name, ""));
  assert.deepEqual(findOnPath("tool", folder), [exe, cmd, bat]);
  assert.deepEqual(findOnPath("tool.cmd", folder), [cmd]);
  assert.equal(resolveSetting("ellkit.path", "./tool", folder), exe);
});

test("a shim goes through cmd.exe, with nothing that it would act on", async (context) => {
  pretendWindows(context);
  const shim = { file: "C:\\R & D (x86)\\ellkit.CMD", args: [] };
  const { file, args } = invocation(shim, ["run", "a & b.l"]);
  assert.match(file, /\\System32\\cmd\.exe$/);
  assert.deepEqual(args, ["/d", "/v:off", "/c", "@", shim.file, "run", "a & b.l"]);
  for (const word of ["a&b", "a|b", "a>b", "a^b", "%PATH% x", 'a" & b', "a \nb"]) {
    await assert.rejects(run(shim, [word]), /cmd\.exe would misread/);
    assert.throws(() => invocation({ file: `C:\\${word}\\ellkit.bat`, args: [] }, []), /would misread/);
  }
  assert.deepEqual(invocation({ file: "C:\\a&b.exe", args: ["%"] }, ["&"]), { file: "C:\\a&b.exe", args: ["%", "&"] });
});

test("each way of lacking a Python has its advice", async () => {
  const [old, bare, broken] = [script("old", "echo old"), script("bare", "echo no-venv"), script("broken", "exit 1")];
  const usable = script("usable", "echo usable");
  assert.equal(await choosePython([old, bare, broken, usable]), usable);
  await assert.rejects(choosePython([broken]), /3\.11 or later, and none was found/);
  await assert.rejects(choosePython([old]), /old is older/);
  await assert.rejects(choosePython([old, bare]), /apt install python3-venv/);
});

test("a failed installation gives its cause and leaves nothing behind", async () => {
  fs.writeFileSync(path.join(folder, "ellkit.whl"), "");
  const storage = path.join(folder, "storage");
  const environment = new PrivateEnvironment(folder, storage);
  const python = script("failing", "echo 'No space left' >&2; exit 1");
  await assert.rejects(environment.install(python, () => {}, {}), /could not be installed: No space left/);
  assert.deepEqual(fs.readdirSync(storage), []);
  assert.equal(await environment.command(), undefined);
});
