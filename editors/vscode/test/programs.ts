// The programs that the tests edit and debug.

import * as fs from "node:fs";
import * as path from "node:path";

export const PROGRAMS = {
  "collatz.rlc": `;; Counts the steps that take a number down to 1.
import | report;
let | n | 27;
let | steps | 0;
let | odd | 0;
arr | recent | 4;
let | slot | 0;

tag | next;
    set | recent.slot | n;
    add | slot | 1;
    mod | slot | 4;
    add | steps | 1;
    set | odd | n;
    mod | odd | 2;
    if | odd | triple;
    div | n | 2;
    notequal | n | 1 | next;
    goto | report.heading.push;
    printnl | steps;
    exit;

tag | triple;
    multiply | n | 3;
    add | n | 1;
    goto | next;
`,
  "report.rlc": `;; Prints the words before the result.
tag | heading;
    printc | @Steps:\\_;
    break;
`,
  "squares.l": `square n <- {
    n * n
}

outputFile := "str.out"
total := square(3)
total := total + square(4)
write total
`,
  "count.l": `<root>
  <var><name>step count</name><value><int>40</int></value></var>
  <add><name>step count</name><value><int>2</int></value></add>
  <var><name>s</name><name>step count</name></var>
  <exec>puts</exec>
</root>
`,
  "greet.ldpl": `DATA:
    your-name IS TEXT
    rest IS TEXT
PROCEDURE:
    DISPLAY "Who is there?" LF
    ACCEPT your-name
    ACCEPT rest UNTIL EOF
    DISPLAY "Hello, " your-name "!" LF
`,
  "sum.lcl": `fn twice n do n n + end
21 twice
.
`,
  "wrong.rlc": "let | total | 7;\nprintc | @é😀; add | totl | 1;\nprint | total;\n",
  "wrong.ldpl": `# Adds up a shopping list.
DATA:
    prices IS NUMBER LIST
    price IS NUMBER
    total IS NUMBER
PROCEDURE:
    PUSH 2.5 TO prices
    PUSH 4 TO prices
    FOR EACH price IN prices DO
        ADD price AND totl IN total
    REPEAT
    DISPLAY "Total: " total LF
`,
  "wrong.lcl": "// Doubles a number.\n21 if 2 dupp + . end\n",
  "wrong.l": 'greeting := "hello"\nwhile False do { skip }\ncount = 1\n',
  "wrong-tags.l": "<root>\n  <!-- Not a number. -->\n  <var><name>n</name><value><int>x7</int></value></var>\n</root>\n",
};

export function writeFiles(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
}

/** The development install's command. */
export const ELLKIT = path.join(process.env.ELLKIT_BIN ?? path.join(import.meta.dirname, "../../../.venv/bin"), "ellkit");
