// Turns the tree of a view into the rows to show.

import type { Sort, ViewObject } from "../../shared/protocol";

/** One containment of one object, of which the preview has only the first objects. */
export interface Branch {
  id: string;
  parent: ViewObject;
  feature: string;
  /** How many objects the preview has, and how many are neither there nor loaded since. */
  given: number;
  missing: number;
}

export interface TreeRow {
  /** Stays the same from one result to the next, as far as names allow. */
  id: string;
  depth: number;
  parent: TreeRow | undefined;
  /** Undefined for a leaf. */
  expanded?: boolean;
  /** A row has an object, or stands for the rest of a branch. */
  object?: ViewObject;
  rest?: Branch;
}

/**
 * Returns the visible rows of a tree, and the branches among them that the preview has cut.
 * An object starts folded if the preview has none of its contents; `toggled` has the rows that the user has turned.
 */
export function flatten(
  tree: ViewObject[],
  toggled: ReadonlySet<string>,
  loaded: (branch: string) => ViewObject[],
): { rows: TreeRow[]; branches: Branch[] } {
  const rows: TreeRow[] = [];
  const branches: Branch[] = [];
  const visit = (objects: ViewObject[], prefix: string, parent?: TreeRow): void => {
    const seen = new Map<string, number>();
    for (const object of objects) {
      const name = `${object.class} ${object.name}`;
      seen.set(name, (seen.get(name) ?? 0) + 1);
      const id = `${prefix}/${name} ${seen.get(name) ?? 0}`;
      const expanded = object.contents && (object.children !== undefined) !== toggled.has(id);
      const row: TreeRow = { id, object, parent, depth: parent ? parent.depth + 1 : 0, expanded };
      rows.push(row);
      for (const { feature, total } of expanded ? (object.contents ?? []) : []) {
        const given = object.children?.filter((child) => child.feature === feature) ?? [];
        const branch = `${id}.${feature}`;
        const all = given.concat(loaded(branch)).slice(0, total);
        const rest = { id: branch, parent: object, feature, given: given.length, missing: total - all.length };
        visit(all, branch, row);
        if (given.length < total) branches.push(rest);
        if (rest.missing > 0) rows.push({ id: branch, depth: row.depth + 1, parent: row, rest });
      }
    }
  };
  visit(tree, "");
  return { rows, branches };
}

export function isNumeric(text: string): boolean {
  return /^-?(\d+(\.\d+)?(E[+-]?\d+)?|Infinity)$/.test(text);
}

/** Clicks on a column's head sort up, then down, then not at all. */
export function nextSort(sort: Sort | undefined, feature: string): Sort | undefined {
  if (sort?.feature !== feature) return { feature, descending: false };
  return sort.descending ? undefined : { feature, descending: true };
}

/** Returns the values of an object as a spreadsheet pastes them. */
export function asTabbedText({ values }: ViewObject): string {
  const quoted = (text: string) => (/["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return values.map(({ input, text }) => quoted(input ?? text)).join("\t");
}
