// Numbers and users' text, made fit to show.

export function numeral(count: number): string {
  return count.toLocaleString("en");
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${numeral(count)} ${count === 1 ? noun : plural}`;
}

export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/** Notifications make a link of `[a](b)` and the status bar an icon of `$(a)`. An invisible character stops both. */
export function inert(text: string): string {
  return text.replace(/([\]$])\(/g, "$1\u2060(");
}

export function droppedNotice(oldest: number): string {
  return `History before moment ${numeral(oldest)} was dropped. The launch option historyMegabytes keeps more.`;
}

/** Why a request to the adapter failed, as a sentence. */
export function reasonOf(error: unknown): string {
  const reason = (error instanceof Error ? error.message : String(error)).trim();
  if (/^cancell?ed$/i.test(reason)) {
    return "The question was cancelled.";
  }
  return reason.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()).replace(/[^.?]$/, "$&.");
}
