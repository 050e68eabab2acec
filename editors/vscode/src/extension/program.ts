// Finds the server's program.

import { execFile } from "node:child_process";
import { access, chmod, constants, stat } from "node:fs/promises";
import path from "node:path";
import { promisify } from "node:util";
import { messageOf } from "./errors";

export interface Surroundings {
  /** The value of neojoin.server.path. */
  setting: string;
  extension: string;
  home: string;
  workspace: string | undefined;
  trusted: boolean;
  /** The PATH variable. */
  searchPath: string;
  platform: NodeJS.Platform;
}

export interface Program {
  path: string;
  version: string;
}

/** Returns a program that has said it is NeoJoin, or fails with a message that says what to do. */
export async function findProgram(around: Surroundings): Promise<Program> {
  const setting = around.setting.trim();
  const file = await (setting ? configured(setting, around) : bundled(around));
  const advice = setting
    ? "Correct neojoin.server.path, or clear it to use the server inside the extension."
    : `Install the extension's package for ${around.platform}-${process.arch}, or name a server in neojoin.server.path.`;
  if (file === undefined) {
    throw new Error(`The NeoJoin server ${setting ? `"${setting}" ` : ""}was not found. ${advice}`);
  }
  try {
    return { path: file, version: await versionOf(file) };
  } catch (error) {
    throw new Error(`${file} does not run as a NeoJoin server (${messageOf(error).trim()}). ${advice}`, {
      cause: error,
    });
  }
}

async function configured(setting: string, around: Surroundings): Promise<string | undefined> {
  setting = setting.replace(/^\$\{workspaceFolder\}/, ".").replace(/^\$\{userHome\}/, "~");
  if (/^~[/\\]/.test(setting)) return existing(path.join(around.home, setting.slice(2)), around);
  if (path.isAbsolute(setting)) return existing(setting, around);
  if (!/[/\\]/.test(setting)) return onSearchPath(setting, around);
  // Even from the user's own settings, a relative path would run a file of the workspace.
  if (!around.trusted) {
    throw new Error(
      `The NeoJoin server "${setting}" lies in a workspace that is not trusted. ` +
        "Trust the workspace, or make neojoin.server.path absolute.",
    );
  }
  return around.workspace === undefined ? undefined : existing(path.join(around.workspace, setting), around);
}

async function bundled(around: Surroundings): Promise<string | undefined> {
  const file = await existing(path.join(around.extension, "server", "neojoin"), around);
  if (file === undefined) return onSearchPath("neojoin", around);
  // A package made on Windows has no file modes. If they cannot be set, running the file says so.
  await access(file, constants.X_OK)
    .catch(() => chmod(file, 0o755))
    .catch(() => undefined);
  return file;
}

async function onSearchPath(name: string, around: Surroundings): Promise<string | undefined> {
  for (const folder of around.searchPath.split(path.delimiter)) {
    const file = path.isAbsolute(folder) ? await existing(path.join(folder, name), around) : undefined;
    if (file !== undefined) return file;
  }
  return undefined;
}

async function existing(file: string, { platform }: Surroundings): Promise<string | undefined> {
  for (const candidate of platform === "win32" ? [`${file}.exe`, file] : [file]) {
    if ((await stat(candidate).catch(() => undefined))?.isFile()) return candidate;
  }
  return undefined;
}

async function versionOf(file: string): Promise<string> {
  const { stdout } = await promisify(execFile)(file, ["--version"], { timeout: 20_000 });
  const version = /^neojoin (\S+)/.exec(stdout)?.[1];
  if (version === undefined) throw new Error("--version does not name NeoJoin");
  return version;
}
