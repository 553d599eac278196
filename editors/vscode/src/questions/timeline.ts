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

/** Gives the story with the page of output that starts at an item. */
type TurnTo = (first: number) => Promise<Story>;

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
      const first = message.kind === "later" ? start + pieces.length : start - PAGE;
      void (run && this.tell(run, (turnTo) => turnTo(first)));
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
        void this.tell(run, (turnTo, story) => findPage(turnTo, story, timeline));
      }
    }
  }

  /** One question at a time, so that the steps taken during a long one cannot pile more up. */
  private async tell(run: Run, choose: (turnTo: TurnTo, story: Story) => Promise<Story>): Promise<void> {
    if (this.isAsking) {
      return;
    }
    const { signal } = this.cancellation;
    const isKnown = this.extent === run.extent && !this.story.failure;
    this.extent = run.extent;
    this.isAsking = true;
    try {
      const story = isKnown ? this.story : outline(await run.ask<Marks>("marks", {}, signal));
      const turnTo = async (first: number) => {
        const start = Math.max(first, 0);
        const { items } = await run.ask<Page<Printed>>("output", { start, count: PAGE }, signal);
        return { ...story, start, pieces: items.map(pieceOf) };
      };
      this.story = story.total > 0 ? await choose(turnTo, story) : story;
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

/** The page around the present moment. The marks narrow it down, and halving does the rest. */
async function findPage(turnTo: TurnTo, story: Story, { now, latest }: Timeline): Promise<Story> {
  const { start = 0, count = 0 } = story.marks.findLast(({ moment }) => moment <= now) ?? {};
  let [low, high] = [now === latest ? story.total : start, start + count];
  for (;;) {
    const middle = Math.floor((low + high) / 2);
    const page = await turnTo(Math.min(middle - PAGE / 2, story.total - PAGE));
    if (high - low <= PAGE || covers(page, now)) {
      return page;
    }
    [low, high] = now < (page.pieces[0]?.moment ?? 0) ? [low, middle] : [middle, high];
  }
}
