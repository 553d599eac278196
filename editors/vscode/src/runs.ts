// The debug sessions as the views see them: where each rests in its history, and how to ask it and move it.

import * as vscode from "vscode";
import type { Source, Timeline } from "./questions/protocol.ts";

const MOVES = /^(continue|next|stepIn|stepOut|stepBack|reverseContinue|restartFrame|restart)$/;
const EDITS = /^(setVariable|setExpression)$/;
const LOADS = /^(restart|ellkit\/reload)$/;
// Views wait for the program to rest this long, so that quick steps cost no questions.
const SETTLE_MILLISECONDS = 200;

interface Request {
  seq: number;
  command: string;
  arguments?: { ticket?: number; expression?: string; variablesReference?: number };
}

export class Run implements vscode.DebugAdapterTracker {
  readonly session: vscode.DebugSession;
  /** As of the last stop. There is none while the program runs freely. */
  timeline: Timeline | undefined;
  isMoving = true;
  /** Grows when history is rewritten, after which the moments of earlier answers mean nothing. */
  revision = 0;
  /** The references of the Variables view that lie in the outermost frame, whichever frame is chosen. */
  readonly globals = new Set<number>();
  /** The files that have been saved with changes since the program was read. */
  readonly savedSinceLoad = new Set<string>();
  private readonly changed: () => void;
  private readonly requests = new Map<number, Request>();
  private waiting: (() => void)[] = [];
  private turn: Promise<unknown> = Promise.resolve();
  private sources: Source[] = [];
  private destination: number | undefined;
  private tickets = 0;
  private changes = 0;

  constructor(session: vscode.DebugSession, changed: () => void) {
    this.session = session;
    this.changed = changed;
  }

  /** Equal for as long as the answers about the whole run stay the same. */
  get extent(): string {
    return [this.session.id, this.revision, this.timeline?.oldest, this.timeline?.latest].join();
  }

  async ask<Answer>(question: string, asked: object = {}, signal?: AbortSignal): Promise<Answer> {
    signal?.throwIfAborted();
    // VS Code does not tell a request's number, which cancelling needs, so the request carries a mark.
    const ticket = ++this.tickets;
    const cancel = () => this.cancel(ticket);
    signal?.addEventListener("abort", cancel);
    try {
      return await this.session.customRequest(`ellkit/${question}`, { ...asked, ticket });
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  }

  /** The paths of the program's files. They are taken on their way in, since in a remote window VS Code rewrites them. */
  async files(): Promise<string[]> {
    await this.session.customRequest("loadedSources").then(undefined, () => {});
    return this.sources.flatMap(({ path }) => path ?? []);
  }

  /** Of the moments that are asked for while a move is under way, only the last is visited. */
  goTo(moment: number): Promise<void> {
    this.destination = moment;
    return this.inTurn(async () => (this.destination === moment ? this.seek(moment) : undefined));
  }

  /** For a question whose names mean what they did at a moment. The program stays there. */
  askAt<Answer>(moment: number, question: string, asked: object, signal?: AbortSignal): Promise<Answer> {
    return this.inTurn(() => this.seek(moment)).then(() => this.ask(question, asked, signal));
  }

  onWillReceiveMessage(message: Request & { type: string }): void {
    if (message.type === "request") {
      this.requests.set(message.seq, message);
    }
  }

  onDidSendMessage({ event, request_seq, success, body }: any): void {
    const request = this.requests.get(request_seq);
    this.requests.delete(request_seq);
    if (request && success) {
      this.noteAnswer(request, body);
    } else if (event === "stopped") {
      this.globals.clear();
      void this.rest();
    } else if (event === "continued") {
      this.move();
    } else if (event === "terminated") {
      this.timeline = undefined;
      this.move();
    }
  }

  private noteAnswer({ command, arguments: asked }: Request, body: any): void {
    if (LOADS.test(command) || (command === "evaluate" && /^\s*:reload\b/.test(asked?.expression ?? ""))) {
      this.savedSinceLoad.clear();
      this.revision++;
    } else if (command === "goto" || EDITS.test(command)) {
      this.revision++;
    }
    if (EDITS.test(command)) {
      void this.rest(); // The future is dropped, which makes this moment the latest.
    } else if (MOVES.test(command)) {
      this.timeline = /^(continue|restart)$/.test(command) ? undefined : this.timeline;
      this.move();
    } else if (command === "loadedSources") {
      this.sources = structuredClone(body.sources);
    } else if (command === "scopes" || this.globals.has(asked?.variablesReference ?? 0)) {
      const parts = body?.scopes?.filter(({ name }: { name: string }) => name === "Globals") ?? body?.variables ?? [];
      for (const { variablesReference } of parts) {
        this.globals.add(variablesReference || -1);
      }
    }
  }

  private cancel(ticket: number): void {
    const request = [...this.requests.values()].find((each) => each.arguments?.ticket === ticket);
    if (request) {
      this.session.customRequest("cancel", { requestId: request.seq }).then(undefined, () => {});
    }
  }

  private move(): void {
    this.changes++;
    this.isMoving = true;
    this.changed();
  }

  private async rest(): Promise<void> {
    const change = ++this.changes;
    const timeline = await this.ask<Timeline>("timeline").catch(() => undefined);
    if (change === this.changes) {
      this.timeline = timeline;
      this.isMoving = false;
      this.waiting.splice(0).forEach((resume) => resume());
      this.changed();
    }
  }

  private inTurn(job: () => Promise<void>): Promise<void> {
    const done = this.turn.then(job);
    this.turn = done.catch(() => {});
    return done;
  }

  private async seek(moment: number): Promise<void> {
    if (this.isMoving) {
      await this.untilRest("pause", { threadId: 1 });
    }
    if (this.timeline?.now !== moment) {
      await this.untilRest("ellkit/seek", { moment });
    }
  }

  private async untilRest(command: string, asked: object): Promise<void> {
    const rested = new Promise<void>((resume) => this.waiting.push(resume));
    await this.session.customRequest(command, asked);
    await rested;
  }
}

export class Runs implements vscode.Disposable {
  private readonly emitter = new vscode.EventEmitter<void>();
  /** The active run has moved, come to rest or been replaced by another. */
  readonly onDidChange = this.emitter.event;
  private readonly byId = new Map<string, Run>();
  private readonly contexts = new Map<string, boolean>();
  private readonly listeners = [
    vscode.debug.registerDebugAdapterTrackerFactory("ellkit", {
      createDebugAdapterTracker: (session) => (session.configuration.noDebug ? undefined : this.add(session)),
    }),
    vscode.debug.onDidChangeActiveDebugSession(() => this.announce()),
    vscode.debug.onDidTerminateDebugSession(({ id }) => this.byId.delete(id) && this.announce()),
  ];

  get active(): Run | undefined {
    return this.byId.get(vscode.debug.activeDebugSession?.id ?? "");
  }

  get all(): Run[] {
    return [...this.byId.values()];
  }

  /** As `onDidChange`, once the changes have stopped coming. */
  onDidSettle(listener: () => void): vscode.Disposable {
    let timer: NodeJS.Timeout | undefined;
    return this.onDidChange(() => {
      clearTimeout(timer);
      timer = setTimeout(listener, SETTLE_MILLISECONDS);
    });
  }

  dispose(): void {
    vscode.Disposable.from(this.emitter, ...this.listeners).dispose();
  }

  private add(session: vscode.DebugSession): Run {
    const run = new Run(session, () => this.announce());
    this.byId.set(session.id, run);
    this.announce();
    return run;
  }

  private announce(): void {
    const run = this.active;
    const contexts = {
      "ellkit.debugging": run !== undefined,
      "ellkit.inThePast": run?.timeline !== undefined && run.timeline.now < run.timeline.latest,
    };
    for (const [name, value] of Object.entries(contexts)) {
      if (this.contexts.get(name) !== value) {
        this.contexts.set(name, value);
        void vscode.commands.executeCommand("setContext", name, value);
      }
    }
    this.emitter.fire();
  }
}
