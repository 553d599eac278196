import assert from "node:assert/strict";
import { test } from "node:test";
import { parsePrint } from "../../src/questions/prints.ts";
import { inert, reasonOf } from "../../src/wording.ts";

test("a print is split at commas and at `when`, except in quotes", () => {
  assert.deepEqual(parsePrint('a, m:"x, \\" when y" , `b,c` when a > 2'), {
    expressions: ["a", 'm:"x, \\" when y"', "`b,c`"],
    condition: "a > 2",
  });
  assert.deepEqual(parsePrint("when whence"), { expressions: [], condition: "whence" });
  assert.deepEqual(parsePrint(" whence, "), { expressions: ["whence"], condition: "" });
});

test("text for a notification makes no link and no icon, and reads the same", () => {
  const text = "[a](command:b) $(zap) f(x)";
  assert.doesNotMatch(inert(text), /\]\(|\$\(/);
  assert.equal(inert(text).replace(/\p{Cf}/gu, ""), text);
});

test("a refusal becomes a sentence, and a file's name keeps its case", () => {
  assert.equal(reasonOf(new Error("that frame no longer exists")), "That frame no longer exists.");
  assert.equal(reasonOf(new Error("shop.ldpl:3:1: error")), "shop.ldpl:3:1: error.");
});
