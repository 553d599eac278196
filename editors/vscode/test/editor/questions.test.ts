// Asking the run: the walkthrough's bug hunt, then each view, reload, recordings and a program of two files.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import type { Locator } from "playwright-core";
import { ELLKIT, writeFiles } from "../programs.ts";
import { editorOf, eventually, Workbench } from "./workbench.ts";

const HOSTILE = "<img src=x> $(zap) [a](command:b) **c**";
const FILES = {
  "hostile.ldpl": `DATA:
    m IS MAP OF TEXT
    i IS NUMBER
PROCEDURE:
    SUB <b>show
        PARAMETERS:
            t IS TEXT
        PROCEDURE:
            DISPLAY t LF
    END SUB
    FOR i FROM 0 TO 500 STEP 1 DO
        DISPLAY i LF
    REPEAT
    STORE "${HOSTILE}" IN m:"${HOSTILE}"
    CALL <b>show WITH m:"${HOSTILE}"
    GET CHARACTER AT i FROM "${HOSTILE}" IN m:"x"
    DISPLAY "unreached"
`,
  "shop/till.ldpl": "PROCEDURE:\n    CALL greet\n    DISPLAY visits LF\n",
  "shop/door.ldpl": "DATA:\n    visits IS NUMBER\nPROCEDURE:\n    SUB greet\n        STORE 7 IN visits\n    END SUB\n",
};

const code = new Workbench({
  trusted: true,
  prepare({ bin, workspace }) {
    // It keeps a copy of all that the adapter is asked.
    const script = '[ "$1" = dap ] || exec "$0.real" "$@"\nPATH=/usr/bin:/bin tee -a "$0.asked" | "$0.real" dap';
    fs.writeFileSync(path.join(bin, "ellkit"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    fs.symlinkSync(ELLKIT, path.join(bin, "ellkit.real"));
    writeFiles(workspace, FILES);
  },
});

const ANSWER = ".panel .customview-tree .monaco-list-row";
const CALL = ".sidebar .customview-tree .monaco-list-row";
const TOAST = ".notification-toast";
const VARIABLE = ".debug-variables .monaco-list-row";

const timeline = (selector: string, hasText?: string | RegExp) =>
  code.page.frameLocator("iframe[src*=webviewView]").frameLocator("#active-frame").locator(selector, { hasText });

async function seeStop(line: number, moment: string): Promise<void> {
  await code.see(".pane-header .description", new RegExp(`^${moment}$`));
  await code.see(".debug-call-stack .line-number", new RegExp(`^${line}:`));
  await code.see(".debug-top-stack-frame-line");
}

/** A menu ignores a click that comes too soon after it opens, and closes when a stop moves the focus. */
async function choose(target: Locator, item: string): Promise<void> {
  const briefly = { timeout: 5000 };
  await eventually(`the menu item "${item}"`, async () => {
    await target.click({ button: "right", ...briefly });
    await code.page.locator(".monaco-menu .action-label", { hasText: item }).click({ delay: 300, ...briefly });
    return true;
  });
}

async function stop(): Promise<void> {
  await code.click('.debug-toolbar [aria-label^="Stop"]');
  await code.seeNo(".debug-toolbar");
  await code.command("Notifications: Clear All Notifications");
}

code.step("the walkthrough opens the example and debugs it", async () => {
  await code.command("Welcome: Open Walkthrough");
  await code.click(".quick-input-list .monaco-list-row", "Get Started with ellkit");
  await code.click(".getting-started-step .monaco-button", "Open the Example");
  await code.see(editorOf("receipt.ldpl"));
  await code.click(".getting-started-step", "Run it to its end");
  await code.click(".getting-started-step .monaco-button", "Debug the Example");
  await code.seeEnd();
  await code.command("View: Close Editors in Other Groups");
});

code.step("three clicks lead from the wrong total to its cause", async () => {
  await timeline(".line", "870").click();
  await seeStop(30, "29 of 30");
  await choose(await code.see(VARIABLE, "prices"), "Show Value History");
  await code.click(ANSWER, "450");
  await seeStop(14, "13 of 30");
  assert.doesNotMatch(fs.readFileSync(path.join(code.bin, "ellkit.asked"), "utf8"), /ellkit\/(calls|counts)/);
});

code.step("the timeline follows the keys", async () => {
  await timeline("#slider").press("Home");
  await seeStop(18, "0 of 30");
  await timeline("#slider").press("End");
  await seeStop(30, "30 of 30");
});

code.step("the keys stay with the timeline after a click, and with the console after a seek", async () => {
  await timeline("#slider").click({ position: { x: 2, y: 5 } });
  await seeStop(18, "0 of 30");
  await eventually("the timeline's focus", () => timeline("#slider").evaluate((it) => document.hasFocus() && it.matches(":focus")));
  await code.page.keyboard.press("ArrowRight");
  await seeStop(19, "1 of 30");
  await code.command("Debug Console: Focus on Debug Console View");
  for (const [command, line, moment] of [[":seek 13", 14, 13], [":seek end", 30, 30]] as const) {
    await code.see(".repl-input-wrapper .monaco-editor.focused");
    await code.type(command);
    await code.press("Escape", "Enter");
    await seeStop(line, `${moment} of 30`);
  }
  await code.see(".repl-input-wrapper .monaco-editor.focused");
  await code.seeNo(".tab.dirty");
});

code.step("an origin is followed back link by link", async () => {
  await choose(await code.see(`${editorOf("receipt.ldpl")} .view-line span span`, /^total$/), "Show Origin of Value");
  for (const [input, line, moment] of [["total = 570", 28, 25], ["price = 450", 27, 24], ["prices:1 = 450", 14, 13]] as const) {
    await code.click(ANSWER, input);
    await seeStop(line, `${moment} of 30`);
  }
});

code.step("a print is added after the fact, and a call leads to its start", async () => {
  await choose(await code.see(`${editorOf("receipt.ldpl")} .line-numbers`, /^12$/), "Add Print After the Fact");
  await code.see(".quick-input-title", "line 12");
  await code.type("amount, i when amount > 400\n");
  await code.click(ANSWER, "amount = 450, i = 1");
  await seeStop(12, "14 of 30");
  await code.click(".pane-header .title", "Watch");
  await code.click(".pane-header .title", "Call Tree");
  await code.click(CALL, /pad\(amount = 45\).*4 statements/);
  await seeStop(12, "11 of 30");
});

code.step("a save reloads, unless the edit has errors", async () => {
  await code.click(".statusbar-item", "in the past");
  await seeStop(30, "30 of 30");
  await (await code.seeLine("receipt.ldpl", "ADD total")).click();
  await code.press("Control+End");
  await code.type("DISPLAY 41 LF x");
  await code.press("Control+S");
  await code.see(TOAST, /Not reloaded.*receipt\.ldpl:31/);
  await seeStop(30, "30 of 30");
  await code.press("Backspace", "Control+S");
  await timeline(".line", "41").waitFor();
  await seeStop(31, "31 of 31");
  await code.seeCursor(31, 15);
  await stop();
});

code.step("hostile text stays text, and long lists are paged", async () => {
  await code.open("hostile.ldpl");
  await code.press("F5");
  await timeline(".line:not(.error)", HOSTILE).waitFor();
  await timeline(".line.error", HOSTILE).waitFor();
  await timeline(".mark.error").waitFor();
  assert.equal(await timeline("#output :not(div, span, button)").count(), 0);
  await code.see(CALL, `<b>show(t = "${HOSTILE}")`);
  await choose(await code.see(VARIABLE, /^m =/), "Show Value History");
  await code.see(`${ANSWER} .label-name`, HOSTILE);
  await (await code.see(`${ANSWER} .label-description`, HOSTILE)).hover();
  await code.see(".monaco-hover", HOSTILE);
  assert.equal(await code.page.locator(".codicon-zap, img[src=x], [data-href='command:b']").count(), 0);

  await timeline("button", "Earlier output (301 more)").click();
  await timeline(".line", /^150$/).click();
  await seeStop(12, "301 of 1,004");
  await choose(await code.see(VARIABLE, /^i =/), "Show Value History");
  await code.click(ANSWER, /^0hostile/);
  await seeStop(11, "0 of 1,004");
  await (await code.see(".panel .customview-tree .monaco-list")).press("End");
  await code.click(ANSWER, "401 to 500");
  await code.click(ANSWER, /^400hostile/);
  await seeStop(11, "800 of 1,004");
});

code.step("a recording opens without its source, and has counts", async () => {
  await code.command("ellkit: Save Recording");
  await eventually("the file's name", async () => (await code.page.inputValue(".quick-input-box input")).endsWith(".ellrec"));
  await code.click(".quick-input-widget .monaco-button", "OK");
  await code.see(TOAST, "Saved hostile.ellrec");
  await stop();
  await code.command("View: Close All Editors");
  fs.rmSync(path.join(code.workspace, "hostile.ldpl"));
  await code.press("Control+Shift+E");
  await code.click(".explorer-folders-view .monaco-list-row", "hostile.ellrec");
  await code.see(".exception-widget");
  await code.command("ellkit: Toggle Line Counts");
  await eventually("the counts", async () => {
    const margins = await code.page
      .locator(".view-line span span")
      .evaluateAll((spans) => spans.map((span) => getComputedStyle(span, "::before").content).join());
    return margins.includes("500×") && margins.includes("never");
  });
  await stop();
});

code.step("a quick fix declares a program, which F5 starts from a member as it is on screen", async () => {
  writeFiles(code.workspace, { "shop/ellkit.toml": "indent = 99\n" });
  await code.open("ellkit.toml");
  await code.see(`${editorOf("ellkit.toml")} .squiggly-warning`);
  await code.open("till.ldpl");
  await code.see(`${editorOf("till.ldpl")} .squiggly-error`);
  await code.press("F8");
  await code.see(".marker-widget .message", "declared in `door.ldpl`");
  await code.press("Escape", "Control+.");
  await code.see(".action-widget .monaco-list-row.focused", "Declare the program");
  await code.press("Enter");
  await code.seeNo(`${editorOf("till.ldpl")} .squiggly-error`);
  await code.open("door.ldpl");
  await (await code.seeLine("door.ldpl", "STORE")).click();
  await code.press("F9", "F5");
  await code.see(".debug-call-stack .stack-frame", /greet.*door\.ldpl.*5:9/);
  await code.see(".debug-call-stack .stack-frame", "till.ldpl");
});
