// What a user does and sees in one VS Code window.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { FrameLocator, Locator, Page } from "playwright-core";

const PATIENCE_MILLISECONDS = 40_000;
const KEY_MILLISECONDS = 100;
/** VS Code shows no fourth toast within 800 ms, and a command with a progress bar has two. */
const TOAST_LIMIT_MILLISECONDS = 900;
/** For clicks in a webview, which polls for focus. Noticed after the click, it would take the focus back. */
export const SLOWLY = { delay: 700 };

/** Repeats a check until it stops throwing. */
export async function eventually(check: () => unknown): Promise<void> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  for (;;) {
    try {
      await check();
      return;
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await sleep(100);
    }
  }
}

export class Workbench {
  readonly page: Page;
  readonly folder: string;
  /** The editor in the first column. */
  readonly editor: Locator;
  readonly squiggles: Locator;
  readonly preview: FrameLocator;

  constructor(page: Page, folder: string) {
    this.page = page;
    this.folder = folder;
    this.editor = page.locator(".editor-group-container").first();
    this.squiggles = this.editor.locator(".squiggly-error, .squiggly-warning");
    this.preview = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Keeps a screenshot if the work fails. */
  async watched(name: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      await this.page.screenshot({ path: `build/failed-${name.replace(/\W+/g, "-")}.png` });
      throw error;
    }
  }

  async open(name: string): Promise<void> {
    await this.page.getByRole("treeitem", { name }).dblclick();
    await this.editor.locator(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
  }

  /** By its path. In a workspace of several folders, the explorer may start with those folded. */
  async openByPath(path: string): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(join(this.folder, path), { timeout: 3000 });
      await this.page.locator(".quick-input-list .label-name", { hasText: basename(path) }).click({ timeout: 3000 });
      await this.editor.locator(`.monaco-editor.focused[data-uri$="/${path}"]`).waitFor({ timeout: 5000 });
    });
  }

  async run(command: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${command}`);
    const whole = new RegExp(`^${command.replace(/[^\w ]/g, "\\$&")}$`);
    await this.page.locator(".quick-input-list .label-name").filter({ hasText: whole }).first().click();
  }

  async answer(title: string, text: string): Promise<void> {
    await this.page.locator(".quick-input-title", { hasText: title }).waitFor();
    await this.page.locator(".quick-input-box input").fill(text);
    await this.page.keyboard.press("Enter");
  }

  /** Line and column count from 1. */
  async goTo(line: number, column: number): Promise<void> {
    await this.page.keyboard.press("Control+G");
    await this.page.locator(".quick-input-box input").fill(`:${line}:${column}`);
    await this.page.locator(".quick-input-list", { hasText: `line ${line}` }).waitFor();
    await this.page.keyboard.press("Enter");
    await this.cursorIsAt(line, column);
  }

  async cursorIsAt(line: number, column: number): Promise<void> {
    await this.page.locator(".statusbar").getByText(`Ln ${line}, Col ${column}`, { exact: true }).waitFor();
  }

  async openQuickFixes(first: string): Promise<void> {
    await eventually(async () => {
      // VS Code drops the key if it is just then asking for the light bulb's actions.
      await this.page.keyboard.press("Control+Period");
      await this.page.locator(".action-widget .focused", { hasText: first }).waitFor({ timeout: 3000 });
    });
  }

  async openView(name: string): Promise<void> {
    await this.preview.getByRole("tab", { name, exact: true }).click();
    await this.preview.locator(`main[aria-busy="false"][aria-label="${name}"]`).waitFor();
  }

  async notifies(text: RegExp): Promise<void> {
    await this.page.locator(".notification-toast", { hasText: text }).first().waitFor();
    await sleep(TOAST_LIMIT_MILLISECONDS);
  }

  async append(text: string): Promise<void> {
    await this.page.keyboard.press("Control+End");
    await this.page.keyboard.insertText(text);
  }

  /** Key by key, as a person does. */
  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text, { delay: KEY_MILLISECONDS });
  }

  async savesAs(name: string, text: string): Promise<void> {
    await this.page.keyboard.press("Control+S");
    await this.editor.locator(".tab.active:not(.dirty)").waitFor();
    assert.equal(readFileSync(join(this.folder, name), "utf8"), text);
  }

  /** Puts the cursor on the file's first problem, once that is this one. */
  async goToProblem(text: RegExp): Promise<void> {
    await eventually(async () => {
      for (const key of ["Escape", "Control+End", "F8"]) {
        await this.page.keyboard.press(key);
      }
      await this.page.locator(".marker-widget", { hasText: text }).waitFor({ timeout: 1500 });
    });
    await this.page.keyboard.press("Escape");
  }

  async shows(text: RegExp, column = 0): Promise<void> {
    const lines = this.page.locator(".editor-group-container").nth(column).locator(".view-line");
    await eventually(async () => {
      // Lines are placed by their style, in any order.
      const placed = await lines.evaluateAll((all: HTMLElement[]) =>
        all.sort((a, b) => a.offsetTop - b.offsetTop).map((line) => line.textContent),
      );
      assert.match(placed.join("\n").replaceAll("\u00a0", " "), text);
    });
  }

  async hasSquiggles(count: number): Promise<void> {
    await eventually(async () => assert.equal(await this.squiggles.count(), count));
  }

  /** Language status items are hidden in a pop-up, but the label for screen readers lists them. */
  async statusIs(text: RegExp): Promise<void> {
    const entry = this.page.locator('[id="status.languageStatus"] a');
    await eventually(async () => assert.match((await entry.getAttribute("aria-label")) ?? "", text));
  }
}
