// Which server runs, and what the user is told if none does.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import { root } from "../../scripts/bundle";
import { eventually, Workbench } from "./workbench";

const w = new Workbench([]);
const planted = path.join(w.folder, "planted");
w.write("planted", '#!/bin/sh\n: >"$0.ran"\n', 0o755);
w.configure({ "neojoin.server.path": planted });

w.test("an untrusted workspace gets the bundled server, whatever it asks for", async () => {
  await w.page.locator('[id="status.workspaceTrust"]', { hasText: "Restricted Mode" }).waitFor();
  await w.open("debug.nj");
  await w.lens("Preview view").waitFor();
  assert.ok(!existsSync(`${planted}.ran`));
});

w.test("once it is trusted, its setting counts", async () => {
  await w.command("Workspaces: Manage Workspace Trust");
  await w.page.getByRole("button", { name: "Trust", exact: true }).click();
  await w.notification(/planted does not run as a NeoJoin server/).waitFor();
  assert.ok(existsSync(`${planted}.ran`));
  const dialog = w.page.locator(".monaco-modal-editor-block");
  await dialog.getByRole("button", { name: /^Close Modal Editor/ }).click();
  await dialog.waitFor({ state: "detached" });
});

w.test("a missing server gets advice, and the panel recovers with the setting", async () => {
  w.configure({ "neojoin.server.path": "bin/neojoin" });
  await w.notification(/"bin\/neojoin" was not found. Correct neojoin.server.path/).waitFor();
  await w.open("debug.nj");
  await w.command("NeoJoin: Preview View");
  await w.tab.getByRole("alert").getByText("The NeoJoin server is not running").waitFor();
  await w.screenshot("missing-server");

  w.configure({});
  await w.tab.getByRole("treeitem", { name: "Navigation" }).first().waitFor();
});

w.test("after a restart the panel is still refreshed", async () => {
  await w.command("NeoJoin: Show Output");
  const start = w.page.locator(".output-view .view-line", { hasText: "Starting" }).first();
  await start.waitFor();
  await w.command("View: Clear Output");
  await start.waitFor({ state: "detached" });
  await w.command("NeoJoin: Restart Server");
  await start.waitFor();
  w.write("models/simulation.xmi", w.read("models/simulation.xmi").replace("Navigation", "Pilot"));
  await w.tab.getByRole("treeitem", { name: "Pilot" }).first().waitFor();
});

w.test("the setting's server runs, and is started again if it dies", async () => {
  w.write("wrapper", `#!/bin/sh\n[ "$1" = lsp ] && echo $$ >"$0.pid"\nexec "${root}/server/neojoin" "$@"\n`, 0o755);
  w.configure({ "neojoin.server.path": "./wrapper" });
  const pid = () => Number(w.read("wrapper.pid"));
  const rename = async (from: string, to: string) => {
    w.write("models/simulation.xmi", w.read("models/simulation.xmi").replace(from, to));
    await w.tab.getByRole("treeitem", { name: to }).first().waitFor();
  };
  await eventually(() => assert.ok(pid() > 0));
  await rename("Pilot", "Captain");
  process.kill(pid(), "SIGKILL");
  await rename("Captain", "Skipper");
});
