// A VS Code window on a copy of the rover example, and what a user does in it.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { chromium, type Browser, type FrameLocator, type Locator, type Page } from "playwright-core";
import { root } from "../../scripts/bundle";
import { startCodeServer, type CodeServer } from "./code-server";

/** Long enough for a window to load on a machine that is busy with much else. */
const patience = Number(process.env.PATIENCE ?? 120_000);

/** Repeats a check until it passes. */
export async function eventually(check: () => unknown): Promise<void> {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      await check();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await setTimeout(100);
  }
}

export class Workbench {
  private readonly home = mkdtempSync(path.join(tmpdir(), "nj-"));
  readonly folder = path.join(this.home, "rover");
  readonly examples = path.join(root, "../../examples");
  private browser?: Browser;
  private server?: CodeServer;
  private failed = false;
  page!: Page;

  /** Opens the window before a file's tests, and closes it after them. */
  constructor(flags = ["--disable-workspace-trust"]) {
    cpSync(path.join(this.examples, "rover"), this.folder, { recursive: true });
    before(async () => {
      this.server = await startCodeServer(path.join(this.home, "editor"), flags);
      this.browser = await chromium.launch({
        executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
        args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu", "--disable-lcd-text"],
      });
      this.page = await this.browser.newPage({ viewport: { width: 1280, height: 720 } });
      this.page.setDefaultTimeout(patience);
      await this.page.goto(`${this.server.address}?folder=${this.folder}`);
      await this.page.getByRole("treeitem", { name: "debug.nj" }).waitFor();
      await this.command("View: Toggle Primary Side Bar Visibility");
    });
    after(async () => {
      await this.browser?.close();
      await this.server?.stop();
      rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
    });
  }

  /** A test that leaves a screenshot if it fails. The later ones build on it, and would then only time out. */
  test(name: string, body: () => Promise<void>): void {
    test(name, async (context) => {
      if (this.failed) {
        context.skip("an earlier test failed");
        return;
      }
      try {
        await body();
      } catch (error) {
        this.failed = true;
        await this.screenshot(`failed ${name}`);
        throw error;
      }
    });
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({
      animations: "disabled",
      path: path.join(root, "screenshots", `${name.replace(/\W+/g, "-")}.png`),
    });
  }

  read(name: string): string {
    return readFileSync(path.join(this.folder, name), "utf8");
  }

  write(name: string, text: string, mode?: number): void {
    mkdirSync(path.dirname(path.join(this.folder, name)), { recursive: true });
    writeFileSync(path.join(this.folder, name), text, { mode });
  }

  /** Replaces the workspace's settings. */
  configure(settings: object): void {
    this.write(".vscode/settings.json", JSON.stringify(settings));
  }

  /** The page of the preview panel. */
  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  /** The panel's visible tab. */
  get tab(): Locator {
    return this.panel.locator("section:not([inert])");
  }

  get editor(): Locator {
    return this.page.locator(".editor-group-container .monaco-editor[data-uri]").first();
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast").filter({ hasText: text });
  }

  /** Types into the box at the top, and takes the entry with that label. */
  private async quickly(typed: string, label: string): Promise<void> {
    await this.page.locator(".command-center-center").click();
    await this.page.locator(".quick-input-box input").fill(typed);
    await this.page.locator(".quick-input-list .label-name", { hasText: label }).first().click();
  }

  command(title: string): Promise<void> {
    return this.quickly(`>${title}`, title);
  }

  async open(name: string, folder = ""): Promise<void> {
    await this.command("View: Focus First Editor Group");
    await this.quickly(path.join(this.folder, folder, name), name);
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
  }

  /** Closes the third group, in which the preview shows source objects. */
  async closeSources(): Promise<void> {
    await this.page.locator(".editor-group-container").nth(2).locator(".tab.active").click({ button: "middle" });
    await eventually(async () => assert.equal(await this.page.locator(".editor-group-container").count(), 2));
  }

  /** Waits for a text of a diagram to be in sight. */
  isInDiagram(text: Locator): Promise<void> {
    return eventually(async () => {
      const [box, frame] = [await text.boundingBox(), await this.tab.getByRole("application").boundingBox()];
      assert.ok(
        box && frame && box.y >= frame.y && box.y + box.height <= frame.y + frame.height,
        "it is above or below",
      );
      assert.ok(box.x + box.width > frame.x && box.x < frame.x + frame.width, "it is to one side");
    });
  }

  /** Takes an entry of the list that is open at the top. */
  async pick(label: string | RegExp): Promise<void> {
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().click();
  }

  /** Selects the first occurrence of a text in the editor. */
  async select(text: string): Promise<void> {
    await this.command("View: Focus First Editor Group");
    await this.page.keyboard.press("Control+Home");
    await this.page.keyboard.press("Control+f");
    await this.editor.getByRole("textbox", { name: "Find", exact: true }).fill(text);
    await this.editor.locator(".matchesCount", { hasText: /^1 of/ }).waitFor({ state: "attached" });
    await this.page.keyboard.press("Escape");
  }

  async replace(text: string, replacement: string): Promise<void> {
    await this.select(text);
    await this.page.keyboard.insertText(replacement);
  }

  async save(): Promise<void> {
    await this.page.keyboard.press("Control+s");
    await this.page.locator(".tab.active.dirty").waitFor({ state: "detached" });
  }

  /** Waits for the status bar to count that many errors. */
  async errors(count: number): Promise<void> {
    await this.page.locator('[id="status.problems"]', { hasText: new RegExp(`^\\s*${count}\\s`) }).waitFor();
  }

  lens(title: string | RegExp): Locator {
    return this.editor.locator(".codelens-decoration a", { hasText: title }).filter({ visible: true });
  }

  async cursorLine(line: number): Promise<void> {
    await this.page.locator('[id="status.editor.selection"]', { hasText: `Ln ${line},` }).waitFor();
  }
}
