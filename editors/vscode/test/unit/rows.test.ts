import assert from "node:assert/strict";
import { test } from "node:test";
import type { Table, ViewObject } from "../../src/shared/protocol";
import { filter, nextSorting, tableRows, treeRows, type Row } from "../../src/webview/view/rows";

function object(name: string, more: Partial<ViewObject> = {}): ViewObject {
  return { class: "Block", name, values: [], sources: [], ...more };
}

const port = object("in", { class: "Port", values: [{ feature: "type", text: "Pulse" }], change: "added" });
const tree = [object("root", { children: [object("a", { children: [port] }), object("b"), object("b")] })];
const names = (rows: Row[]) => rows.map((row) => row.object.name).join(" ");

test("a tree is flattened with depths, parents and distinct keys", () => {
  const rows = treeRows(tree, new Set());
  assert.deepEqual(
    rows.map((row) => [row.object.name, row.depth, row.parent?.object.name, row.expanded]),
    [
      ["root", 0, undefined, true],
      ["a", 1, "root", true],
      ["in", 2, "a", undefined],
      ["b", 1, "root", undefined],
      ["b", 1, "root", undefined],
    ],
  );
  assert.equal(new Set(rows.map(({ key }) => key)).size, rows.length);
});

test("a fold stays on its object when another is put before it", () => {
  const folded = new Set(treeRows(tree, new Set()).flatMap((row) => (row.object.name === "a" ? row.key : [])));
  assert.equal(names(treeRows(tree, folded)), "root a b b");
  const grown = [object("root", { children: [object("new", { children: [port] }), ...(tree[0]?.children ?? [])] })];
  assert.equal(names(treeRows(grown, folded)), "root new in a b b");
});

test("a filter needs every word, and keeps the containers of a match", () => {
  const shown = (text: string, onlyChanges = false) => names(treeRows(tree, new Set(), filter(text, onlyChanges)));
  assert.equal(shown(" pulse  PORT "), "root a in");
  assert.equal(shown("pulse block"), "");
  assert.equal(shown("", true), "root a in");
  assert.equal(shown("root", true), "");
  assert.equal(filter("  ", false), undefined);
});

function sorted(cells: string[], descending = false): string[] {
  const rows = cells.map((text) => object(text, { values: [{ feature: "x", text }] }));
  const table: Table = { class: "Block", columns: ["x"], rows, total: rows.length, cut: 0 };
  return tableRows(table, { column: "x", descending }).map((row) => row.object.name);
}

test("numbers sort by value, text by alphabet, and unset cells come last", () => {
  for (const ascending of [
    ["-Infinity", "-10", "-2", "0.25", "0.5", "9", "10", "1.0E10"],
    ["-9007199254740993", "-9007199254740992", "9007199254740992", "9007199254740993"],
    ["apple", "b2", "b10", "Cherry"],
  ]) {
    assert.deepEqual(sorted(["", ...ascending.toReversed()]), [...ascending, ""]);
    assert.deepEqual(sorted(["", ...ascending], true), [...ascending.toReversed(), ""]);
  }
});

test("a column that has gone away sorts nothing", () => {
  const table: Table = { class: "Block", columns: [], rows: [object("b"), object("a")], total: 2, cut: 0 };
  assert.equal(names(tableRows(table, { column: "x", descending: false })), "b a");
});

test("clicks on a head go up, down and off", () => {
  const up = nextSorting({ column: "y", descending: true }, "x");
  assert.deepEqual(up, { column: "x", descending: false });
  assert.deepEqual(nextSorting(up, "x"), { column: "x", descending: true });
  assert.equal(nextSorting(nextSorting(up, "x"), "x"), undefined);
});
