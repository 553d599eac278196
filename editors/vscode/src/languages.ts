// What the extension has to know about the languages' text. The rest is the server's.

export { EXTENSIONS, LANGUAGES } from "./language-table.ts";

export const SETTINGS_FILE = "ellkit.toml";

/** Which of the two languages that share `.l` a text is in. A blank text could become either. */
export function languageOfDotL(text: string): "l-xml" | "l" | undefined {
  const first = /\S/.exec(text)?.[0];
  return first === undefined ? undefined : first === "<" ? "l-xml" : "l";
}

// The group that takes part is the expression. Comments and literals match with no group, to be passed over.
const EXPRESSIONS: Record<string, RegExp> = {
  rlc: /;;.*|\|\s*([^|;@\s][^|;\s]*)/dg,
  ldpl: /#.*|"(?:[^"\\]|\\.)*"?|([^\s"#()](?:[^\s"#()]|"(?:[^"\\]|\\.)*")*)/dg,
  lcl: /\/\/.*|[!@](r[1-4])(?!\S)|([\p{L}_]\S*)|\S+/dgu,
  "l-xml": /<(?:name|stack)>\s*([^<\s](?:[^<]*[^<\s])?)/dg,
  l: /"[^"]*"?|(\p{L}[\p{L}\p{N}]*)/dgu,
};

// The parts of an expression that picks an element: the container, and each index with its separator.
const PARTS: Record<string, RegExp> = {
  rlc: /\.?[^.]+/g,
  ldpl: /:?(?:[^:"]|"(?:[^"\\]|\\.)*")+/g,
};

/** The columns of what to evaluate when the mouse rests at `column`: an expression, up to the part under it. */
export function expressionAt(language: string, line: string, column: number): [number, number] | undefined {
  const pattern = EXPRESSIONS[language];
  for (const match of pattern ? line.matchAll(pattern) : []) {
    const span = match.indices?.slice(1).find(Boolean);
    if (span && span[0] <= column && column <= span[1]) {
      const [start, end] = span;
      const parts = [...line.slice(start, end).matchAll(PARTS[language] ?? /.+/g)];
      const part = parts.findLast(({ index }) => start + index <= column);
      return [start, part ? start + part.index + part[0].length : end];
    }
  }
  return undefined;
}
