// The adapter's answers, as docs/questions.md describes them.

export interface Timeline {
  now: number;
  oldest: number;
  latest: number;
}

export interface Source {
  name?: string;
  path?: string;
  sourceReference?: number;
}

export interface Happening {
  moment: number;
  source: Source;
  line: number;
}

export interface Page<Item> {
  total: number;
  items: Item[];
  droppedBefore?: number;
}

export interface Printed extends Happening {
  text: string;
}

export interface Write extends Happening {
  value: string;
  edited?: true;
}

export interface Pass extends Happening {
  values: string[];
  error?: string;
}

export interface Call extends Happening {
  name: string;
  arguments: string[];
  parameters: string[];
  statements: number;
  calls: number;
  returned: boolean;
}

/** It has no moment and no place if nothing wrote the value. */
export interface Origin extends Partial<Happening> {
  value?: string;
  inputs: { expression: string; value: string }[];
  results?: { call: number; name: string; value: string }[];
  edited?: true;
  outside?: true;
  droppedBefore?: number;
}

export interface Marks {
  output: { moment: number; start: number; count: number }[];
  errors: Printed[];
}

export interface Counts {
  lines: { line: number; count: number }[];
  droppedBefore?: number;
}
