import assert from "node:assert/strict";
import { test } from "node:test";
import { chooseTargets } from "../../scripts/targets";

test("VS Code's platforms are mapped to Go's", () => {
  assert.deepEqual(
    chooseTargets(["all", "linux-x64"]).map(({ name, env, program }) => `${name} ${env.GOOS}/${env.GOARCH} ${program}`),
    [
      "linux-x64 linux/amd64 neojoin",
      "linux-arm64 linux/arm64 neojoin",
      "darwin-x64 darwin/amd64 neojoin",
      "darwin-arm64 darwin/arm64 neojoin",
      "win32-x64 windows/amd64 neojoin.exe",
      "win32-arm64 windows/arm64 neojoin.exe",
    ],
  );
});

test("an unknown platform is refused with the known ones", () => {
  assert.throws(() => chooseTargets(["linux-x64", "macos"]), /no platform "macos".*darwin-arm64/);
});
