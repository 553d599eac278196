// Reads what the user types for a print that is added after the fact: `A, B when C`.

const QUOTED = /"(?:[^"\\]|\\.)*"|`[^`]*`/;

export function parsePrint(text: string): { expressions: string[]; condition: string } {
  const [shown = "", ...conditions] = split(text, /(?:^|\s)when\s/);
  const expressions = split(shown, /,/).map((each) => each.trim());
  return { expressions: expressions.filter(Boolean), condition: conditions.join(" when ").trim() };
}

/** At each separator that is not in quotes. */
function split(text: string, separator: RegExp): string[] {
  const parts = [];
  let start = 0;
  for (const found of text.matchAll(new RegExp(`${QUOTED.source}|(${separator.source})`, "g"))) {
    if (found[1]) {
      parts.push(text.slice(start, found.index));
      start = found.index + found[1].length;
    }
  }
  return [...parts, text.slice(start)];
}
