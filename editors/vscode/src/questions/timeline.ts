// The Timeline view: it asks for the marks and a page of the output, and hands them to webview/timeline.ts to draw.

import * as vscode from "vscode";
import type { Run, Runs } from "../runs.ts";
import type { FromPage, Piece, Story, ToPage } from "../webview/messages.ts";
import { loadPage } from "../webview/page.ts";
import { numeral, reasonOf, shortened } from "../wording.ts";
import type { Marks, Page, Printed, Timeline } from "./protocol.ts";
import { complain } from "./tree.ts";

const OPENED = "timelineOpened";
const PAGE = 200;
const LONGEST_PIECE = 4000;
const NO_STORY: Story = { marks: [], errors: [], pieces: [], start: 0, total: 0 };
const BODY = `
<div id="track"><div id="marks"></div><input id="slider" type="range" aria-label="Moment" disabled></div>
<div id="dropped" class="remark" hidden></div>
<div id="output" role="listbox" aria-label="The program's output. Enter goes to the statement that printed a line."></div>`;

export class TimelineView implements vscode.WebviewViewProvider, vscode.Disposable {
  private readonly runs: Runs;
  private readonly extension: vscode.Uri;
  private readonly listeners: vscode.Disposable[];
  private view: vscode.WebviewView | undefined;
  private story = NO_STORY;
  /** The extent of the run that the story is of, or is being asked for. */
  private extent: string | undefined;
  private followed: number | undefined;
  private cancellation = new AbortController();
  private isAsking = false;

  constructor(runs: Runs, { extensionUri, workspaceState }: vscode.ExtensionContext) {
    this.runs = runs;
    this.extension = extensionUri;
    this.listeners = [
      vscode.window.registerWebviewViewProvider("ellkit.timeline", this),
      runs.onDidChange(() => runs.active?.isMoving === false && this.showPosition(runs.active.timeline)),
      runs.onDidSettle(() => this.update()),
      runs.onDidSettle(() => runs.active?.timeline && openOnce(workspaceState)),
    ];
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    this.view = view;
    loadPage(view.webview, this.extension, BODY, "dist/timeline.js");
    view.webview.onDidReceiveMessage((message: FromPage) => this.receive(message));
    view.onDidChangeVisibility(() => (view.visible ? this.update() : this.forget()));
    view.onDidDispose(() => {
      this.view = undefined;
      this.forget();
    });
  }

  dispose(): void {
    vscode.Disposable.from(...this.listeners).dispose();
  }

  private receive(message: FromPage): void {
    const run = this.runs.active;
    const { start, pieces } = this.story;
    if (message.kind === "seek") {
      run?.goTo(message.moment).catch(complain);
    } else if (message.kind === "focus") {
      this.view?.show();
    } else if (message.kind === "earlier" || message.kind === "later") {
      void (run && this.tell(run, () => (message.kind === "later" ? start + pieces.length : start - PAGE)));
    } else {
      this.forget();
      this.update();
    }
  }

  private post(message: ToPage): void {
    if (this.view?.visible) {
      void this.view.webview.postMessage(message);
    }
  }

  private showPosition(timeline: Timeline | undefined): void {
    if (this.view) {
      this.view.description = timeline ? `${numeral(timeline.now)} of ${numeral(timeline.latest)}` : "running";
      this.post({ kind: "position", timeline });
    }
  }

  private forget(): void {
    this.cancellation.abort();
    this.cancellation = new AbortController();
    this.extent = undefined;
  }

  private update(): void {
    const run = this.runs.active;
    const timeline = run?.isMoving ? undefined : run?.timeline;
    this.showPosition(timeline);
    if (run && timeline && this.view?.visible && !this.isAsking) {
      const hasLeftPage = this.followed !== timeline.now && !covers(this.story, timeline.now);
      this.followed = timeline.now;
      if (this.extent !== run.extent || hasLeftPage) {
        void this.tell(run, (story) => startNear(story, timeline));
      }
    }
  }

  /** One question at a time, so that the steps taken during a long one cannot pile more up. */
  private async tell(run: Run, choose: (story: Story) => number): Promise<void> {
    if (this.isAsking) {
      return;
    }
    const { signal } = this.cancellation;
    const isKnown = this.extent === run.extent && !this.story.failure;
    this.extent = run.extent;
    this.isAsking = true;
    try {
      const story = isKnown ? this.story : outline(await run.ask<Marks>("marks", {}, signal));
      const start = Math.max(choose(story), 0);
      const page = story.total ? await run.ask<Page<Printed>>("output", { start, count: PAGE }, signal) : undefined;
      this.story = { ...story, start, pieces: page?.items.map(pieceOf) ?? [] };
    } catch (error) {
      this.story = { ...NO_STORY, failure: reasonOf(error) };
    }
    this.isAsking = false;
    if (!signal.aborted) {
      this.post({ kind: "story", ...this.story });
    }
    this.update();
  }
}

/** VS Code starts an extension's view closed, whatever the manifest says. After this it is as the user leaves it. */
function openOnce(state: vscode.Memento): void {
  if (!state.get(OPENED) && vscode.workspace.getConfiguration("debug").get("openDebug") !== "neverOpen") {
    void state.update(OPENED, true);
    void vscode.commands.executeCommand("ellkit.timeline.focus", { preserveFocus: true });
  }
}

function outline({ output, errors }: Marks): Story {
  const last = output.at(-1);
  return { ...NO_STORY, marks: output, errors: errors.map(pieceOf), total: last ? last.start + last.count : 0 };
}

function pieceOf({ moment, text, source, line }: Printed): Piece {
  const ending = text.length > LONGEST_PIECE && text.endsWith("\n") ? "\n" : "";
  return { moment, text: shortened(text, LONGEST_PIECE) + ending, place: `${source.name}:${line}` };
}

/** Whether what was printed around the moment is on the story's page. */
function covers({ pieces, start, total }: Story, moment: number): boolean {
  const isAfterStart = start === 0 || moment >= (pieces[0]?.moment ?? 0);
  return isAfterStart && (start + pieces.length >= total || moment <= (pieces.at(-1)?.moment ?? 0));
}

/** The page around the present moment, supposing that output was even between two marks. */
function startNear({ marks, total }: Story, { now, latest }: Timeline): number {
  const index = marks.findLastIndex(({ moment }) => moment <= now);
  const mark = marks[index];
  const end = marks[index + 1]?.moment ?? latest;
  const item = mark ? mark.start + (mark.count * (now - mark.moment)) / Math.max(end - mark.moment, 1) : 0;
  return Math.min(Math.round(item - PAGE / 2), total - PAGE);
}
