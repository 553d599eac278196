import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { ELLKIT, writeFiles } from "../programs.ts";
import { editorOf, eventually, Workbench } from "./workbench.ts";

// The workspace names a server of its own, which leaves a mark if it is ever started.
const code = new Workbench({
  trusted: false,
  prepare({ bin, workspace }) {
    fs.symlinkSync(ELLKIT, path.join(bin, "ellkit"));
    writeFiles(workspace, {
      ".vscode/settings.json": JSON.stringify({ "ellkit.path": path.join(workspace, "own server") }),
      "own server": `#!/bin/sh\n: > "${workspace}/mark"\nexec "${ELLKIT}" "$@"\n`,
      "writes.l": "write 1\n",
    });
    fs.chmodSync(path.join(workspace, "own server"), 0o755);
  },
});

const exists = (name: string) => fs.existsSync(path.join(code.workspace, name));

code.step("an untrusted workspace is edited with the ellkit on PATH", async () => {
  await code.see(".statusbar-item", "Restricted Mode");
  await code.open("wrong.lcl");
  await code.see(`${editorOf("wrong.lcl")} .squiggly-error`);
  await eventually("the log to name the server", () => code.log().includes(path.join(code.bin, "ellkit")));
  assert.equal(exists("mark"), false);
});

code.step("nothing runs in an untrusted workspace", async () => {
  await code.open("writes.l");
  await code.click(`${editorOf("writes.l")} .codelens-decoration a`, "Run");
  await code.click(".monaco-dialog-box .monaco-button", "Cancel");
  await code.seeNo(".monaco-dialog-box");
  assert.deepEqual([exists("mark"), exists("output.txt")], [false, false]);
});

code.step("once trusted, programs run and the setting comes before PATH", async () => {
  await code.click(`${editorOf("writes.l")} .codelens-decoration a`, "Run");
  await code.click(".monaco-dialog-box .monaco-button", /Trust.*Continue/);
  await eventually("the workspace's own server", () => exists("mark"));
  await eventually("the program's output", () => exists("output.txt"));
});
