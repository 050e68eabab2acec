import assert from "node:assert/strict";
import { test } from "node:test";
import { queryAt, shift } from "../../src/extension/ranges";
import type { Position, Range } from "../../src/shared/protocol";

function position(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length - 1, character: lines.at(-1)?.length ?? 0 };
}

function range(text: string, from: number, to: number): Range {
  return { start: position(text, from), end: position(text, to) };
}

test("a range keeps its ends through every edit that spares them", () => {
  const text = "ab\nc<de\nfg\nh>i\njk";
  const ends = (of: string) => range(of, of.indexOf("<"), of.indexOf(">") + 1);
  for (let from = 0; from <= text.length; from++) {
    for (let to = from; to <= text.length; to++) {
      if (/[<>]/.test(text.slice(from, to)) || text[from] === "<" || text[from - 1] === ">") continue;
      for (const typed of ["", "xy", "\n", "x\ny\nzz"]) {
        const edited = text.slice(0, from) + typed + text.slice(to);
        assert.deepEqual(shift(ends(text), { range: range(text, from, to), text: typed }), ends(edited), edited);
      }
    }
  }
});

test("a range takes in what is typed at its ends, and shrinks to nothing when deleted", () => {
  const line = "0123456789";
  const after = (from: number, to: number, text: string) =>
    shift(range(line, 2, 5), { range: range(line, from, to), text });
  assert.deepEqual(after(2, 2, "x"), range(line, 2, 6));
  assert.deepEqual(after(5, 5, "x"), range(line, 2, 6));
  assert.deepEqual(after(1, 7, ""), range(line, 1, 1));
});

test("the query at the cursor is the innermost written one", () => {
  const text = "0123\n5678\n0123";
  const queries = [
    { name: "outer", range: range(text, 1, 12), implicit: false },
    { name: "implicit", range: range(text, 2, 4), implicit: true },
    { name: "inner", range: range(text, 6, 8), implicit: false },
  ];
  assert.deepEqual(
    [0, 3, 7, 9, 12, 13].map((offset) => queryAt(queries, position(text, offset))?.name),
    [undefined, "outer", "inner", "outer", "outer", undefined],
  );
});
