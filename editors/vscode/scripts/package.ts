// Builds a .vsix with the server inside, for this machine or for each platform named.

import { execFileSync } from "node:child_process";
import { rm } from "node:fs/promises";
import path from "node:path";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import manifest from "../package.json";
import { messageOf } from "../src/extension/errors";
import { bundle, root } from "./bundle";
import { chooseTargets, type Target } from "./targets";

/** A fast build shares the cache of a plain "go build", but holds this machine's paths and may need its C library. */
async function buildServer(target: Target, fast: boolean): Promise<void> {
  const folder = path.join(root, "server");
  await rm(folder, { recursive: true, force: true });
  const flags = [`-trimpath=${String(!fast)}`, `-ldflags=-s -w -X main.version=${manifest.version}`];
  execFileSync("go", ["build", ...flags, "-o", path.join(folder, target.program), "./cmd/neojoin"], {
    cwd: path.join(root, "..", ".."),
    env: { ...process.env, ...target.env, ...(fast ? {} : { CGO_ENABLED: "0" }) },
    stdio: "inherit",
  });
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({ options: { fast: { type: "boolean" } }, allowPositionals: true });
  const targets = chooseTargets(positionals);
  await bundle();
  for (const target of targets) {
    await buildServer(target, values.fast ?? false);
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
