// Shows that the debugger rests in the past: how far back, and the way to the present.

import * as vscode from "vscode";

interface Timeline {
  now: number;
  latest: number;
}

export class Past implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("past", vscode.StatusBarAlignment.Left, 1000);
  /** How many statements back each session rests. */
  private readonly distances = new WeakMap<vscode.DebugSession, number>();
  private readonly listeners = [
    vscode.commands.registerCommand("ellkit.returnToPresent", returnToPresent),
    vscode.debug.registerDebugAdapterTrackerFactory("ellkit", {
      createDebugAdapterTracker: (session) => this.track(session),
    }),
    vscode.debug.onDidChangeActiveDebugSession(() => this.show()),
    vscode.debug.onDidTerminateDebugSession((session) => this.set(session, 0)),
  ];

  constructor() {
    this.item.name = "ellkit: The Past";
    this.item.command = "ellkit.returnToPresent";
    this.item.tooltip = "The program has already run further than this. Click to go to where it got.";
    this.item.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private track(session: vscode.DebugSession): vscode.DebugAdapterTracker {
    let changes = 0;
    return {
      onDidSendMessage: async ({ event, command, success }) => {
        // A change of value drops the future, which makes this moment the present.
        if (event === "stopped" || (success && /^set(Variable|Expression)$/.test(command))) {
          const change = ++changes;
          const distance = await distanceOf(session).catch(() => 0);
          if (change === changes) {
            this.set(session, distance);
          }
        } else if (event === "terminated" || (success && /^(continue|restart)$/.test(command))) {
          changes++;
          this.set(session, 0);
        }
      },
    };
  }

  private set(session: vscode.DebugSession, distance: number): void {
    this.distances.set(session, distance);
    this.show();
  }

  private show(): void {
    const session = vscode.debug.activeDebugSession;
    const distance = (session && this.distances.get(session)) ?? 0;
    void vscode.commands.executeCommand("setContext", "ellkit.inThePast", distance > 0);
    if (distance > 0) {
      const statements = `${distance.toLocaleString("en")} statement${distance === 1 ? "" : "s"}`;
      this.item.text = `$(history) ${statements} in the past: return to the present`;
      this.item.show();
    } else {
      this.item.hide();
    }
  }
}

async function distanceOf(session: vscode.DebugSession): Promise<number> {
  const { now, latest }: Timeline = await session.customRequest("ellkit/timeline");
  return latest - now;
}

async function returnToPresent(): Promise<void> {
  const session = vscode.debug.activeDebugSession;
  if (session?.type === "ellkit") {
    const { latest }: Timeline = await session.customRequest("ellkit/timeline");
    await session.customRequest("ellkit/seek", { moment: latest });
  }
}
