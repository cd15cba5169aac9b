// Real Chromium, in which every console error, uncaught exception and unexpected dialog fails the test.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { type Browser, type BrowserContextOptions, type Locator, type Page, chromium } from "playwright-core";
import { waitFor } from "../../e2e/support/process.js";

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

/** Only ends a test that hangs, so it is far above what a slow machine needs. */
const TIMEOUT_MS = 90_000;

// A toast goes after a few seconds, which a slow machine could miss, so the page keeps the text of each.
const RECORD_TOASTS = `window.toasts = new Set();
new MutationObserver(() => {
  for (const toast of document.querySelectorAll(".toast")) toasts.add(toast.textContent);
}).observe(document, { childList: true, characterData: true, subtree: true });`;

function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find(existsSync);
  return process.env.INKRAIL_CHROMIUM ?? onPath ?? assert.fail("Install Chromium, or set INKRAIL_CHROMIUM.");
}

export function launchChromium(...args: string[]): Promise<Browser> {
  const loopbackOnly = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";
  return chromium.launch({ executablePath: findChromium(), args: [loopbackOnly, "--disable-gpu", ...args] });
}

/** One browser window, with cookies of its own. */
export class Visitor {
  private readonly errors: string[] = [];
  private readonly expectedErrors: RegExp[] = [];
  private answer?: boolean;

  private constructor(readonly page: Page) {
    page.on("pageerror", (error) => this.errors.push(error.stack ?? error.message));
    page.on("console", (message) => {
      if (message.type() === "error") this.errors.push(`${message.text()} ${message.location().url}`);
    });
    page.on("dialog", async (dialog) => {
      if (this.answer === undefined) this.errors.push(`unexpected ${dialog.type()}: ${dialog.message()}`);
      const { answer } = this;
      this.answer = undefined;
      await (answer ? dialog.accept() : dialog.dismiss());
    });
  }

  static async create(
    browser: Browser,
    baseURL: string,
    options: BrowserContextOptions = {},
  ): Promise<Visitor> {
    // The browser's zone is never the store's, so that a time read in the wrong one shows.
    const where = { baseURL, locale: "en-GB", timezoneId: "America/Los_Angeles" };
    const context = await browser.newContext({ ...DESKTOP, ...where, reducedMotion: "reduce", ...options });
    context.setDefaultTimeout(TIMEOUT_MS);
    await context.addInitScript(RECORD_TOASTS);
    return new Visitor(await context.newPage());
  }

  /** Closes the window, and fails if the console showed an error that the test did not announce. */
  async close(): Promise<void> {
    await this.page.context().close();
    const unexpected = this.errors.filter(
      (error) => !this.expectedErrors.some((expected) => expected.test(error)),
    );
    assert.deepEqual(unexpected, [], "console errors");
  }

  expectError(text: RegExp): void {
    this.expectedErrors.push(text);
  }

  /** Chromium itself logs each refused request. A test that provokes one says which. */
  expectRefusal(status: number, path: string): void {
    this.expectError(new RegExp(`^Failed to load resource: .*status of ${status} .*/api/v1${path}`));
  }

  expectOutage(): void {
    this.expectError(/^Failed to load resource: net::ERR_(CONNECTION|INCOMPLETE_CHUNKED|EMPTY_RESPONSE)/);
  }

  /** How to answer the browser's next confirm(). */
  willAnswer(yes: boolean): void {
    this.answer = yes;
  }

  async open(path: string): Promise<void> {
    await this.page.goto(path);
    await this.settled();
  }

  /** Waits until the page has its heading and nothing on it is loading. */
  async settled(): Promise<void> {
    await this.page.waitForSelector("body:has(h1):not(:has([aria-busy=true]))");
  }

  /** The open dialog if there is one, else the page. */
  private get topLayer(): Locator {
    return this.page.locator("dialog[open]:not(:has(dialog[open])), body:not(:has(dialog[open]))");
  }

  field(label: string): Locator {
    return this.topLayer.getByLabel(label, { exact: true });
  }

  button(name: string | RegExp): Locator {
    return this.topLayer.getByRole("button", { name, exact: true });
  }

  press(name: string | RegExp): Promise<void> {
    return this.button(name).click();
  }

  follow(name: string | RegExp): Promise<void> {
    return this.topLayer.getByRole("link", { name, exact: true }).first().click();
  }

  card(title: string): Locator {
    return this.page.getByRole("region", { name: title, exact: true });
  }

  row(text: string): Locator {
    return this.page.getByRole("row").filter({ hasText: text });
  }

  /** Fills in fields by their labels; a select takes an option's value or text. */
  async fill(values: Record<string, string>): Promise<void> {
    for (const [label, value] of Object.entries(values)) {
      const field = this.field(label);
      const isSelect = await field.evaluate((element) => element.tagName === "SELECT");
      await (isSelect ? field.selectOption(value) : field.fill(value));
    }
  }

  /** Presses a dialog's button, and waits for the dialog to close. */
  async confirm(name: string): Promise<void> {
    await this.press(name);
    await this.page.locator("dialog").waitFor({ state: "detached" });
  }

  async chooseFile(button: string, name: string, content: string | Buffer): Promise<void> {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.press(button)]);
    await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
  }

  /** Waits for a text to be visible. A string must be an element's whole text. */
  async sees(text: string | RegExp, within: Locator | Page = this.page): Promise<void> {
    await within.getByText(text, { exact: true }).filter({ visible: true }).first().waitFor();
  }

  /** Waits until a toast has had this text, at any time since the page loaded. */
  async seesToast(text: string | RegExp): Promise<void> {
    await waitFor(`the toast ${text}`, async () => {
      const toasts = await this.page.evaluate<string[]>("[...toasts]");
      return toasts.some((toast) => (typeof text === "string" ? toast === text : text.test(toast)));
    });
  }

  /** Fails on any finding of axe-core, and on a page that is wider than the window. */
  async assertAccessible(): Promise<void> {
    if (!(await this.page.evaluate("'axe' in window"))) await this.page.evaluate(axe.source);
    const { violations } = await this.page.evaluate<axe.AxeResults>(
      "axe.run({ resultTypes: ['violations'] })",
    );
    const findings = violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
    );
    assert.deepEqual(findings, [], `axe-core on ${this.page.url()}`);
    await this.assertFitsWindow();
  }

  async assertFitsWindow(): Promise<void> {
    const width = await this.page.evaluate(() => document.documentElement.scrollWidth);
    assert.ok(width <= (this.page.viewportSize()?.width ?? 0), `${this.page.url()} is ${width} px wide`);
  }
}
