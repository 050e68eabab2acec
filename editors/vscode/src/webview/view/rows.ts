// Turns a view into the rows to show: flattened, filtered and sorted.

import type { Table, ViewObject } from "../../shared/protocol";

export interface Row {
  /** Stays the same from one result to the next, as far as names allow. */
  key: string;
  object: ViewObject;
}

export interface TreeRow extends Row {
  depth: number;
  parent: TreeRow | undefined;
  /** Undefined for a leaf. */
  expanded: boolean | undefined;
}

export type Test = (object: ViewObject) => boolean;

export interface Sorting {
  column: string;
  descending: boolean;
}

/** Returns a test for objects that hold every word of a text, or undefined if all would pass. */
export function filter(text: string, onlyChanges: boolean): Test | undefined {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0 && !onlyChanges) return undefined;
  return (object) => {
    if (onlyChanges && !object.change) return false;
    const all = [object.class, object.name, ...object.values.map((value) => value.text)].join("\n").toLowerCase();
    return words.every((word) => all.includes(word));
  };
}

function keyed(objects: ViewObject[], prefix = ""): Row[] {
  const seen = new Map<string, number>();
  return objects.map((object) => {
    const name = `${object.class} ${object.name}`;
    const repeat = seen.get(name) ?? 0;
    seen.set(name, repeat + 1);
    return { key: `${prefix}/${name} ${repeat}`, object };
  });
}

/** Returns the visible rows of a tree. An object that fails the test stays if something below it passes. */
export function treeRows(tree: ViewObject[], collapsed: ReadonlySet<string>, test?: Test): TreeRow[] {
  const rows: TreeRow[] = [];
  const visit = (objects: ViewObject[], parent?: TreeRow): void => {
    for (const { key, object } of keyed(objects, parent?.key)) {
      const row: TreeRow = { key, object, parent, depth: parent ? parent.depth + 1 : 0, expanded: undefined };
      const end = rows.push(row);
      visit(object.children ?? [], row);
      if (rows.length > end) row.expanded = !collapsed.has(key);
      else if (test && !test(object)) rows.pop();
      if (row.expanded === false) rows.length = end;
    }
  };
  visit(tree);
  return rows;
}

export function isNumeric(text: string): boolean {
  return /^-?(\d+(\.\d+)?(E[+-]?\d+)?|Infinity)$/.test(text);
}

const collator = new Intl.Collator("en", { numeric: true });

export function tableRows(table: Table, sorting?: Sorting, test?: Test): Row[] {
  const rows = keyed(table.rows).filter(({ object }) => !test || test(object));
  const column = sorting ? table.columns.indexOf(sorting.column) : -1;
  if (column < 0) return rows;

  const cell = (row: Row) => row.object.values[column]?.text ?? "";
  const [set, unset] = [rows.filter((row) => cell(row) !== ""), rows.filter((row) => cell(row) === "")];
  const numeric = set.every((row) => isNumeric(cell(row)));
  // Integers too long for a double can be equal as numbers. Their digits then decide.
  const compare = (a: string, b: string) =>
    numeric ? Number(a) - Number(b) || (a.startsWith("-") ? -1 : 1) * collator.compare(a, b) : collator.compare(a, b);
  set.sort((a, b) => (sorting?.descending ? -1 : 1) * compare(cell(a), cell(b)));
  return [...set, ...unset];
}

/** Clicks on a column's head sort up, then down, then not at all. */
export function nextSorting(sorting: Sorting | undefined, column: string): Sorting | undefined {
  if (sorting?.column !== column) return { column, descending: false };
  return sorting.descending ? undefined : { column, descending: true };
}
