// A tree view of rows that lead to moments. Labels and tooltips are plain strings, so users' text stays text.

import * as vscode from "vscode";
import type { Run } from "../runs.ts";
import { droppedNotice, inert, numeral, reasonOf, shortened } from "../wording.ts";
import type { Happening, Page } from "./protocol.ts";
import { lineOf } from "./sources.ts";

const PAGE = 100;
const LONGEST_LABEL = 300;
const LONGEST_TOOLTIP = 2000;

export interface Row {
  label: string;
  icon?: string;
  description?: string;
  /** Lets a row stay open when the tree is drawn again. */
  id?: string;
  isOpen?: boolean;
  children?: () => Promise<Row[]>;
  click?: () => Promise<void>;
}

export class Tree implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  private readonly emitter = new vscode.EventEmitter<Row | undefined>();
  readonly onDidChangeTreeData = this.emitter.event;
  readonly view: vscode.TreeView<Row>;
  private readonly command: string;
  private readonly listener: vscode.Disposable;
  private readonly parents = new WeakMap<Row, Row | undefined>();
  private roots: Row["children"];

  constructor(id: string) {
    this.view = vscode.window.createTreeView(id, { treeDataProvider: this });
    this.command = `${id}.click`;
    this.listener = vscode.commands.registerCommand(this.command, (row: Row) => row.click?.().catch(complain));
  }

  show(roots: Row["children"]): void {
    this.roots = roots;
    this.emitter.fire(undefined);
  }

  /** Draws a row that has gained children, and brings them into sight. */
  async open(row: Row): Promise<void> {
    this.emitter.fire(row);
    await this.view.reveal(row, { expand: true });
    await this.view.reveal((await this.getChildren(row)).at(-1) ?? row, { select: false });
  }

  getParent(row: Row): Row | undefined {
    return this.parents.get(row);
  }

  async getChildren(parent?: Row): Promise<Row[]> {
    try {
      const rows = (await (parent ? parent.children : this.roots)?.()) ?? [];
      rows.forEach((row) => this.parents.set(row, parent));
      return rows;
    } catch (error) {
      const click = async () => this.emitter.fire(parent);
      return [{ label: reasonOf(error), icon: "warning", description: "Click to ask again.", click }];
    }
  }

  getTreeItem(row: Row): vscode.TreeItem {
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    return {
      id: row.id,
      label: shortened(row.label, LONGEST_LABEL),
      description: row.description && shortened(row.description, LONGEST_LABEL),
      tooltip: [row.label, row.description ?? ""].map((each) => shortened(each, LONGEST_TOOLTIP)).join("\n").trim(),
      iconPath: row.icon && new vscode.ThemeIcon(row.icon),
      collapsibleState: row.children ? (row.isOpen ? Expanded : Collapsed) : None,
      command: row.click && { command: this.command, title: "Go There", arguments: [row] },
    };
  }

  dispose(): void {
    vscode.Disposable.from(this.view, this.emitter, this.listener).dispose();
  }
}

export function complain(error: unknown): void {
  void vscode.window.showWarningMessage(inert(reasonOf(error)));
}

export function note(label: string): Row {
  return { label, icon: "info" };
}

export function droppedRows({ droppedBefore }: { droppedBefore?: number }): Row[] {
  return droppedBefore ? [note(droppedNotice(droppedBefore))] : [];
}

/** Names the statement, and goes to its moment when clicked. */
export async function momentRow(run: Run, at: Happening, label: string): Promise<Row> {
  const description = `${at.source.name}:${at.line}  ${await lineOf(run, at)}`.trim();
  return { label, description, icon: "debug-stackframe", click: () => run.goTo(at.moment) };
}

export interface List<Item> {
  /** Sets this list's ranges apart from those of others in the tree. */
  id?: string;
  fetch: (window: { start: number; count: number }) => Promise<Page<Item>>;
  row: (item: Item) => Row | Promise<Row>;
}

/** The first page, then ranges that open into pages or smaller ranges. Any item of millions is a few clicks away. */
export async function listRows<Item>(list: List<Item>): Promise<{ first: Page<Item>; rows: Row[] }> {
  const first = await list.fetch({ start: 0, count: PAGE });
  const rows = await Promise.all(first.items.map(list.row));
  return { first, rows: [...rows, ...ranges(list, rows.length, first.total)] };
}

function ranges<Item>(list: List<Item>, from: number, to: number): Row[] {
  let size = PAGE;
  while (size * PAGE < to - from) {
    size *= PAGE;
  }
  return Array.from({ length: Math.ceil((to - from) / size) }, (_, index) => {
    const start = from + index * size;
    const end = Math.min(start + size, to);
    return {
      label: `${numeral(start + 1)} to ${numeral(end)}`,
      id: list.id && `${list.id} ${start} ${size}`,
      children: async () => {
        if (end - start > PAGE) {
          return ranges(list, start, end);
        }
        const { items } = await list.fetch({ start, count: end - start });
        return [...(await Promise.all(items.map(list.row))), ...ranges(list, start + items.length, end)];
      },
    };
  });
}
