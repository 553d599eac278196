import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(fs.readFileSync(new URL(import.meta.resolve("vscode-oniguruma/release/onig.wasm"))).buffer);
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => {
    const file = new URL(`../../syntaxes/${scope.replace("source.", "")}.tmLanguage.json`, import.meta.url);
    return JSON.parse(fs.readFileSync(file, "utf8"));
  },
});

/** `expected` gives the start of the innermost scope at the first occurrence of each text. */
function checkScopes(language: string, text: string, expected: Record<string, string>): void {
  test(`${language} is coloured`, async () => {
    const grammar = (await registry.loadGrammar(`source.${language}`))!;
    const scopes: string[] = [];
    let state = textmate.INITIAL;
    for (const line of text.split("\n")) {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      for (let column = 0; column <= line.length; column++) {
        scopes.push(tokens.findLast((token) => token.startIndex <= column)!.scopes.at(-1)!);
      }
    }
    const found = Object.entries(expected).map(([piece, scope]) => {
      const actual = scopes[text.indexOf(piece)];
      return [piece, actual?.startsWith(scope) ? scope : actual];
    });
    assert.deepEqual(Object.fromEntries(found), expected);
  });
}

checkScopes("rlc", "import | util;\nLET | skip | 42; goto | util.done.push; ;; note; exit\n  printc | @hi\\_there;", {
  util: "string",
  LET: "storage.type",
  skip: "variable",
  42: "constant.numeric",
  goto: "keyword.control",
  done: "entity.name.function",
  push: "keyword.control",
  exit: "comment",
  printc: "keyword.other",
  "@hi": "string",
  "\\_": "constant.character.escape",
});

checkScopes(
  "ldpl",
  'DATA:\ncount is number#note\nprocedure:\nsub my-if\nstore quote in t\n while # "\nend quote\ndisplay "a # \\n" 4.5 2nd m:"k" crlf',
  {
    DATA: "storage.type",
    count: "variable",
    number: "support.type",
    note: "comment",
    "my-if": "entity.name.function",
    while: "string",
    display: "keyword.other",
    "# \\n": "string",
    "\\n": "constant.character.escape",
    "4.5": "constant.numeric",
    "2nd": "variable",
    k: "string",
    crlf: "constant.language",
  },
);

checkScopes("lcl", "/*/ fn my-if a do -5 @r1 end // note\n1// glued /* one\nwhile */dup", {
  fn: "storage.type",
  "my-if": "entity.name.function",
  "-5": "constant.numeric",
  "@r1": "variable.language",
  end: "keyword.control",
  note: "comment",
  glued: "variable",
  while: "comment",
  dup: "keyword",
});

checkScopes("l", 'twice num <- { 2 }\nready := "one\nwhile"\nif True then { x<-1 } else { f(1) }', {
  twice: "entity.name.function",
  num: "variable.parameter",
  2: "constant.numeric",
  ready: "variable",
  while: "string",
  if: "keyword.control",
  True: "constant.language",
  "<-1": "keyword.operator",
  "f(": "entity.name.function",
});

checkScopes(
  "l-xml",
  '<?xml version="1.0"?><root><!-- note --><loop><name>add</name><string>a &amp;\nif</string><string></string><int>7</int><odd/><exec>puts</exec>',
  {
    note: "comment",
    loop: "keyword.control",
    add: "variable",
    "&amp;": "constant.character.escape",
    if: "string",
    7: "constant.numeric",
    odd: "entity.name.tag",
    puts: "entity.name.function",
  },
);
