// One user's day, in order: from a machine without ellkit to editing and debugging with the private copy.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { ELLKIT, type PROGRAMS } from "../programs.ts";
import { editorOf, eventually, Workbench } from "./workbench.ts";

const code = new Workbench({ trusted: true });
const TOAST = ".notification-toast";

code.step("with no Python, the first start says what to do", async () => {
  await code.open("collatz.rlc");
  await code.seeStatus("not installed");
  await code.click(`${TOAST} .monaco-button`, "Install");
  await code.see(TOAST, /needs Python 3\.11 or later, and none was found\. Install one/);
});

code.step("with a Python, it installs its private copy", async () => {
  await code.command("Notifications: Clear All Notifications");
  await code.seeNo(TOAST);
  // VS Code holds back toasts that follow several others too closely.
  await code.page.waitForTimeout(1500);
  fs.symlinkSync(fs.realpathSync(path.join(path.dirname(ELLKIT), "python")), path.join(code.bin, "python3"));
  await (await code.seeStatus("not installed")).click();
  await code.click(`${TOAST} .monaco-button`, "Install");
  const progress = await code.see(TOAST, "Installing ellkit");
  await progress.waitFor({ state: "detached", timeout: 600_000 });
  await code.seeStatus("running");
  await eventually("the log to name the private copy", () => /Starting .*environment-.* lsp/.test(code.log()));
});

for (const [name, language, keyword, mistake] of [
  ["wrong.rlc", "RLC", "let", "totl"],
  ["wrong.ldpl", "LDPL", "PUSH", "totl"],
  ["wrong.lcl", "LCL", "if", "dupp"],
  ["wrong.l", "L", "while", ":="],
  ["wrong-tags.l", "L-XML", "var", "x7"],
] as const) {
  code.step(`${language} has colours and a diagnostic`, async () => {
    await code.open(name);
    await code.see('[id="status.editor.mode"]', new RegExp(`^\\s*${language}\\s*$`));
    // mtk1 is the colour of plain text.
    await code.see(`${editorOf(name)} .view-line span span:not(.mtk1)`, new RegExp(`^\\s*${keyword}\\s*$`));
    await code.see(`${editorOf(name)} .squiggly-error`);
    await code.press("F8");
    await code.see(`${editorOf(name)} .marker-widget .message`, mistake);
    await code.press("Escape");
  });
}

code.step("a diagnostic's code opens its explanation", async () => {
  await code.goTo("wrong.ldpl", "totl");
  await code.command("Show or Focus Hover");
  await code.click(".monaco-hover a.code-link", "unknown-name");
  await code.see(".tab.active", "unknown-name.md");
  const preview = code.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  await preview.locator("h1", { hasText: "unknown-name in LDPL" }).waitFor();
});

code.step("a quick fix mends a misspelt name", async () => {
  await code.command("View: Close All Editors");
  await code.goTo("wrong.ldpl", "totl");
  await code.command("Show or Focus Hover");
  await code.see(".monaco-hover", /did you mean.*Quick Fix/s);
  await code.screenshot("editing");
  await code.press("Escape", "Control+.");
  await code.see(".action-widget .monaco-list-row.focused", "total");
  await code.press("Enter");
  await code.seeLine("wrong.ldpl", "ADD price AND total IN total");
  await code.seeNo(`${editorOf("wrong.ldpl")} .squiggly-error`);
});

code.step("selected lines are extracted to a sub-procedure", async () => {
  await code.goTo("greet.ldpl", 'DISPLAY "Who');
  await code.press("Shift+ArrowDown", "Shift+End");
  await code.see(".lightBulbWidget");
  await code.press("Control+Shift+R");
  await code.see(".action-widget .monaco-list-row.focused", "Extract to sub-procedure");
  await code.screenshot("refactoring");
  await code.press("Enter");
  await code.seeLine("greet.ldpl", "CALL SUB-PROCEDURE extracted");
  await code.command("File: Revert File");
});

code.step("a .l file changes language as it is typed", async () => {
  await code.open("wrong.l");
  await code.press("Control+A");
  await code.page.keyboard.insertText("<root></root>");
  await code.see('[id="status.editor.mode"]', "L-XML");
  await code.seeNo(`${editorOf("wrong.l")} .squiggly-error`);
});

code.step("completion offers the tags of an imported file", async () => {
  await code.goTo("collatz.rlc", "heading");
  await code.press("Control+Space");
  await code.see(".suggest-widget .monaco-list-row", "heading");
  assert.equal(await code.page.locator(".suggest-widget .monaco-list-row", { hasText: "triple" }).count(), 0);
  await code.screenshot("completion");
  await code.press("Escape");
});

code.step("F12 crosses an import", async () => {
  await code.goTo("collatz.rlc", "heading");
  await code.press("F12");
  await code.see(".tab.active", "report.rlc");
  await code.seeCursor(2, 7);
});

code.step("F2 renames in both files", async () => {
  await code.goTo("report.rlc", "heading");
  await code.press("F2");
  await (await code.see(".rename-box input")).fill("title");
  await code.press("Enter");
  await code.seeLine("report.rlc", "tag | title;");
  await code.open("collatz.rlc");
  await code.seeLine("collatz.rlc", "goto | report.title.push;");
  await code.command("File: Save All Files");
});

code.step("a change on disk reaches the importer", async () => {
  const imported = path.join(code.workspace, "report.rlc");
  await code.command("View: Close All Editors");
  await code.goTo("collatz.rlc", "import");
  fs.renameSync(imported, `${imported}.away`);
  await code.see(`${editorOf("collatz.rlc")} .squiggly-error`);
  fs.renameSync(`${imported}.away`, imported);
  await code.seeNo(`${editorOf("collatz.rlc")} .squiggly-error`);
});

async function breakAt(name: keyof typeof PROGRAMS, text: string): Promise<void> {
  await code.goTo(name, text);
  await code.press("F9");
  await code.see(`${editorOf(name)} .codicon-debug-breakpoint`);
}

async function seeStop(line: number, variable: string, value: string): Promise<void> {
  await code.see(".debug-call-stack .stack-frame .line-number", new RegExp(`^${line}:`));
  await code.see(`.debug-variables .monaco-list-row[aria-label^='${variable}, value ${value}']`);
}

async function finish(output: string | RegExp): Promise<void> {
  await code.command("Remove All Breakpoints");
  await code.seeNo(".monaco-editor .codicon-debug-breakpoint");
  await code.press("F5");
  await code.seeOutput(output);
  await code.seeEnd();
  await code.press("F5");
  await code.seeNo(".debug-toolbar");
}

code.step("F5 debugs RLC with no launch.json, forwards and backwards", async () => {
  await breakAt("collatz.rlc", "multiply");
  await code.press("F5");
  await seeStop(24, "n", "27");
  await code.press("F10");
  await seeStop(25, "n", "81");
  await code.click('.debug-toolbar [aria-label^="Step Back"]');
  await seeStop(24, "n", "27");
  await code.press("F5");
  await seeStop(24, "n", "41");
  await code.press("F5");
  await seeStop(24, "n", "31");
  await code.click('.debug-toolbar [aria-label^="Reverse"]');
  await seeStop(24, "n", "41");
  await code.click(".pane-header", "Watch");
  await code.click(".debug-variables .monaco-list-row .name", "recent");
  await code.see('.debug-variables .monaco-list-row[aria-level="3"]', "82");
  await code.seeLine("collatz.rlc", /multiply.*n\s=\s41/);
  await code.command("View: Toggle Panel Visibility");
  await code.seeNo(".repl");
  await code.seeLine("collatz.rlc", "goto | next");
  await code.screenshot("debugging");
  await code.command("View: Toggle Panel Visibility");
  await finish("Steps: 111");
});

code.step("F5 debugs L", async () => {
  await breakAt("squares.l", "total := total");
  await code.press("F5");
  await seeStop(7, "total", "9.0");
  await code.press("F10");
  await seeStop(8, "total", "25.0");
  await finish("25.0");
});

code.step("F5 debugs L-XML, and a hover shows a value", async () => {
  await breakAt("count.l", "<add>");
  await code.press("F5");
  await seeStop(3, "step count", "40");
  await code.press("F10");
  await seeStop(4, "step count", "42");
  await (await code.see(`${editorOf("count.l")} .view-line span span`, /^step\scount$/)).hover();
  await code.see(".debug-hover-widget", "42");
  await finish(/^\s*42\s*$/);
});

code.step("the Debug lens debugs LCL", async () => {
  await breakAt("sum.lcl", ".");
  await code.click(`${editorOf("sum.lcl")} .codelens-decoration a`, "Debug");
  await code.see(".debug-call-stack .stack-frame .line-number", "3:1");
  await code.see(".debug-variables .monaco-list-row .value", "42");
  await finish(/^\s*42\s*$/);
});

async function typeInConsole(line: string): Promise<void> {
  await code.click(".repl-input-wrapper .view-line");
  await code.page.keyboard.insertText(line);
  await code.see(".repl-input-wrapper .view-line", line);
  await code.press("Escape", "Enter");
}

code.step("an LDPL program reads what is typed in the debug console", async () => {
  await breakAt("greet.ldpl", 'DISPLAY "Hello');
  await code.press("F5");
  await code.seeOutput(".eof");
  await typeInConsole("Zoë");
  await typeInConsole(".eof");
  await seeStop(8, "your-name", '"Zoë"');
  await finish("Hello, Zoë!");
});

code.step("Ctrl+F5 runs past breakpoints", async () => {
  await breakAt("squares.l", "write");
  await code.press("Control+F5");
  await code.seeOutput("25.0");
  await code.seeNo(".debug-toolbar");
});

code.step("the button in the editor's title runs the file", async () => {
  await code.open("collatz.rlc");
  await code.click('.editor-actions .action-label[aria-label^="Run File"]');
  await code.seeOutput("Steps: 111");
  await code.seeNo(".debug-toolbar");
});

code.step("the server restarts, and its log shows no errors", async () => {
  const starts = () => code.log().match(/Starting .* lsp/g)?.length;
  await code.open("wrong.lcl");
  assert.equal(starts(), 1);
  await code.command("ellkit: Restart Server");
  await eventually("a second start", () => starts() === 2);
  await code.seeStatus("running");
  await code.see(`${editorOf("wrong.lcl")} .squiggly-error`);
  await code.command("ellkit: Show Log");
  await code.see(".output-view .view-line", "Starting");
  const errors = code.log().match(/^.*(\[error\]|Traceback).*$/gm);
  assert.deepEqual(errors?.filter((line) => !line.includes("needs Python 3.11")), []);
});
