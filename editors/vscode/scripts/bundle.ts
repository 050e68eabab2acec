// Bundles the extension and its page into dist/.

import { readdir, readFile, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { build, type BuildOptions } from "esbuild";

export const root = path.join(__dirname, "..");

const bundles: BuildOptions[] = [
  {
    entryPoints: { extension: "src/extension/main.ts", "graphviz-worker": "src/extension/graphviz-worker.ts" },
    outdir: "dist",
    platform: "node",
    target: "node20",
    external: ["vscode"],
  },
  {
    entryPoints: ["src/webview/main.tsx", "src/webview/style.css"],
    outdir: "dist/webview",
    target: "chrome122",
  },
];

export async function bundle(): Promise<void> {
  await rm(path.join(root, "dist"), { recursive: true, force: true });
  const results = await Promise.all(
    bundles.map((options) => build({ ...options, absWorkingDir: root, bundle: true, minify: true, metafile: true })),
  );
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const packages = new Set(inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = await Promise.all([...packages].sort().map((folder) => notice(path.join(root, folder))));
  await writeFile(path.join(root, "dist", "NOTICES.txt"), notices.join("\n\n"));
}

/** Returns a bundled package's name and licence. */
async function notice(folder: string): Promise<string> {
  const read = (name: string) => readFile(path.join(folder, name), "utf8");
  const manifest = JSON.parse(await read("package.json")) as Record<"name" | "version" | "license", string>;
  const licence = (await readdir(folder)).find((name) => /^licen[cs]e/i.test(name));
  return `== ${manifest.name} ${manifest.version} (${manifest.license})\n\n${licence ? await read(licence) : ""}`;
}
