import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { buildSync } from "esbuild";
import { Graphviz } from "../../src/extension/graphviz";
import { fit, keepInSight, pan, zoom } from "../../src/webview/diagram/camera";
import { themed } from "../../src/webview/diagram/colours";

const frame = { width: 424, height: 324 };

test("fitting shrinks a large drawing and only centres a small one", () => {
  assert.deepEqual(fit({ width: 800, height: 100 }, frame), { x: 12, y: 12, scale: 0.5 });
  assert.deepEqual(fit({ width: 100, height: 1200 }, frame), { x: 199.5, y: 12, scale: 0.25 });
  assert.deepEqual(fit({ width: 24, height: 24 }, frame), { x: 200, y: 12, scale: 1 });
});

test("zooming holds the point under the pointer, at its limits too", () => {
  for (const factor of [0.5, 2, 1e9, 1e-9]) {
    const { x, y, scale } = zoom({ x: 10, y: 20, scale: 2 }, factor, 110, 60);
    assert.deepEqual([Math.round((110 - x) / scale), Math.round((60 - y) / scale)], [50, 20]);
    assert.ok(scale >= 0.01 && scale <= 8);
  }
});

test("a drawing cannot be panned out of sight", () => {
  const lost = pan({ x: 0, y: 0, scale: 2 }, -5000, 5000);
  assert.deepEqual(keepInSight(lost, { width: 100, height: 100 }, frame), { x: -160, y: 284, scale: 2 });
});

test("greys become the theme's ink and paper, and colours keep their hue", () => {
  assert.match(themed("#ffffff", "fill"), /var\(--ink\) 0%, var\(--paper\)/);
  assert.match(themed("#24292f", "fill"), /var\(--ink\) max\(100%/);
  assert.match(themed("#d0d7de", "fill"), /var\(--ink\) 16%/);
  assert.match(themed("#d0d7de", "stroke"), /var\(--ink\) max\(16%, var\(--least-ink/);
  assert.match(themed("#ccccff", "fill"), /rgb\(0 0 255\) calc\(20% .*var\(--paper\)/);
  assert.match(themed("#008000", "fill"), /^oklch\(from #008000 /);
});

const folder = mkdtempSync(path.join(tmpdir(), "neojoin-graphviz-"));
const worker = path.join(folder, "worker.js");
buildSync({
  entryPoints: [path.join(__dirname, "../../src/extension/graphviz-worker.ts")],
  outfile: worker,
  bundle: true,
  platform: "node",
});
after(() => rmSync(folder, { recursive: true }));

test("each graph gets its own drawing, also after a bad one", async (t) => {
  const graphviz = new Graphviz(worker);
  t.after(() => graphviz.dispose());
  const dots = ["digraph { first }", "digraph { a -> }", "", 'digraph { "<img onerror=x>" }'];
  const [first, bad, empty, last] = (await Promise.all(dots.map((dot) => graphviz.draw(dot)))).map((drawn) =>
    "svg" in drawn ? drawn.svg : `failed: ${drawn.error}`,
  );
  assert.match(first ?? "", />first<\/text>/);
  assert.match(bad ?? "", /^failed: syntax error/);
  assert.match(empty ?? "", /^failed: /);
  assert.match(last ?? "", />&lt;img onerror=x&gt;<\/text>/);
});

test("a layout that takes too long is given up", async () => {
  assert.deepEqual(await new Graphviz(worker, 1).draw("digraph { a }"), {
    error: "its layout takes more than 0.001 s",
  });
});
