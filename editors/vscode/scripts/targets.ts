// The platforms that the extension is packaged for.

import manifest from "../package.json";

export interface Target {
  /** As VS Code names it. */
  name: string;
  env: { GOOS: string; GOARCH: string };
  program: string;
  vsix: string;
}

const systems = { linux: "linux", darwin: "darwin", win32: "windows" };
const processors = { x64: "amd64", arm64: "arm64" };

const targets = Object.entries(systems).flatMap(([system, GOOS]) =>
  Object.entries(processors).map(([processor, GOARCH]): Target => {
    const name = `${system}-${processor}`;
    const program = system === "win32" ? "neojoin.exe" : "neojoin";
    return { name, env: { GOOS, GOARCH }, program, vsix: `${manifest.name}-${name}-${manifest.version}.vsix` };
  }),
);

export function findTarget(name = `${process.platform}-${process.arch}`): Target {
  const target = targets.find((each) => each.name === name);
  if (target) return target;
  throw new Error(`There is no platform "${name}". Name "all", or some of: ${targets.map((t) => t.name).join(" ")}`);
}

/** Reads the command line: no name means this machine. */
export function chooseTargets(names: string[]): Target[] {
  if (names.length === 0) return [findTarget()];
  return [...new Set(names.flatMap((name) => (name === "all" ? targets : findTarget(name))))];
}
