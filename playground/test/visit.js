// What the tests in Chromium share. With SCREENSHOTS set to a folder, each leaves pictures of its page there.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { openSite } from "./site.js";

/** @typedef {import("playwright-core").Page} Page */

const [LAPTOP, PHONE] = [{ width: 1280, height: 800 }, { width: 375, height: 700 }];
export const { address, browser, close } = await openSite();
after(close);

/** A test with a new visitor, in which no script may throw. @param {string} name @param {(page: Page) => Promise<void>} body */
export function visit(name, body) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: LAPTOP, permissions: ["clipboard-read", "clipboard-write"] });
    context.setDefaultTimeout(Number(process.env.PATIENCE_MS ?? 120_000));
    const page = await context.newPage();
    /** @type {Error[]} */
    const errors = [];
    context.on("weberror", (failure) => errors.push(failure.error()));
    try {
      await page.goto(address);
      await body(page);
      for (const [viewport, colorScheme] of /** @type {const} */ ([[LAPTOP, "light"], [PHONE, "dark"]])) {
        await page.setViewportSize(viewport);
        await page.emulateMedia({ colorScheme });
        const path = join(process.env.SCREENSHOTS ?? "", `${name.replace(/\W+/g, "-")}-${colorScheme}.png`);
        if (!process.env.SCREENSHOTS) continue;
        await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
        // A frame is drawn by another process, a little later, and only once it is in view.
        await page.waitForTimeout(1000);
        await page.screenshot({ path, fullPage: true });
      }
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
      assert.deepEqual(errors, []);
    } finally {
      await context.close();
    }
  });
}

/** @type {(page: Page, name: string) => import("playwright-core").Locator} */
export const editor = (page, name) => page.getByRole("textbox", { name, exact: true });
/** @type {(page: Page, name: string) => Promise<void>} */
export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
/** @type {(page: Page, text: string | RegExp) => Promise<void>} */
export const status = (page, hasText) => page.locator("#status", { hasText }).waitFor();
/** @param {Page} page */
export const entries = (page) => page.locator(".entry pre").allTextContents();

/** @param {Page} page @param {string} name @param {string} text */
export async function write(page, name, text) {
  await editor(page, name).press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

/** @param {Page} page @param {string} query */
export async function ask(page, query) {
  await write(page, "Query", query);
  await page.keyboard.press("Enter");
}

/** Types into an empty editor, key by key. @param {Page} page @param {string} name @param {string} text */
export async function type(page, name, text) {
  await editor(page, name).press("ControlOrMeta+a");
  await page.keyboard.press("Delete");
  await page.keyboard.type(text);
}

/** @param {Page} page @param {string} name */
export const textOf = async (page, name) => (await editor(page, name).locator(".cm-line").allTextContents()).join("\n");

/** The names under Your work. @param {Page} page */
export async function shelf(page) {
  await press(page, "Your work");
  const names = await page.locator("#pieces input").evaluateAll((all) => all.map((it) => /** @type {HTMLInputElement} */ (it).value));
  await page.keyboard.press("Escape");
  return names;
}

/** @param {Page} page @param {string} name */
export async function reopen(page, name) {
  await press(page, "Your work");
  await page.locator("#pieces li", { has: page.locator(`input[value="${name}"]`) }).getByRole("button", { name: "Open" }).click();
}

/** The name and the text of what a button saves. @param {Page} page @param {import("playwright-core").Locator} button */
export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
}
