// What the Timeline view and its page tell each other.

import type { Marks, Timeline } from "../questions/protocol.ts";

export interface Piece {
  moment: number;
  text: string;
  /** The file and line of its statement. */
  place: string;
}

/** One page of the output, which has `total` pieces, and the marks of the whole run. */
export interface Story {
  marks: Marks["output"];
  errors: Piece[];
  pieces: Piece[];
  start: number;
  total: number;
  /** Why there is nothing to show. */
  failure?: string;
}

/** A position without a timeline means that the program is running. */
export type ToPage = { kind: "position"; timeline?: Timeline } | ({ kind: "story" } & Story);

export type FromPage =
  | { kind: "ready" | "focus" | "earlier" | "later" | "retry" }
  | { kind: "seek"; moment: number };
