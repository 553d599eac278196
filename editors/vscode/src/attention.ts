// Takes the user to where a program needs them: the place where it reads, its final state or its first error.

import { basename } from "node:path";
import * as vscode from "vscode";
import { inert } from "./wording.ts";

interface LaunchErrors {
  source: { path: string };
  line: number;
  column: number;
  count: number;
}

export function registerAttention(): vscode.Disposable {
  return vscode.Disposable.from(followEvents(), stayInConsole());
}

/** VS Code focuses the editor at each stop. After a move that was typed in the console, the next command would go into the source. */
function stayInConsole(): vscode.Disposable {
  let move: "none" | "typed" | "stopped" = "none";
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterTrackerFactory("ellkit", {
      createDebugAdapterTracker: () => ({
        onWillReceiveMessage: ({ command, arguments: given }) => {
          if (command === "evaluate" && given.context === "repl") {
            move = /^\s*:(seek|reload)\b/.test(given.expression) ? "typed" : "none";
          }
        },
        onDidSendMessage: ({ event, command, success }) => {
          if (event === "stopped") {
            move = move === "typed" ? "stopped" : "none";
          } else if (move === "typed" && command === "evaluate" && !success) {
            move = "none";
          }
        },
      }),
    }),
    vscode.debug.onDidChangeActiveStackItem((item) => {
      if (move === "stopped" && item instanceof vscode.DebugStackFrame) {
        move = "none";
        void vscode.commands.executeCommand("workbench.debug.action.focusRepl");
      }
    }),
  );
}

function followEvents(): vscode.Disposable {
  return vscode.debug.registerDebugAdapterTrackerFactory("ellkit", {
    createDebugAdapterTracker: () => {
      let shell: number | undefined;
      return {
        onWillReceiveMessage: ({ command, type, body }) => {
          if (type === "response" && command === "runInTerminal") {
            shell = body?.shellProcessId;
          }
        },
        onDidSendMessage: ({ event, body }) => {
          if (event === "ellkit/waitingForInput") {
            void vscode.commands.executeCommand("workbench.debug.action.focusRepl");
          } else if (event === "ellkit/waitingForTerminal") {
            void focusTerminal(shell);
          } else if (event === "stopped" && ["end", "breakpoint"].includes(body.reason)) {
            showVariables();
          } else if (event === "ellkit/launchErrors") {
            void showFirstError(body);
          }
        },
      };
    },
  });
}

async function focusTerminal(shell: number | undefined): Promise<void> {
  const { terminals, activeTerminal } = vscode.window;
  const shells = await Promise.all(terminals.map(({ processId }) => processId));
  (terminals[shells.indexOf(shell)] ?? activeTerminal)?.show();
}

// VS Code opens the view only at a breakpoint, and then so late that the first scope stays closed.
function showVariables(): void {
  if (vscode.workspace.getConfiguration("debug").get("openDebug") === "openOnDebugBreak") {
    void vscode.commands.executeCommand("workbench.debug.action.focusVariablesView", { preserveFocus: true });
  }
}

async function showFirstError({ source, line, column, count }: LaunchErrors): Promise<void> {
  const place = new vscode.Position(line - 1, column - 1);
  await vscode.window.showTextDocument(vscode.Uri.file(source.path), { selection: new vscode.Range(place, place) });
  const errors = count === 1 ? "an error" : `${count} errors, the first`;
  const file = inert(basename(source.path));
  void vscode.window.showErrorMessage(`The program cannot run: it has ${errors} on line ${line} of ${file}.`);
}
