// The script of the Timeline view's page. Users' text goes into the page by `textContent` and `title` alone.

import type { Timeline } from "../questions/protocol.ts";
import { droppedNotice, numeral } from "../wording.ts";
import type { FromPage, Piece, Story, ToPage } from "./messages.ts";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const DRAG_MILLISECONDS = 150;
// How long the editor may take to get the focus at a stop, and to get it a second time. After that it is the user's doing.
const GUARD_MILLISECONDS = 1500;
const SECOND_GUARD_MILLISECONDS = 250;

const host = acquireVsCodeApi();
const slider = document.querySelector<HTMLInputElement>("#slider")!;
const marks = document.getElementById("marks")!;
const dropped = document.getElementById("dropped")!;
const output = document.getElementById("output")!;

let timeline: Timeline | undefined;
let story: Story | undefined;
let seekTimer: number | undefined;
let isHeld = false;
/** The control whose key or drag began a move. VS Code focuses the editor at each stop, so it asks for the focus back. */
let keyed: HTMLElement | undefined;
let guardTimer: number | undefined;

function guardFor(milliseconds: number): void {
  clearTimeout(guardTimer);
  guardTimer = window.setTimeout(() => (keyed = undefined), milliseconds);
}

function element(tag: string, className: string, text = ""): HTMLElement {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function leadingTo({ moment }: { moment: number }, made: HTMLElement, title: string): HTMLElement {
  made.dataset.moment = String(moment);
  made.title = title;
  return made;
}

function button(text: string, kind: "earlier" | "later" | "retry"): HTMLElement {
  const made = element("button", "", text);
  made.addEventListener("click", () => host.postMessage({ kind }));
  return made;
}

/** A line leads to the last statement that put something visible on it. Each piece of it leads to its own. */
function linesOf(pieces: Piece[], className: string): HTMLElement[] {
  const lines: HTMLElement[] = [];
  let line: HTMLElement | undefined;
  for (const piece of pieces) {
    for (const text of piece.text.split(/(?<=\n)/)) {
      if (line === undefined) {
        lines.push((line = element("div", className)));
        Object.assign(line, { role: "option", tabIndex: -1 });
      }
      if (text.trim() || !line.textContent!.trim()) {
        leadingTo(piece, line, piece.place);
      }
      line.append(leadingTo(piece, element("span", "", text.replace(/\r?\n$/, "")), piece.place));
      line = text.endsWith("\n") ? undefined : line;
    }
  }
  return lines;
}

function drawStory({ pieces, errors, start, total, failure }: Story): void {
  const later = total - start - pieces.length;
  const lines = [...linesOf(pieces, "line"), ...errors.flatMap((error) => (later ? [] : linesOf([error], "line error")))];
  lines[0]?.setAttribute("tabindex", "0");
  output.replaceChildren(
    ...(start > 0 ? [button(`Earlier output (${numeral(start)} more)`, "earlier")] : []),
    ...(lines.length > 0 ? lines : [element("div", "remark", failure ?? "Nothing has been printed.")]),
    ...(later > 0 ? [button(`Later output (${numeral(later)} more)`, "later")] : []),
    ...(failure ? [button("Ask again", "retry")] : []),
  );
}

function drawMarks({ marks: printing, errors }: Story, { oldest, latest }: Timeline): void {
  const drawn = [
    ...printing.map((mark) => leadingTo(mark, element("div", "mark"), `Output at moment ${numeral(mark.moment)}`)),
    ...errors.map((error) => leadingTo(error, element("div", "mark error"), `${error.place}: ${error.text}`)),
  ];
  for (const mark of drawn) {
    mark.style.left = `${(100 * (Number(mark.dataset.moment) - oldest)) / Math.max(latest - oldest, 1)}%`;
  }
  marks.replaceChildren(...drawn);
}

function drawMoment(now: number, { oldest, latest }: Timeline): void {
  slider.ariaValueText = slider.title = `Moment ${numeral(now)} of ${numeral(latest)}`;
  Object.assign(dropped, { hidden: oldest === 0, textContent: droppedNotice(oldest) });
  let reached: Element | undefined;
  for (const piece of output.querySelectorAll<HTMLElement>("span")) {
    const moment = Number(piece.dataset.moment);
    piece.className = moment === now ? "now" : moment > now ? "future" : "";
    reached = moment <= now ? piece : reached;
  }
  const line = (reached ?? output.querySelector("span"))?.parentElement;
  if (line && !output.contains(document.activeElement)) {
    line.scrollIntoView({ block: "nearest" });
  }
}

function drawPosition(): void {
  if (timeline === undefined) {
    return;
  }
  Object.assign(slider, { min: timeline.oldest, max: timeline.latest, disabled: false });
  if (!isHeld && seekTimer === undefined) {
    slider.value = String(timeline.now);
  }
  drawMoment(slider.valueAsNumber, timeline);
  if (story) {
    drawMarks(story, timeline);
  }
}

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  if (data.kind === "story") {
    drawStory((story = data));
  } else {
    if (data.timeline?.now !== timeline?.now) {
      guardFor(GUARD_MILLISECONDS);
    }
    timeline = data.timeline;
  }
  drawPosition();
});

slider.addEventListener("input", () => {
  const moment = slider.valueAsNumber;
  keyed = slider;
  guardFor(GUARD_MILLISECONDS);
  clearTimeout(seekTimer);
  seekTimer = window.setTimeout(() => {
    seekTimer = undefined;
    host.postMessage({ kind: "seek", moment });
  }, DRAG_MILLISECONDS);
  if (timeline) {
    drawMoment(moment, timeline);
  }
});

function follow(target: EventTarget | null): void {
  const moment = (target as HTMLElement).closest<HTMLElement>("[data-moment]")?.dataset.moment;
  if (moment !== undefined) {
    host.postMessage({ kind: "seek", moment: Number(moment) });
  }
}

// A drag that selects text is for copying it.
document.addEventListener("click", ({ target }) => getSelection()?.type === "Range" || follow(target));
document.addEventListener("pointerdown", ({ target }) => ([isHeld, keyed] = [target === slider, undefined]));
document.addEventListener("pointerup", () => (isHeld = false));

document.addEventListener("keydown", (event) => {
  const target = event.target as HTMLElement;
  const moves = target === slider ? /^(Arrow|Page|Home|End)/.test(event.key) : event.key === "Enter";
  keyed = moves ? target : undefined;
  guardFor(GUARD_MILLISECONDS);
  if (target.role === "option") {
    const next = { ArrowUp: target.previousElementSibling, ArrowDown: target.nextElementSibling }[event.key];
    if (next instanceof HTMLElement) {
      event.preventDefault();
      next.focus();
    } else if (moves) {
      follow(target);
    }
  }
});
window.addEventListener("blur", () => keyed && host.postMessage({ kind: "focus" }));
window.addEventListener("focus", () => {
  keyed?.focus();
  guardFor(SECOND_GUARD_MILLISECONDS);
});

host.postMessage({ kind: "ready" });
