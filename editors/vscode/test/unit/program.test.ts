import assert from "node:assert/strict";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, describe, test } from "node:test";
import { findProgram, type Surroundings } from "../../src/extension/program";

describe("finding the server", { skip: process.platform === "win32" && "its programs are shell scripts" }, () => {
  const top = mkdtempSync(path.join(tmpdir(), "neojoin-program-"));
  after(() => rmSync(top, { recursive: true }));
  const at = (name: string) => path.join(top, name);
  const install = (name: string, says: string, mode = 0o755) => {
    mkdirSync(path.dirname(at(name)), { recursive: true });
    writeFileSync(at(name), `#!/bin/sh\n: >"$0.ran"\necho ${says}\n`, { mode });
  };
  install("extension/server/neojoin", "neojoin bundled", 0o644);
  install("extension/server/neojoin.exe", "neojoin windows");
  install("path/neojoin", "neojoin path");
  install("path/other", "other 1.0");
  install("home/my tools/neojoin", "neojoin home");
  install("workspace/bin/neojoin", "neojoin workspace");
  install("workspace/bin/planted", "neojoin planted");

  const usual: Surroundings = {
    setting: "",
    extension: at("extension"),
    home: at("home"),
    workspace: at("workspace"),
    trusted: true,
    searchPath: [at("none"), at("path")].join(path.delimiter),
    platform: "linux",
  };
  const version = async (unusual: Partial<Surroundings>) => (await findProgram({ ...usual, ...unusual })).version;

  test("the bundled one comes first, even if it has lost its mode, and then the PATH", async () => {
    assert.equal(await version({}), "bundled");
    assert.equal(await version({ platform: "win32" }), "windows");
    assert.equal(await version({ extension: at("none") }), "path");
  });

  test("the setting takes a name, or a path from the root, the home or the workspace", async () => {
    assert.equal(await version({ setting: " neojoin " }), "path");
    assert.equal(await version({ setting: at("path/neojoin"), trusted: false }), "path");
    assert.equal(await version({ setting: "~/my tools/neojoin" }), "home");
    assert.equal(await version({ setting: "bin/neojoin" }), "workspace");
  });

  test("no relative path leads to a program of an untrusted workspace", async () => {
    await assert.rejects(version({ setting: "./bin/planted", trusted: false }), /not trusted/);
    const searchPath = path.relative(".", at("workspace/bin"));
    await assert.rejects(version({ setting: "planted", searchPath, trusted: false }), /not found/);
    assert.ok(!existsSync(at("workspace/bin/planted.ran")));
  });

  test("a missing or wrong program gets advice", async () => {
    await assert.rejects(version({ extension: at("none"), searchPath: "" }), /not found. Install .* for linux-/);
    await assert.rejects(version({ setting: at("path") }), /path" was not found. Correct neojoin.server.path/);
    await assert.rejects(version({ setting: "other" }), /other does not run as a NeoJoin server .* Correct/);
  });
});
