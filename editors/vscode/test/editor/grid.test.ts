// Working in the preview: editing its tables, and getting past what a query lacks.

import assert from "node:assert/strict";
import { readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { eventually, Workbench } from "./workbench";

const w = new Workbench();
const header = `export q to "urn:q"
import "http://example.org/rover/simulation"
import "http://example.org/rover/hardware"
`;
w.write(
  "grid.nj",
  `${header}from Model m unique join Component c using name create Rover { m.name  blocks := m.blocks.size }
from Sensor s where s.resolution > 0 create Device { label := s.id  s.resolution }
from InPort create
from DataType create
`,
);
const cell = (name: string) => w.tab.getByRole("gridcell", { name, exact: true }).first();
const table = (name: string) => w.tab.getByRole("combobox", { name: "Tree or table" }).selectOption(name);
const told = (text: string | RegExp) => w.tab.getByRole("log").getByText(text).waitFor();
const has = (name: string, text: RegExp) => eventually(() => assert.match(w.read(name), text));
const dialog = (button: string | RegExp) =>
  w.page.locator(".monaco-dialog-box").getByRole("button", { name: button }).click();

async function retype(name: string, text: string): Promise<void> {
  await cell(name).click();
  await w.tab.getByRole("grid").press("F2");
  await w.tab.getByRole("textbox").fill(text);
  await w.page.keyboard.press("Enter");
}

w.test("an edit in the grid changes both models of a join, and undo takes it back", async () => {
  const before = w.read("models/hardware.xmi") + w.read("models/simulation.xmi");
  await w.open("grid.nj");
  await w.lens("Preview view").click();
  await table("Rover");
  await retype("Scout", "Größe <1>");
  await told("Changed hardware.xmi and simulation.xmi");
  await has("models/hardware.xmi", /name="Größe &lt;1/);
  await has("models/simulation.xmi", /name="Größe &lt;1/);
  await cell("Größe <1>").waitFor();

  await w.tab.getByRole("grid").press("Control+z");
  await cell("Scout").waitFor();
  await eventually(() => assert.equal(w.read("models/hardware.xmi") + w.read("models/simulation.xmi"), before));
  await cell("6").dblclick();
  await told("blocks cannot be written: it is the aggregate count");
});

w.test("side effects are shown before consent", async () => {
  await table("Device");
  await retype("28", "0");
  await w.page.locator(".monaco-dialog-box", { hasText: /"lidar-mast" disappears from the view/ }).waitFor();
  await w.screenshot("consent");
  await dialog("Cancel");
  await told("Nothing is changed");
  assert.match(w.read("models/hardware.xmi"), /resolution="28"/);
  await retype("28", "0");
  await dialog("Apply");
  await has("models/hardware.xmi", /id="lidar-mast" sensorGroup/);
});

w.test("rows are added, copied, exported and deleted", async () => {
  await w.tab.getByRole("button", { name: "Add a row" }).click();
  for (const [feature, text] of Object.entries({ label: "=sonar", resolution: "7" })) {
    await w.pick(feature);
    await w.page.locator(".quick-input-title").getByText(feature, { exact: true }).waitFor();
    await w.page.locator(".quick-input-box input").fill(text);
    await w.page.keyboard.press("Enter");
  }
  await w.pick("Create");
  await has("models/hardware.xmi", /\n {2}<sensors id="=sonar" resolution="7"\/>\n/);

  await w.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  const copied = (text: string) =>
    eventually(async () => assert.equal(await w.page.evaluate(() => navigator.clipboard.readText()), text));
  await cell("=sonar").click();
  await w.tab.getByRole("grid").press("Control+c");
  await copied("=sonar");
  await w.tab.getByRole("button", { name: "Copy the row" }).click();
  await copied("=sonar\t7");
  await w.tab.getByRole("button", { name: "Export as CSV" }).click();
  await has("grid.Device.csv", /\r\n'=sonar,7\r\n$/);
  await w.command("Notifications: Clear All Notifications");
  await w.tab.getByRole("grid").press("Delete");
  await eventually(() => assert.doesNotMatch(w.read("models/hardware.xmi"), /sonar/));
});

w.test("a reference is set, and leads to its row", async () => {
  await table("InPort");
  await cell("alive").click();
  await w.tab.getByRole("grid").press("ArrowRight");
  await w.page.keyboard.press("F2");
  await w.pick("Packet");
  await has("models/simulation.xmi", /name="alive" type="Packet"/);
  await cell("Packet").getByRole("button").click();
  await w.tab
    .getByRole("grid", { name: "DataType" })
    .getByRole("row", { selected: true, name: /Packet/ })
    .waitFor();
});

w.test("the preview follows an unsaved model and, if asked, typing", async () => {
  await w.open("simulation.xmi", "models");
  await table("InPort");
  await w.replace("terrain", "ground");
  await cell("ground").waitFor();
  await w.command("File: Revert File");
  await cell("terrain").waitFor();

  w.configure({ "neojoin.previewOnType": true, "neojoin.instanceModelSearchPath": "${workspaceFolder}/models" });
  await w.open("grid.nj");
  await table("Device");
  await w.replace("> 0", "> 99");
  await w.tab.getByRole("listitem").filter({ hasText: "where s.resolution > 99 had 5, left 0" }).waitFor();
  await w.command("File: Revert File");
  w.configure({});
});

w.test("the preview asks for parameters and models", async () => {
  w.write("models/other.xmi", w.read("models/hardware.xmi").replace("spare", "other"));
  w.write(
    "asks.nj",
    `${header}param least: EInt\nfrom Sensor s where s.resolution >= least create Device { label := s.id }`,
  );
  await w.open("asks.nj");
  await w.tab.getByRole("button", { name: "Use models/other.xmi" }).waitFor();
  await w.screenshot("needs");
  await w.tab.getByRole("button", { name: "Use models/other.xmi" }).click();
  await has("neojoin.toml", /other/);
  await w.tab.getByRole("group", { name: "Parameters" }).getByLabel("least").fill("10");
  await w.page.keyboard.press("Enter");
  await w.tab.getByRole("treeitem", { name: /other/ }).waitFor();
  assert.equal(w.read("neojoin.toml"), 'instances = ["models/other.xmi"]\n\n[parameters]\nleast = "10"\n');
  for (const name of ["neojoin.toml", "models/other.xmi"]) rmSync(path.join(w.folder, name));
});

w.test("a class of the browser becomes a query", async () => {
  w.write("new.nj", 'export q to "urn:q"\n');
  await w.open("new.nj");
  await w.panel.getByRole("button", { name: "Browse the metamodels" }).click();
  await w.pick("rover/simulation");
  await w.pick(/^Block6 instances/);
  await w.lens(/^6\sobjects/).waitFor();
  await w.save();
});

w.test("a large view type starts readable, on the query at the cursor, and can be searched", async () => {
  const queries = Array.from(
    { length: 34 },
    (_, i) => `from Block b create C${i} { b.name  next: C${(i + 1) % 34} := b }\n`,
  );
  w.write("large.nj", header + queries.join(""));
  await w.open("large.nj");
  await w.select("create C20");
  await w.command("NeoJoin: Show View Type");
  const text = (name: string) => w.tab.locator(".canvas").getByText(name, { exact: true });
  await w.isInDiagram(text("C20"));
  assert.deepEqual([await text("C21").count(), await text("C5").count()], [1, 0]);
  await w.screenshot("neighbours");
  await w.tab.getByRole("radio", { name: "All" }).click();
  await text("C5").waitFor();
  await w.isInDiagram(text("C20"));
  assert.ok(parseInt((await w.tab.locator(".scale").textContent()) ?? "") >= 75);
  await w.tab.getByRole("searchbox").fill("c33");
  await w.isInDiagram(text("C33"));
});

w.test("a changed metamodel diagnoses the closed queries", async () => {
  await w.command("View: Close All Editors");
  const metamodel = w.read("models/hardware.ecore");
  w.write("models/hardware.ecore", metamodel.replace('"resolution"', '"sharpness"'));
  await w.page.locator('[id="status.problems"]', { hasText: /^\s*[1-9]/ }).waitFor();
  w.write("models/hardware.ecore", metamodel);
  await w.errors(0);
});

w.test("each example comes out as it is typed, key by key", async () => {
  // A closing brace on a line of its own is typed here, not taken over from the editor.
  // Drawing less makes the keys quicker.
  w.configure({ "editor.autoClosingBrackets": "never", "editor.codeLens": false, "editor.inlayHints.enabled": "off" });
  await w.page.setViewportSize({ width: 700, height: 320 });
  const lines = ["from Block ", "create"];
  const texts = readdirSync(w.examples, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".nj"))
    .map((name) => w.read(path.relative(w.folder, path.join(w.examples, name))));
  assert.ok(texts.length > 5);
  const bare = (text: string) =>
    text
      .split("\n")
      .map((line) => line.trimStart())
      .filter((line) => line && !line.startsWith("//"));
  for (const [i, text] of [`${header}${lines.join("\n")}`, ...texts].entries()) {
    w.write(`typed${i}.nj`, "");
    await w.open(`typed${i}.nj`);
    for (const line of bare(text)) {
      await w.page.keyboard.type(line);
      if (/[\w ]$/.test(line)) await w.page.waitForTimeout(i === 0 ? 500 : 60); // for the suggestions to come up
      await w.page.keyboard.press("Enter");
    }
    await w.save();
    await eventually(() => assert.deepEqual(bare(w.read(`typed${i}.nj`)), bare(text)));
  }
});
