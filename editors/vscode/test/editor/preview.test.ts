// The preview panel.

import assert from "node:assert/strict";
import { eventually, Workbench } from "./workbench";

const w = new Workbench();
const press = async (...keys: string[]) => {
  for (const key of keys) await w.page.keyboard.press(key);
};
const openTab = (name: string) => w.panel.getByRole("tab", { name, exact: true }).click();
const item = (name: string | RegExp) => w.tab.getByRole("treeitem", { name });
const drawn = (text: string | RegExp) => w.tab.locator(".canvas text", { hasText: text }).first();
const column = (n: number, ...cells: string[]) =>
  eventually(async () => {
    const found = await w.tab.locator(`.rows [role=gridcell]:nth-child(${n + 2})`).allTextContents();
    assert.deepEqual(found, cells);
  });

w.test("a lens opens the view beside the query", async () => {
  await w.open("join.nj");
  await w.lens("Preview view").click();
  await item(/Sensor lidar-mast resolution = 28/)
    .first()
    .waitFor();
  assert.equal(await w.tab.getByRole("treeitem").count(), 9);
  await w.page.locator('.monaco-editor.focused[data-uri$="join.nj"]').waitFor();
});

w.test("saving an edit changes the preview and marks what is new", async () => {
  await w.replace("> 16", "> 12");
  await w.save();
  await w.tab.locator(".row.added", { hasText: "Sensor odometer" }).waitFor();
  await w.screenshot("tree");
  await w.tab.getByRole("button", { name: "2 added" }).click();
  await item(/Navigation/)
    .first()
    .waitFor({ state: "detached" });
  await eventually(async () => assert.equal(await w.tab.getByRole("treeitem").count(), 2));
  await w.tab.getByRole("button", { name: "2 added" }).click();
});

w.test("a click goes to the source object, and the details to each of them", async () => {
  await item(/Block Drive/).click();
  await w.page.locator(".tab.active .italic", { hasText: "simulation.xmi" }).waitFor();
  await w.page.locator(".tab.active", { hasText: /^join\.nj/ }).waitFor();
  await w.tab.getByRole("button", { name: 'Sensor "odometer"' }).click();
  await w.page.locator('.monaco-editor.focused[data-uri$="hardware.xmi"]').waitFor();
  await w.cursorLine(7);
});

w.test("the keyboard walks the tree and the tabs", async () => {
  await w.tab.getByRole("searchbox").click();
  await press("Tab", "Tab", "Home", "ArrowLeft");
  await item(/Drive/).waitFor({ state: "detached" });
  await press("ArrowRight", "ArrowRight", "Enter");
  await w.page.locator('.monaco-editor.focused[data-uri$="simulation.xmi"]').waitFor();
  await w.cursorLine(9);

  await openTab("View");
  await press("ArrowLeft");
  await drawn("Sensor").waitFor();
  await press("ArrowRight");
  await item(/Drive/).waitFor();
  await w.tab.getByRole("tree").press("Escape");
  await w.closeSources();
});

w.test("a table filters and sorts, and shows a changed model", async () => {
  await w.tab.getByRole("combobox").selectOption("Sensor");
  await w.tab.getByRole("button", { name: "resolution" }).click();
  await column(1, "14", "20", "20", "28", "28");
  w.write("models/hardware.xmi", w.read("models/hardware.xmi").replace('"14"', '"100"'));
  await column(1, "20", "20", "28", "28", "100");
  assert.deepEqual(await w.tab.locator(".changed mark").allTextContents(), ["100"]);
  await w.tab.getByRole("searchbox").fill("MAST");
  await column(1, "28", "28");
  await w.tab.getByRole("searchbox").fill("");
  await w.screenshot("table");
});

w.test("an error keeps the last view, and says so", async () => {
  await w.open("join.nj");
  await w.replace("block.name", "block.nmae");
  await w.save();
  await w.tab.getByRole("status").getByText(/nmae/).waitFor();
  await column(1, "20", "20", "28", "28", "100");
  await w.screenshot("stale");
  await w.replace("block.nmae", "block.name");
  await w.save();
  await w.tab.getByRole("status").waitFor({ state: "detached" });
});

w.test("markup in a model is text, and the page runs no script but its own", async () => {
  const markup = "<img src=x onerror=document.body.remove()>";
  w.write("models/hardware.xmi", w.read("models/hardware.xmi").replace("odometer", markup.replace("<", "&lt;")));
  await w.tab.getByRole("gridcell", { name: markup }).first().waitFor();
  await w.tab.getByRole("combobox").selectOption("");
  await item(`Sensor ${markup}`).waitFor();
  assert.equal(await w.panel.locator("img").count(), 0);

  const refused = await w.panel.locator("body").evaluate(
    (body: HTMLElement) =>
      new Promise((resolve) => {
        body.addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        body.setAttribute("onclick", "this.dataset.ran = 'yes'");
        body.click();
        body.removeAttribute("onclick");
        if (body.dataset.ran) resolve("nothing");
      }),
  );
  assert.equal(refused, "script-src-attr");
});

w.test("the panel turns to the active query, and lists its overlaps", async () => {
  await w.open("overlap.nj");
  await item(/InternalBlock _Watchdog/).waitFor();
  await w
    .lens(/overlaps with/)
    .first()
    .click();
  const row = w.tab.getByRole("row").filter({ hasText: "InternalBlock" }).filter({ hasText: "SensorBlock" });
  assert.deepEqual(await row.locator(".chip").allTextContents(), ["Block"]);
  assert.equal(await row.getByRole("cell").last().textContent(), "1");
  await w.tab.getByRole("combobox").selectOption("");
  await row.getByRole("button", { name: "1", exact: true }).click();
  await w.screenshot("overlaps");
  await w.tab.getByRole("button", { name: 'Block "_Mapper"' }).click();
  await w.page.locator(".tab.active", { hasText: "simulation.xmi" }).waitFor();
  await w.closeSources();
  await row.getByRole("button", { name: "SensorBlock" }).click();
  await w.cursorLine(16);
});

w.test("the rules follow the cursor, also past unsaved lines", async () => {
  await w
    .lens(/\d rules?/)
    .first()
    .click();
  await drawn(/InternalBlock/).waitFor();
  await w.replace("// Query 4", "// Query 4" + "\n".repeat(9));
  await w.select("flatMap");
  await drawn(/ModelDiagnostics/).waitFor();
  await w.select("block.outPorts");
  await drawn(/SensorBlock/).waitFor();
  await w.command("File: Revert File");

  const drawings = new Set<string | null>();
  for (const name of ["Backward", "Forward", "TGG"]) {
    await w.tab.getByRole("radio", { name }).click();
    drawings.add(await w.tab.getByRole("application", { name: `${name} rules` }).textContent());
  }
  assert.equal(drawings.size, 3);

  await w.tab.getByRole("combobox", { name: "Query" }).selectOption("ModelDiagnostics");
  await drawn(/ModelDiagnostics/).waitFor();
  const picker = w.tab.getByRole("combobox", { name: "Rule" });
  const last = (await picker.getByRole("option").allTextContents()).at(-1) ?? "";
  await picker.selectOption(last);
  await w.isInDiagram(w.tab.locator(".canvas").getByText(last, { exact: true }));
  await w.tab.getByRole("radio", { name: "Text" }).click();
  await w.tab.getByRole("document").getByText("rule ModelDiagnostics").waitFor();
  await w.tab.getByRole("radio", { name: "Diagram" }).click();
  await w.tab.getByRole("button", { name: "Go to the query" }).click();
  await w.cursorLine(22);
});

w.test("a diagram zooms and pans, and stays so through a refresh", async () => {
  await w.select("InternalBlock {");
  await w.command("NeoJoin: Show View Type");
  await drawn("ModelDiagnostics").waitFor();
  const box = async () => (await w.tab.locator(".canvas > svg").boundingBox()) ?? assert.fail("no diagram");
  const near = (what: "x" | "y" | "width", value: number) =>
    eventually(async () => assert.ok(Math.abs((await box())[what] - value) < 1, `${what} is not ${value}`));
  await w.tab.getByRole("application").press("0");
  await w.page.waitForTimeout(200);
  const fitted = await box();
  await w.tab.getByRole("application").press("+");
  await near("width", fitted.width * 1.25);
  await press("0");
  await near("width", fitted.width);

  await w.page.mouse.move(fitted.x + 50, fitted.y + 50);
  await w.page.mouse.down();
  await w.page.mouse.move(fitted.x + 80, fitted.y + 150, { steps: 4 });
  await w.page.mouse.up();
  await near("x", fitted.x + 30);
  await w.replace("create InternalBlock", "create HiddenBlock");
  await w.save();
  await drawn("HiddenBlock").waitFor();
  await near("y", fitted.y + 100);

  const { width } = await box();
  await w.tab.getByRole("application").hover();
  await w.page.keyboard.down("Control");
  await w.page.mouse.wheel(0, -10);
  await w.page.keyboard.up("Control");
  await near("width", width * Math.exp(0.1));
  await w.tab.getByRole("button", { name: "Fit" }).click();
});

w.test("a diagram is saved as SVG", async () => {
  await w.tab.getByRole("button", { name: "Save as SVG" }).click();
  const name = w.page.locator(".quick-input-box input");
  await eventually(async () => assert.match(await name.inputValue(), /overlap\.viewtype\.svg$/));
  await w.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  await eventually(() => assert.match(w.read("overlap.viewtype.svg"), /<svg [^]*>HiddenBlock<[^]*<\/svg>/));
});

w.test("a diagram's text stands out from the background in every kind of theme", async () => {
  const themes = {
    "Light Modern": "vscode-light",
    "Default High Contrast": "vscode-high-contrast",
    "Default High Contrast Light": "vscode-high-contrast-light",
    "Dark Modern": "vscode-dark",
  };
  await openTab("Rules");
  for (const [theme, kind] of Object.entries(themes)) {
    w.configure({ "workbench.colorTheme": theme });
    await w.panel.locator(`body[data-vscode-theme-kind="${kind}"]`).waitFor();
    const [paper = 0, ...inks] = await w.tab.locator(".canvas text").evaluateAll((texts) => {
      const canvas = new OffscreenCanvas(1, 1).getContext("2d");
      if (!canvas) return [];
      const colours = [getComputedStyle(document.body).backgroundColor, ...texts.map((t) => getComputedStyle(t).fill)];
      return colours.map((colour) => {
        canvas.fillStyle = colour;
        canvas.fillRect(0, 0, 1, 1);
        const [r = 0, g = 0, b = 0] = [...canvas.getImageData(0, 0, 1, 1).data].map((c) => (c / 255) ** 2.2);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
      });
    });
    const contrast = Math.min(...inks.map((ink) => Math.max(ink / paper, paper / ink)));
    assert.ok(inks.length > 0 && contrast >= 4.5, `${theme}: the contrast is ${contrast}`);
    await w.screenshot(`rules ${theme}`);
  }
});

w.test("a large view puts few rows on the page, loads more, and keeps its scroll position", async () => {
  const blocks = Array.from({ length: 20_000 }, (_, i) => `<blocks name="_b${i}"/>\n`).join("");
  w.write("models/simulation.xmi", w.read("models/simulation.xmi").replace("<connections", `${blocks}$&`));
  await openTab("View");
  await w.tab.getByRole("option", { name: /Tree \(20,0\d\d\)/ }).waitFor({ state: "attached" });
  const tree = w.tab.getByRole("tree");
  await tree.press("End");
  await eventually(async () => {
    const [row, list] = [await w.tab.locator(".row[aria-selected=true]").boundingBox(), await tree.boundingBox()];
    assert.ok(row && list && row.y + row.height <= list.y + list.height + 1, "the details cover the selected row");
  });
  await tree.press("Escape");
  await eventually(async () => {
    await tree.evaluate((element) => (element.scrollTop = 66_000));
    assert.equal(await item(/_b3000\b/).count(), 1);
  });
  assert.ok((await w.tab.getByRole("treeitem").count()) < 100);

  await openTab("Overlaps");
  await openTab("View");
  w.write("models/simulation.xmi", w.read("models/simulation.xmi").replace('"_b3000"', '"_renamed"'));
  await item(/_renamed/).waitFor();
  assert.equal(await tree.evaluate((element) => element.scrollTop), 66_000);
  await w.screenshot("large");
  await w.replace("HiddenBlock", "Hidden");
  await w.save();

  await w.tab.getByRole("searchbox").fill("_B19999");
  await item(/Hidden _b19999$/).waitFor();
});

w.test("the panel comes back with its tab after a reload, and opens again after being closed", async () => {
  await openTab("View type");
  await drawn("Hidden").waitFor();
  await Promise.all([w.page.waitForEvent("load"), w.command("Developer: Reload Window")]);
  await drawn("Hidden").waitFor();

  await w.page.locator(".tab", { hasText: "Preview overlap.nj" }).click({ button: "middle" });
  await w.page.locator("iframe.webview").waitFor({ state: "detached" });
  await w.page.locator(".editor-actions").getByRole("button", { name: "Show Rules" }).click();
  await w.tab.getByRole("application", { name: "TGG rules" }).waitFor();
  await w.select("export");
  await press("Control+k", "v");
  await item(/Hidden _Mapper/).waitFor();
});
