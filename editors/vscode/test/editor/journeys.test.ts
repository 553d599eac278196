// A first hour, by keys and what is on screen: type a program, run it, walk back to its bug and mend it.

import * as fs from "node:fs";
import * as path from "node:path";
import { ELLKIT, PROGRAMS, writeFiles } from "../programs.ts";
import { BUGS } from "./bugs.ts";
import { editorOf, eventually, Workbench } from "./workbench.ts";

const code = new Workbench({
  trusted: true,
  prepare({ bin, workspace }) {
    fs.symlinkSync(ELLKIT, path.join(bin, "ellkit"));
    writeFiles(workspace, Object.fromEntries([...BUGS.map(({ file }) => [file, ""]), ["new.ldpl", ""], ["new.l", ""]]));
    writeFiles(workspace, { "prices.ldpl": BUGS[0]!.program });
  },
});

const PAST = '.statusbar-item[id="ellkit.ellkit.past"]';
const SUGGESTION = ".suggest-widget.visible .monaco-list-row";

async function open(file: string): Promise<void> {
  await code.open(file);
  await code.seeStatus("running");
}

/** A language's rules load when it is first used. The colours of another file show that they have. */
async function openEmpty(file: string, language: string): Promise<void> {
  const sample = language === "L-XML" ? "wrong-tags.l" : `wrong${path.extname(file)}`;
  await code.open(sample);
  await code.see(`${editorOf(sample)} .view-line span span:not(.mtk1)`);
  await code.see(`${editorOf(sample)} .squiggly-error`);
  await open(file);
}

/** Types every character but the margins, closers included, and glances at each line after its Enter. */
async function typeProgram(file: string, language: string, program: string): Promise<void> {
  const lines = program.split("\n");
  for (const [index, line] of lines.slice(0, -1).entries()) {
    const [first = "", ...rest] = line.trimStart();
    await code.type(first);
    // The first key of a `.l` file decides its language.
    await code.see('[id="status.editor.mode"]', new RegExp(`^\\s*${language}\\s*$`));
    await code.type(rest.join(""));
    if (/^\s*<\w.*<\/\w+>$/.test(line)) {
      await code.seeLine(file, new RegExp(`${line.trim().replaceAll("?", "\\?")}$`));
    }
    await code.press("Enter");
    await code.see('[id="status.editor.selection"]', `Ln ${index + 2},`);
    const [, margin = "", word] = /^(\s*)([\w</]*)/.exec(line)!;
    // The hint of a parameter's name may stand before the first word.
    await code.seeLine(file, new RegExp(`^\\s{${margin.length}}(\\w+:\\W*)?${word}`));
    const nextMargin = lines[index + 1]!.search(/\S/);
    if (nextMargin >= Math.max(margin.length, 1)) {
      // VS Code drops the server's indent if the next key comes before it, as it can on a busy machine.
      await code.see('[id="status.editor.selection"]', new RegExp(`Ln ${index + 2}, Col ${nextMargin + 1}\\b`));
    }
  }
}

async function answerInConsole(answer: string | undefined): Promise<void> {
  if (answer !== undefined) {
    await code.see(".repl-input-wrapper .monaco-editor.focused");
    await code.type(`${answer}\n`);
  }
}

const seeLineOfOutput = (text: string) => code.seeOutput(new RegExp(`(^|\\? )${text.replace("?", "\\?")}\\s*$`));

/** Steps back from the end, then runs backwards to a breakpoint that it sets on the way. */
async function goBackTo(file: string, line: number, column: number): Promise<void> {
  await code.press("Shift+Alt+F10");
  await code.see(PAST, /\d+ statements? in the past/);
  await code.see(".pane-header", "Paused on step");
  await code.see(`${editorOf(file)} .debug-top-stack-frame-line`);
  await code.see(`${editorOf(file)}.focused`);
  await code.press("Control+G");
  await code.type(`${line}`);
  await code.see(".quick-input-list .monaco-list-row", `line ${line}`);
  await code.press("Enter", "F9");
  await code.see(`${editorOf(file)} .codicon-debug-breakpoint`);
  await code.press("Shift+Alt+F5");
  await code.see(".pane-header", "Paused on breakpoint");
  await code.see(".debug-call-stack .line-number", `${line}:${column}`);
  await code.seeCursor(line, column);
  await code.press("F9");
}

for (const { language, file, program, answer, wrongOutput, rightOutput, cause, mended, clue } of BUGS) {
  code.journey(`${language}: type, run, go back and mend`, async () => {
    await openEmpty(file, language);
    await typeProgram(file, language, program);
    await code.press("Control+S");
    await code.seeSaved(file, program);
    await code.screenshot(`${language} typed`);

    await code.press("F5");
    await answerInConsole(answer);
    await seeLineOfOutput(wrongOutput);
    await code.seeEnd();
    await code.screenshot(`${language} at the end`);
    const above = program.slice(0, program.indexOf(cause)).split("\n");
    await goBackTo(file, above.length, above.at(-1)!.length + 1);
    await code.see(`.debug-variables .monaco-list-row[aria-label*='${clue}']`);
    await code.screenshot(`${language} in the past`);

    // The stop has selected nothing, so these keys take away just the statement.
    await code.see('[id="status.editor.selection"]', /Col \d+\s*$/);
    await code.press("Shift+End", "Delete");
    await code.type(mended);
    await code.press("Shift+F5");
    await code.seeNo(".debug-toolbar");
    await code.seeNo(PAST);
    await code.press("Control+F5");
    await answerInConsole(answer);
    await seeLineOfOutput(rightOutput);
    await code.seeNo(".debug-toolbar");
    await code.seeSaved(file, program.replace(cause, mended));
    await code.seeNo(".tab.dirty");
  });
}

code.journey("Tab picks from a list that opens by itself, and Enter from one that was asked for", async () => {
  await openEmpty("new.ldpl", "LDPL");
  await typeProgram("new.ldpl", "LDPL", "DATA:\n    note IS TEXT\n    notes IS TEXT\nPROCEDURE:\n");
  await code.type("ACCEPT no");
  await code.see(SUGGESTION, "notes");
  await code.press("Tab");
  await code.type("\nDISPLAY not");
  await code.see(SUGGESTION, "notes");
  await code.type("e");
  await code.seeNo(SUGGESTION);
  await code.press("Control+Space");
  await code.see(`${SUGGESTION}.focused`, /^note(?!s)/);
  await code.press("ArrowDown", "Enter");
  await code.type("\nSTORE QUOTE IN note\nDear you,\nEND QUOTE\n");
  await code.seeCursor(10, 5);
  await code.type("EXIT");
  await code.press("Control+S");
  const body = "    ACCEPT notes\n    DISPLAY notes\n    STORE QUOTE IN note\nDear you,\n    END QUOTE\n    EXIT";
  await code.seeSaved("new.ldpl", `DATA:\n    note IS TEXT\n    notes IS TEXT\nPROCEDURE:\n${body}`);
});

code.journey("tags close themselves, and a burst of keys leaves no double", async () => {
  await openEmpty("new.l", "L-XML");
  await typeProgram("new.l", "L-XML", "<root>\n  <loop>\n");
  await code.page.keyboard.type("<exec>feof</exec>\n");
  await code.seeLine("new.l", /^\s{4}$/);
  await code.type("<exec>break");
  await code.press("Control+S");
  await code.seeSaved("new.l", "<root>\n  <loop>\n    <exec>feof</exec>\n    <exec>break</exec>\n  </loop>\n</root>");
});

code.journey("F5 on a file with errors goes to the first", async () => {
  await open("wrong.ldpl");
  await code.press("F5");
  await code.see(".notification-toast", "has an error on line 10 of wrong.ldpl");
  await code.seeCursor(10, 23);
  await code.seeNo(".monaco-dialog-box");
  await code.screenshot("launch error");
  await code.see(`${editorOf("wrong.ldpl")}.focused`);
  await code.type("a");
  await code.press("Control+S");
  await code.seeSaved("wrong.ldpl", PROGRAMS["wrong.ldpl"].replace("totl", "atotl"));
});

/** Rests the mouse on the character of the line that follows `before`. */
async function hoverAfter(file: string, text: string, before: string): Promise<void> {
  const line = await code.seeLine(file, text);
  const x = await line.evaluate((element, before) => {
    let offset = element.textContent!.replaceAll("\u00a0", " ").indexOf(before) + before.length;
    const nodes = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    while (nodes.nextNode() && offset >= nodes.currentNode.textContent!.length) {
      offset -= nodes.currentNode.textContent!.length;
    }
    const range = document.createRange();
    range.setStart(nodes.currentNode, offset);
    range.setEnd(nodes.currentNode, offset + 1);
    return range.getBoundingClientRect().x - element.getBoundingClientRect().x + 2;
  }, before);
  // VS Code looks again only if the mouse has been on another character.
  await line.hover({ position: { x: 1, y: 8 } });
  await code.press("Escape");
  await code.seeNo(".debug-hover-widget");
  await line.hover({ position: { x, y: 8 } });
}

code.journey("every part of an element shows a value, and one click leads back to the present", async () => {
  const seeHover = async (before: string, value: RegExp) => {
    // The editor may still be scrolling to the stop.
    await eventually(`the value after "${before}"`, async () => {
      await hoverAfter("prices.ldpl", "STORE prices:i", before);
      const widget = code.page.locator(".debug-hover-widget");
      await widget.waitFor({ timeout: 5000 });
      return value.test(await widget.innerText());
    });
  };
  await open("prices.ldpl");
  await code.press("F5");
  await answerInConsole("7");
  await code.seeEnd();
  // The loop has left `i` beyond the list.
  await seeHover("STORE prices:", /prices = .*20, 7/);
  await goBackTo("prices.ldpl", 18, 9);
  await seeHover("STORE pri", /20.*7/s);
  await code.screenshot("hover");
  await seeHover("STORE prices", /^\s*7/);
  await seeHover("STORE prices:", /^\s*7/);
  await code.click(PAST);
  await code.seeEnd();
  await code.seeNo(PAST);
  await code.press("F5");
  await code.seeNo(".debug-toolbar");
});

code.journey("the setting turns off the rest at the end", async () => {
  writeFiles(code.workspace, { ".vscode/settings.json": '{"ellkit.stopAtEnd": false, "editor.lineNumbers": "off"}' });
  await open("greet.ldpl");
  // The numbers go when VS Code has read the settings.
  await code.seeNo(`${editorOf("greet.ldpl")} .line-numbers`);
  await code.press("F5");
  await answerInConsole("Ann\n.eof");
  await code.seeOutput("Hello, Ann!");
  await code.seeNo(".debug-toolbar");
  fs.rmSync(path.join(code.workspace, ".vscode/settings.json"));
  await code.see(`${editorOf("greet.ldpl")} .line-numbers`);
});

code.journey("a program in the terminal gets the keys", async () => {
  const launch = { type: "ellkit", request: "launch", name: "Greet", program: "greet.ldpl", console: "integratedTerminal" };
  writeFiles(code.workspace, { ".vscode/launch.json": JSON.stringify({ version: "0.2.0", configurations: [launch] }) });
  await code.press("Control+Shift+D");
  await code.see(".start-debug-action-item", "Greet");
  for (const [key, name] of [["Control+F5", "Ada"], ["F5", "Bo"]] as const) {
    await open("greet.ldpl");
    await code.press(key);
    await code.see(".terminal-wrapper.active .xterm.focus");
    await code.type(`${name}\n`);
    await code.press("Control+D");
    await code.see(".xterm-rows", `Hello, ${name}!`);
    await (key === "F5" ? code.seeEnd() : code.seeNo(".debug-toolbar"));
  }
  await code.seeSaved("greet.ldpl", PROGRAMS["greet.ldpl"]);
  await code.seeNo(".tab.dirty");
});
