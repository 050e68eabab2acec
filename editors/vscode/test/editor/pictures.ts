// Takes the manual's screenshots.

import { cpSync, existsSync } from "node:fs";
import path from "node:path";
import { root } from "../../scripts/bundle";
import { Workbench } from "./workbench";

const w = new Workbench();
// The examples' first line is too long for half a window, and their last lines are for the tests.
for (const name of ["join.nj", "one-on-one.nj", "overlap.nj"]) {
  w.write(name, w.read(name).replace(/^\/\/.*\n|\n\/\/ object:[^]*/g, ""));
}

async function begin(name: string, theme: string, height: number, folder = ""): Promise<void> {
  w.configure({
    "workbench.colorTheme": theme,
    "workbench.activityBar.location": "hidden",
    "workbench.statusBar.visible": false,
    "workbench.iconTheme": "vs-minimal",
    "breadcrumbs.enabled": false,
    "editor.stickyScroll.enabled": false,
    "editor.occurrencesHighlight": "off",
    "editor.scrollBeyondLastLine": false,
  });
  await w.page.setViewportSize({ width: 1280, height });
  await w.command("View: Close All Editors");
  await w.open(name, folder);
  await w
    .lens(/objects?$/)
    .first()
    .waitFor();
}

async function take(name: string): Promise<void> {
  await w.page.mouse.move(0, 0);
  const clip = (await w.page.locator(".monaco-grid-view").first().boundingBox()) ?? undefined;
  const top = (await w.page.locator(".part.editor").boundingBox())?.y ?? 0;
  await w.page.screenshot({
    animations: "disabled",
    clip: clip && { ...clip, y: top, height: clip.height - top },
    path: path.join(root, "../../docs/images", `vscode-${name}.png`),
  });
}

w.test("view", async () => {
  await begin("join.nj", "Dark Modern", 520);
  await w.lens("Preview view").click();
  await w.tab.getByRole("tree").waitFor();
  await w.replace("> 16", "> 12");
  await w.save();
  await w.tab.getByRole("button", { name: "2 added" }).waitFor();
  await w.lens(/^5\sobjects/).waitFor();
  await w.tab.getByRole("tree").press("End");
  await w.tab.getByRole("complementary").waitFor();
  await take("view");
});

w.test("table", async () => {
  const palladio = path.join(root, "../../../shared/corpus/tools/palladio");
  if (!existsSync(palladio)) return; // its models are not part of the project
  cpSync(palladio, path.join(w.folder, "palladio"), { recursive: true });
  w.write(
    "palladio/deployment.nj",
    `export deployment to "urn:deployment"

import "http://palladiosimulator.org/PalladioComponentModel/5.2"

from AllocationContext a
create Deployment {
    name := a.entityName
    host := a.resourceContainer_AllocationContext
}

from ResourceContainer c
create Host { name := c.entityName }
`,
  );
  await begin("deployment.nj", "Light Modern", 520, "palladio");
  await w
    .lens(/objects$/)
    .first()
    .click();
  await w.tab.getByRole("grid").press("ArrowDown");
  await w.page.keyboard.press("ArrowDown");
  await w.page.keyboard.press("F2");
  await w.tab.getByRole("textbox").waitFor();
  await take("table");
});

w.test("rules", async () => {
  await begin("join.nj", "Light Modern", 640);
  await w.lens(/rules$/).click();
  await w.tab.locator(".canvas text").first().waitFor();
  await take("rules");
});

w.test("overlaps", async () => {
  await begin("overlap.nj", "Default High Contrast", 640);
  await w
    .lens(/overlaps with/)
    .first()
    .click();
  await w.tab.getByRole("combobox").selectOption("");
  await take("overlaps");
});

w.test("fix", async () => {
  w.write("one-on-one.nj", w.read("one-on-one.nj").replace(/\/\/ The metamodels[^]*refuted\.\n/, ""));
  await begin("one-on-one.nj", "Dark Modern", 560);
  await w.replace("<= 16", "<= 32");
  await w.save();
  await w.command("View: Focus Problems");
  await w.page.locator(".markers-panel .monaco-list-row", { hasText: "its partner" }).first().waitFor();
  await w.select("unique");
  await w.page.keyboard.press("End");
  await w.page.keyboard.press("Control+.");
  await w.page.locator(".action-widget .focused").waitFor();
  await take("fix");
});
