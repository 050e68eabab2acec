import assert from "node:assert/strict";
import { test } from "node:test";
import type { ViewObject } from "../../src/shared/protocol";
import { asTabbedText, flatten, nextSort, type TreeRow } from "../../src/webview/view/rows";

function object(name: string, children?: ViewObject[], total = children?.length): ViewObject {
  const contents = total === undefined ? undefined : [{ feature: "parts", total }];
  return { key: name, class: "Block", name, feature: "parts", values: [], sources: [], children, contents };
}

const tree = [object("root", [object("a", [object("in")]), object("b"), object("b")])];
const names = (rows: TreeRow[]) => rows.map(({ object, rest }) => object?.name ?? `+${rest?.missing ?? 0}`).join(" ");
const nothing = () => [];

test("a tree is flattened with depths, parents and distinct ids", () => {
  const { rows } = flatten(tree, new Set(), nothing);
  assert.deepEqual(
    rows.map((row) => [row.object?.name, row.depth, row.parent?.object?.name, row.expanded]),
    [
      ["root", 0, undefined, true],
      ["a", 1, "root", true],
      ["in", 2, "a", undefined],
      ["b", 1, "root", undefined],
      ["b", 1, "root", undefined],
    ],
  );
  assert.equal(new Set(rows.map(({ id }) => id)).size, rows.length);
});

test("a fold stays on its object when another is put before it", () => {
  const folded = new Set([flatten(tree, new Set(), nothing).rows[1]?.id ?? ""]);
  assert.equal(names(flatten(tree, folded, nothing).rows), "root a b b");
  const grown = [object("root", [object("new", [object("in")]), ...(tree[0]?.children ?? [])])];
  assert.equal(names(flatten(grown, folded, nothing).rows), "root new in a b b");
});

test("what is loaded later follows the preview's objects, and starts folded", () => {
  const cut = [object("root", [object("a")], 4)];
  assert.equal(names(flatten(cut, new Set(), nothing).rows), "root a +3");
  const { rows, branches } = flatten(cut, new Set(), () => [object("b", undefined, 9)]);
  assert.deepEqual([names(rows), rows[2]?.expanded, branches[0]?.given], ["root a b +2", false, 1]);
});

test("a copied row has whole values, quoted where a spreadsheet needs it", () => {
  const values = [
    { feature: "a", text: "cut…", input: 'two\n"lines"' },
    { feature: "b", text: "3" },
  ];
  assert.equal(asTabbedText({ ...object("x"), values }), '"two\n""lines"""\t3');
});

test("clicks on a head go up, down and off", () => {
  const up = nextSort({ feature: "y", descending: true }, "x");
  assert.deepEqual(up, { feature: "x", descending: false });
  assert.deepEqual(nextSort(up, "x"), { feature: "x", descending: true });
  assert.equal(nextSort(nextSort(up, "x"), "x"), undefined);
});
