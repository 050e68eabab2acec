// Builds a .vsix with the server inside, for this machine or for each platform named.

import { execFileSync } from "node:child_process";
import { rm } from "node:fs/promises";
import path from "node:path";
import { createVSIX } from "@vscode/vsce";
import manifest from "../package.json";
import { messageOf } from "../src/extension/errors";
import { bundle, root } from "./bundle";
import { chooseTargets, type Target } from "./targets";

async function buildServer(target: Target): Promise<void> {
  const folder = path.join(root, "server");
  await rm(folder, { recursive: true, force: true });
  const flags = ["-trimpath", `-ldflags=-s -w -X main.version=${manifest.version}`];
  execFileSync("go", ["build", ...flags, "-o", path.join(folder, target.program), "./cmd/neojoin"], {
    cwd: path.join(root, "..", ".."),
    env: { ...process.env, ...target.env, CGO_ENABLED: "0" },
    stdio: "inherit",
  });
}

async function main(): Promise<void> {
  const targets = chooseTargets(process.argv.slice(2));
  await bundle();
  for (const target of targets) {
    await buildServer(target);
    await createVSIX({
      cwd: root,
      target: target.name,
      packagePath: path.join(root, target.vsix),
      dependencies: false,
      allowMissingRepository: true,
      skipLicense: true,
    });
  }
}

main().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
