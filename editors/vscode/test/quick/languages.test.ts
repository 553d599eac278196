import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";
import { closerEnding, doubledClosers } from "../../src/closers.ts";
import { expressionAt, languageOfDotL } from "../../src/languages.ts";

test("a .l file is told by its first character that is not blank", () => {
  assert.deepEqual(["\uFEFF\r\n <root/>", "write 1 < 2", " \n"].map(languageOfDotL), ["l-xml", "l", undefined]);
});

test("a hover evaluates an expression up to the part under the mouse", () => {
  for (const [language, marked, expected] of [
    ["rlc", "set | recent.sl^ot | my-n;", "recent.slot"],
    ["rlc", "set | a | my^-n;", "my-n"],
    ["rlc", "s^et | a | 1;", undefined],
    ["rlc", "printc | @te^xt; ;; a | b", undefined],
    ["ldpl", 'DISPLAY "a b" ag^es:"Ann Lee":i LF', "ages"],
    ["ldpl", 'DISPLAY ages:"a:^b":i LF', 'ages:"a:b"'],
    ["ldpl", "DISPLAY prices^:i", "prices:i"],
    ["ldpl", "DISPLAY prices:i^", "prices:i"],
    ["ldpl", 'DISPLAY "a na^me"', undefined],
    ["ldpl", "IN n SOLVE (my-v^ar + 1) # note", "my-var"],
    ["lcl", "1 @r^2 ok?", "r2"],
    ["lcl", "1 @r2 o^k?", "ok?"],
    ["l-xml", "<add><name> step c^ount </name>", "step count"],
    ["l", "write tötal-^n", "n"],
  ] as const) {
    const line = marked.replace("^", "");
    const span = expressionAt(language, line, marked.indexOf("^"));
    assert.equal(span && line.slice(...span), expected, marked);
  }
});

test("a closer that was typed removes its double, and no closer that is needed", () => {
  for (const [language, marked, expected] of [
    ["l-xml", "<value><int>1</int>^</int></value>", "</int>"],
    ["l-xml", "<sub><sub>\n  </sub>^\n  </sub>\n</sub>", "\n  </sub>"],
    ["l-xml", "<a>\n</a>^\n  \n</a>", "\n</a>"],
    ["l-xml", "<sub><sub></sub>^</sub>", ""],
    ["l-xml", "<!-- </a> --><a><a></a>^</a>", ""],
    ["l-xml", "<a></a>^<b/></a>", ""],
    ["l", 'f <- {\n  write "{"\n}^\n}', "\n}"],
    ["l", 'f <- { if a then { write "}" }^\n}', ""],
  ] as const) {
    const [text, cursor] = [marked.replace("^", ""), marked.indexOf("^")];
    const spans = doubledClosers(language, text, cursor, [closerEnding(language, text.slice(0, cursor))!]);
    assert.equal(spans.map((span) => text.slice(...span)).join(""), expected, marked);
  }
});

test("every L-XML element that has content closes itself", () => {
  const read = (name: string) => fs.readFileSync(new URL(`../../${name}`, import.meta.url), "utf8");
  const examples = fs.globSync("../../examples/l-xml/*.l", { cwd: new URL("../..", import.meta.url) }).map(read);
  const used = new Set(examples.join("").match(/<\/\w+>/g));
  const pairs: { close: string }[] = JSON.parse(read("languages/l-xml.json")).autoClosingPairs;
  assert.ok(used.size > 15);
  assert.deepEqual([...used].filter((tag) => !pairs.some(({ close }) => close === tag)), []);
});

test("indentation rules know the lines that open and close blocks", () => {
  for (const [language, line, expected] of [
    ["ldpl", "if n is equal to 1 then # note", "opens"],
    ["ldpl", "FOREVER DO", "opens"],
    ["ldpl", "ELSE IF n = 2 THEN", "closes opens"],
    ["ldpl", "SUB-PROCEDURE greet", "opens"],
    ["ldpl", "SUBTRACT 1 FROM n IN n", ""],
    ["ldpl", "END-IF", "closes"],
    ["ldpl", "END QUOTE", ""],
    ["ldpl", "PARAMETERS:", "opens"],
    ["rlc", "  tag | next; ;; note", "closes opens"],
    ["rlc", "goto | tag;", ""],
    ["lcl", "while dup do // note", "opens"],
    ["lcl", "// what to do", ""],
    ["lcl", "1 if 2 end", ""],
    ["l", "} else {", "closes opens"],
    ["l-xml", "<loop>", "opens"],
    ["l-xml", "<exec>puts</exec>", ""],
    ["l-xml", "<value><string>", ""],
    ["l-xml", "</loop>", "closes"],
  ] as const) {
    const file = new URL(`../../languages/${language}.json`, import.meta.url);
    const rules = JSON.parse(fs.readFileSync(file, "utf8")).indentationRules;
    const found = Object.entries({ closes: rules.decreaseIndentPattern, opens: rules.increaseIndentPattern })
      .filter(([, rule]) => new RegExp(rule.pattern ?? rule, rule.flags).test(line))
      .map(([name]) => name);
    assert.equal(found.join(" "), expected, line);
  }
});
