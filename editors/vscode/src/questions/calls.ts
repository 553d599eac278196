// The Call Tree view: every call with its arguments and cost. A level is asked for when it is opened.

import * as vscode from "vscode";
import type { Run, Runs } from "../runs.ts";
import { counted } from "../wording.ts";
import type { Call } from "./protocol.ts";
import { droppedRows, listRows, note, type Row, Tree } from "./tree.ts";

export function registerCallTree(runs: Runs): vscode.Disposable {
  const tree = new Tree("ellkit.calls");
  let shown: string | undefined;
  let cancellation = new AbortController();
  const update = () => {
    const run = runs.active;
    if (run === undefined) {
      shown = undefined;
      tree.show(undefined);
    } else if (tree.view.visible && !run.isMoving && shown !== run.extent) {
      shown = run.extent;
      cancellation.abort();
      const { signal } = (cancellation = new AbortController());
      tree.show(() => callRows(run, undefined, signal));
    }
  };
  return vscode.Disposable.from(tree, runs.onDidSettle(update), tree.view.onDidChangeVisibility(update));
}

async function callRows(run: Run, parent: number | undefined, signal: AbortSignal): Promise<Row[]> {
  const { first, rows } = await listRows<Call>({
    id: `calls of ${parent}`,
    fetch: (window) => run.ask("calls", { parent, ...window }, signal),
    row: (call) => callRow(run, call, signal),
  });
  return parent === undefined ? [...droppedRows(first), ...(first.total ? rows : [note("No calls so far.")])] : rows;
}

function callRow(run: Run, call: Call, signal: AbortSignal): Row {
  const { moment, parameters, statements } = call;
  const given = call.arguments.map((value, index) => (parameters[index] ? `${parameters[index]} = ${value}` : value));
  const { oldest = 0, latest = 0 } = run.timeline ?? {};
  const share = Math.round((100 * statements) / Math.max(latest - oldest, statements, 1));
  return {
    id: `call ${moment}`,
    label: `${call.name}(${given.join(", ")})`,
    icon: "symbol-function",
    description: `${share}%, ${counted(statements, "statement")}${call.returned ? "" : " so far"}`,
    children: call.calls > 0 ? () => callRows(run, moment, signal) : undefined,
    click: () => run.goTo(statements > 0 ? moment + 1 : moment),
  };
}
