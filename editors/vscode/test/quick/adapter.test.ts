// Microsoft's own test client drives the adapter, as a check on our reading of the protocol.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { test } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { ELLKIT, PROGRAMS, writeFiles } from "../programs.ts";

test("a session: breakpoint, variables, step, step back, exit", { timeout: 180_000 }, async (context) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ellkit "));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  writeFiles(folder, PROGRAMS);
  const program = path.join(folder, "collatz.rlc");

  const client = new DebugClient(ELLKIT, "dap", "ellkit");
  client.defaultTimeout = 60_000;
  await client.start();
  context.after(() => client.stop());
  let output = "";
  client.on("output", ({ body }) => (output += body.category === "stdout" ? body.output : ""));

  await client.hitBreakpoint({ program }, { path: program, line: 24 });
  const threadId = (await client.threadsRequest()).body.threads[0]!.id;

  async function valueOfN(): Promise<string | undefined> {
    const frameId = (await client.stackTraceRequest({ threadId })).body.stackFrames[0]!.id;
    const { variablesReference } = (await client.scopesRequest({ frameId })).body.scopes[0]!;
    const { variables } = (await client.variablesRequest({ variablesReference })).body;
    return variables.find(({ name }) => name === "n")?.value;
  }

  assert.equal(await valueOfN(), "27");
  await Promise.all([client.assertStoppedLocation("step", { line: 25 }), client.nextRequest({ threadId })]);
  assert.equal(await valueOfN(), "81");
  await Promise.all([client.assertStoppedLocation("step", { line: 24 }), client.stepBackRequest({ threadId })]);
  assert.equal(await valueOfN(), "27");

  await client.setBreakpointsRequest({ source: { path: program }, breakpoints: [] });
  const [exited] = await Promise.all([
    client.waitForEvent("exited"),
    client.waitForEvent("terminated"),
    client.continueRequest({ threadId }),
  ]);
  assert.equal(exited.body.exitCode, 0);
  assert.equal(output, "Steps: 111\n");
});
