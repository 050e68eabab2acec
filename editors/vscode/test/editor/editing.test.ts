// The language's features in the text editor.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { root } from "../../scripts/bundle";
import { findTarget } from "../../scripts/targets";
import { eventually, Workbench } from "./workbench";

const w = new Workbench();
const hover = () => w.editor.locator(".monaco-hover").filter({ visible: true });

w.test("an example opens with lenses and hints, and without errors", async () => {
  await w.open("one-on-one.nj");
  await w.lens("2 objects").waitFor();
  await w.editor.locator(".view-line", { hasText: /numBlocks\s*:\sEInt/ }).waitFor();
  await w.errors(0);
});

w.test("a type error comes and goes", async () => {
  await w.replace("model.blocks.size", "model.blocks * 2");
  await w.errors(1);
  await w.editor.locator(".squiggly-error").first().waitFor();
  await w.replace("model.blocks * 2", "model.blocks.size");
  await w.errors(0);
});

w.test("completion offers the metamodel's features", async () => {
  await w.replace("component.sensors.size", "component");
  await w.errors(0);
  await w.page.keyboard.type(".sen");
  await w.editor.locator(".suggest-widget .focused", { hasText: "sensors" }).waitFor();
  await w.page.keyboard.press("Tab");
  await w.page.keyboard.insertText(".size");
  await w.save();
  assert.match(w.read("one-on-one.nj"), /:= component\.sensors\.size\n/);
});

w.test("hovering a query shows its rules", async () => {
  await w.select("create Rover");
  await w.editor
    .locator(".view-line")
    .getByText(/^from/)
    .first()
    .hover({ position: { x: 8, y: 8 } });
  await hover()
    .getByText(/rule\sRover/)
    .first()
    .waitFor();
  await w.screenshot("hover");
});

w.test("the models refute a 1-on-1 join, and its fix mends it", async () => {
  await w.replace("<= 16", "<= 32");
  await w.errors(1);
  await w.select("unique join Sensor");
  await w.page.keyboard.press("Home");
  await w.page.keyboard.press("ArrowUp");
  await w.page.keyboard.press("F8");
  await w.editor.locator(".marker-widget", { hasText: /Block "Navigation" meets 2 Sensors/ }).waitFor();
  await w.page.keyboard.press("Control+.");
  await w.page.locator(".action-widget .focused", { hasText: 'Drop "unique"' }).waitFor();
  await w.screenshot("quick-fix");
  await w.page.keyboard.press("Enter");
  await w.errors(0);
  await w.page.keyboard.press("Escape");
  await w.lens(/^6\sobjects$/).waitFor();
  await w.select("export");
  await w.lens(/^1\sobject$/).waitFor();
  await w.save();
  assert.match(w.read("one-on-one.nj"), /^join Sensor sensor on/m);
});

w.test("a setting reaches the server", async () => {
  w.configure({ "neojoin.portable": true });
  await w.errors(2); // the other unique join, and sensor.id
  w.configure({});
  await w.errors(0);
});

w.test("a lens exports the view, and a command the view type", async () => {
  await w.lens("Export").click();
  await w.notification("one-on-one.view.xmi").waitFor();
  assert.match(w.read("one-on-one.view.xmi"), /device="thermometer"/);
  await w.command("NeoJoin: Export View Type as Ecore");
  await w.notification("one-on-one.view.ecore").getByRole("button", { name: "Open", exact: true }).click();
  await w.editor.locator(".view-line", { hasText: "CoarseReading" }).first().waitFor();
  await w.page.locator('[id="status.editor.mode"]', { hasText: "XML" }).waitFor();
});

w.test("an export of a broken query says why it fails", async () => {
  w.write("broken.nj", 'export broken to "urn:broken"\nfrom Nothing create\n');
  await w.open("broken.nj");
  await w.command("NeoJoin: Export View as XMI");
  await w.notification(/Nothing/).waitFor();
  assert.throws(() => w.read("broken.view.xmi"), /ENOENT/);
});

w.test("a snippet is offered, and every snippet parses", async () => {
  w.write("new.nj", "");
  await w.open("new.nj");
  await w.page.keyboard.type("view");
  await w.editor.locator(".suggest-widget .focused", { hasText: "View definition" }).waitFor();
  await w.page.keyboard.press("Tab");
  await w.save();
  await eventually(() => assert.match(w.read("new.nj"), /^export view to /));

  const file = readFileSync(path.join(root, "snippets/neojoin.json"), "utf8");
  for (const { prefix, body } of Object.values(
    JSON.parse(file) as Record<string, { prefix: string; body: string[] }>,
  )) {
    const text = body
      .join("\n")
      .replace(/\$\{\d[:|]([^,}]*)[^}]*\}/g, "$1")
      .replace("$0", "")
      .replace(/\$\d/g, "x");
    const declarations = /^(subquery|pattern)$/.test(prefix) ? `from A create {\n${text}\n}` : text;
    w.write("snippet.nj", prefix === "view" ? text : `export v to "urn:v"\n${declarations}`);
    execFileSync(path.join(root, "server", findTarget().program), ["fmt", path.join(w.folder, "snippet.nj")]);
  }
});
