// Runs code-server with the packaged extension, in folders of its own.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { root } from "../../scripts/bundle";
import { findTarget } from "../../scripts/targets";

const settings = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.reduceMotion": "on",
  "workbench.colorTheme": "Dark Modern",
  "security.workspace.trust.startupPrompt": "never",
  "editor.minimap.enabled": false,
  "editor.accessibilitySupport": "off",
  "files.autoSave": "off",
  "window.dialogStyle": "custom",
  "git.enabled": false,
  "chat.disableAIFeatures": true,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
};

export interface CodeServer {
  address: string;
  stop: () => Promise<void>;
}

export async function startCodeServer(home: string, flags: string[]): Promise<CodeServer> {
  const installation = process.env.CODE_SERVER;
  assert.ok(
    installation,
    "CODE_SERVER must name a conda environment with code-server; .ci/vscode installs it and sets that.",
  );
  const node = path.join(installation, "bin/node");
  const command = [
    path.join(installation, "share/code-server/out/node/entry.js"),
    ...["--config", path.join(home, "config.yaml"), "--user-data-dir", home],
    ...["--extensions-dir", path.join(home, "extensions")],
  ];
  // No PATH: neither a neojoin nor a Graphviz of this machine can stand in for the package's.
  const env = { HOME: home, TMPDIR: home, PATH: "", EXTENSIONS_GALLERY: "{}" };
  mkdirSync(path.join(home, "User"), { recursive: true });
  writeFileSync(path.join(home, "User", "settings.json"), JSON.stringify(settings));
  execFileSync(node, [...command, "--install-extension", path.join(root, findTarget().vsix)], { env });

  const quiet = ["--disable-telemetry", "--disable-update-check"];
  const child = spawn(node, [...command, "--auth=none", "--bind-addr=127.0.0.1:0", ...quiet, ...flags], {
    env,
    detached: true, // a process group, so that the extension host and the language server end with it
  });
  const exited = once(child, "exit");
  const kill = () => child.pid && child.exitCode === null && !child.signalCode && process.kill(-child.pid, "SIGKILL");
  process.once("exit", kill);
  const address = await new Promise<string>((resolve, reject) => {
    let log = "";
    const read = (chunk: Buffer) => {
      log += chunk.toString();
      const found = /listening on (http:\S+)\s/.exec(log)?.[1];
      if (found) resolve(found);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    void exited.then(() => reject(new Error(`code-server ended:\n${log}`)));
  });
  const stop = async () => {
    kill();
    await exited;
  };
  return { address, stop };
}
