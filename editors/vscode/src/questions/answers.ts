// The Answer view, in the panel: the history of a value, its origin, the output, or a print added after the fact.

import * as vscode from "vscode";
import type { Run, Runs } from "../runs.ts";
import { counted } from "../wording.ts";
import type { Happening, Origin, Page, Pass, Printed, Source, Write } from "./protocol.ts";
import { droppedRows, listRows, momentRow, note, type Row, Tree } from "./tree.ts";

const FOLLOW = "Click to follow it back.";

/** A variable or element, as it is named in a frame at a moment. */
export interface Subject {
  expression: string;
  frameId: number | undefined;
  moment: number;
}

export interface Print {
  source: Source;
  line: number;
  expressions: string[];
  condition: string;
}

interface Question {
  run: Run;
  revision: number;
  signal: AbortSignal;
}

export class Answers implements vscode.Disposable {
  private readonly tree = new Tree("ellkit.answer");
  private readonly listener: vscode.Disposable;
  private inputs = 0;
  private shown: Question | undefined;
  private cancellation = new AbortController();

  constructor(runs: Runs) {
    this.listener = runs.onDidChange(() => {
      const { run, revision } = this.shown ?? {};
      if (run && (run !== runs.active || run.revision !== revision)) {
        this.cancellation.abort();
        this.shown = undefined;
        const why = [note("The run has changed since this was asked. Ask again.")];
        this.tree.show(run === runs.active ? async () => why : undefined);
      }
    });
  }

  showHistory(run: Run, { expression, frameId, moment }: Subject): Promise<void> {
    return this.show(run, async ({ signal }) => {
      const { first, rows } = await listRows<Write>({
        fetch: async (window) => {
          const present = run.timeline?.now ?? moment;
          const page = await run.askAt<Page<Write>>(moment, "writes", { expression, frameId, ...window }, signal);
          // The program had to go back to where the name was asked about, unless it was still there.
          return present === moment ? page : run.goTo(present).then(() => page);
        },
        row: (write) => momentRow(run, write, write.value + (write.edited ? ", set in the debugger" : "")),
      });
      return headed(`History of ${expression}`, "history", counted(first.total, "write"), first, rows);
    });
  }

  showOrigin(run: Run, { expression, frameId, moment }: Subject): Promise<void> {
    return this.show(run, async (question) => {
      const origin = await run.askAt<Origin>(moment, "origin", { expression, frameId }, question.signal);
      const link = await this.link(question, expression, origin);
      return headed(`Origin of ${expression}`, "git-commit", "each value, then those it was made from", {}, [link]);
    });
  }

  showOutput(run: Run): Promise<void> {
    return this.show(run, async ({ signal }) => {
      const { first, rows } = await listRows<Printed>({
        fetch: (window) => run.ask("output", window, signal),
        row: (printed) => momentRow(run, printed, printed.text.trim() ? printed.text.trimEnd() : JSON.stringify(printed.text)),
      });
      return headed("Output", "output", counted(first.total, "print"), first, rows);
    });
  }

  showPrint(run: Run, print: Print): Promise<void> {
    return this.show(run, async ({ signal }) => {
      const { first, rows } = await listRows<Pass>({
        fetch: (window) => run.ask("trace", { ...print, ...window }, signal),
        row: ({ moment, values, error }) => {
          const shown = [...print.expressions.map((text, index) => `${text} = ${values[index]}`), error];
          const label = shown.filter(Boolean).join(", ") || "reached";
          return { label, icon: "debug-stackframe", description: `@${moment}`, click: () => run.goTo(moment) };
        },
      });
      const title = `Print at line ${first.items[0]?.line ?? print.line}`;
      const passes = counted(first.total, "pass", "passes") + (print.condition && ` when ${print.condition}`);
      return headed(title, "debug-breakpoint-log", passes, first, rows);
    });
  }

  dispose(): void {
    vscode.Disposable.from(this.tree, this.listener).dispose();
  }

  private async show(run: Run, answer: (question: Question) => Promise<Row[]>): Promise<void> {
    this.cancellation.abort();
    this.cancellation = new AbortController();
    const question = (this.shown = { run, revision: run.revision, signal: this.cancellation.signal });
    // VS Code may want the rows more than once. Only a failure is asked again.
    let rows: Promise<Row[]> | undefined;
    this.tree.show(() => {
      rows ??= answer(question);
      rows.catch(() => (rows = undefined));
      return rows;
    });
    // The view then outlasts the session. If it went, the panel would start a terminal in its place.
    await vscode.commands.executeCommand("setContext", "ellkit.hasAsked", true);
    await vscode.commands.executeCommand("ellkit.answer.focus");
  }

  /** One write, above what went into it. */
  private async link(question: Question, name: string, origin: Origin): Promise<Row> {
    const label = origin.value === undefined ? name : `${name} = ${origin.value}`;
    const { moment } = origin;
    if (moment === undefined) {
      const [dropped] = droppedRows(origin);
      return { ...note(label), description: dropped?.label ?? "Nothing has written it." };
    }
    const inputs = [
      ...origin.inputs.map(({ expression, value }) => this.input(question, expression, value, moment, { expression })),
      ...(origin.results ?? []).map(({ name, value, call }) => this.input(question, `${name}(…)`, value, moment, { call })),
    ];
    const cause = origin.edited ? "It was set in the debugger." : origin.outside && "It came from outside the program.";
    const rows = cause ? [note(cause)] : inputs.length > 0 ? inputs : [note("The statement read no variable for it.")];
    return { ...(await momentRow(question.run, origin as Happening, label)), isOpen: true, children: async () => rows };
  }

  /** A click turns it into the next link, and goes there. */
  private input(question: Question, name: string, value: string, moment: number, asked: object): Row {
    const row: Row = { id: `input ${++this.inputs}`, label: `${name} = ${value}`, icon: "arrow-left", description: FOLLOW };
    row.click = async () => {
      const origin = await question.run.askAt<Origin>(moment, "origin", asked, question.signal);
      Object.assign(row, { click: undefined }, await this.link(question, name, origin));
      await Promise.all([this.tree.open(row), row.click?.()]);
    };
    return row;
  }
}

function headed(label: string, icon: string, description: string, answer: { droppedBefore?: number }, rows: Row[]): Row[] {
  return [{ label, icon, description, isOpen: true, children: async () => [...droppedRows(answer), ...rows] }];
}
