// The editor closes a block as it is opened. This finds that closer when the user types it too, out of habit.

/** Matches the closers that VS Code cannot type over: long ones, and those that Enter has moved down a line. */
const CLOSERS: Record<string, string> = { "l-xml": String.raw`</\w+>`, l: String.raw`\}` };

// Text in which brackets and tags do not count.
const LITERALS: Record<string, RegExp> = { "l-xml": /<!--.*?-->|<!\[CDATA\[.*?\]\]>/gs, l: /"[^"]*"/g };

/** The closer at the end of the text, if there is one. */
export function closerEnding(language: string, text: string): string | undefined {
  return CLOSERS[language] && new RegExp(`(?:${CLOSERS[language]})$`).exec(text)?.[0];
}

/** The spans to delete among the closers right after `cursor`: those that were typed and now close nothing. */
export function doubledClosers(language: string, text: string, cursor: number, typed: string[]): [number, number][] {
  const code = text.replace(LITERALS[language]!, "");
  const count = (piece: string) => code.split(piece).length - 1;
  const doubled = new Map<string, number>();
  for (const closer of new Set(typed)) {
    const surplus = count(closer) - count(closer === "}" ? "{" : closer.replace("/", ""));
    doubled.set(closer, Math.min(surplus, typed.filter((each) => each === closer).length));
  }
  const spans: [number, number][] = [];
  // A double takes its own line with it. Any other blanks are the user's.
  const next = new RegExp(String.raw`\s*?((?:\r?\n[ \t]*)?(${CLOSERS[language]}))`, "dgy");
  for (const match of text.slice(cursor).matchAll(next)) {
    const left = doubled.get(match[2]!) ?? 0;
    if (left > 0) {
      doubled.set(match[2]!, left - 1);
      const [start, end] = match.indices![1]!;
      spans.push([cursor + start, cursor + end]);
    }
  }
  return spans;
}
