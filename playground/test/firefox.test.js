// The main path in Firefox as it is shipped, which Playwright cannot drive.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch } from "puppeteer-core";
import { findProgram, serve } from "./site.js";

const executablePath = process.env.FIREFOX ?? findProgram(["firefox-esr", "firefox"]);
const browser = await launch({ browser: "firefox", executablePath, defaultViewport: { width: 1280, height: 800 }, timeout: 120_000 });
after(() => browser.close());
const { address, close } = await serve();
after(close);

test("run, be warned, solve, draw, reload and share, in Firefox", async () => {
  const page = await browser.newPage();
  page.setDefaultTimeout(Number(process.env.PATIENCE_MS ?? 120_000));
  /** @type {unknown[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  /** @type {(selector: string, text: string) => Promise<unknown>} */
  const shows = (selector, text) =>
    page.waitForFunction((selector, text) => [...document.querySelectorAll(selector)].map((it) => it.textContent).join().includes(text), {}, selector, text);
  await page.goto(address);
  await page.click("#run");
  await shows(".entry pre", "Child = dora");
  await page.click("#tree");
  await shows("#status", "Done");
  await page.select("#examples", await page.$eval("#examples optgroup option:nth-child(2)", (it) => it.value));
  await page.type("[aria-label=Model]", "array[1..2, 1..2] of var 1..size: x; solve maximize sum(x);");
  await shows(".cm-lintRange-error", "size");
  await page.keyboard.type(" int: size = 3;");
  await page.click("#run");
  await shows("#status", "best 12, bound 12");
  await page.select("#view", "grid");
  await page.reload();
  await shows("#status", "Kept from a run");
  await shows(".grid td", "3,3,3,3");
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/firefox.png` });
  await page.click("#share");
  const link = await (await page.waitForSelector("input#link"))?.evaluate((it) => it.value);
  const stranger = await (await browser.createBrowserContext()).newPage();
  await stranger.goto(link ?? "");
  await stranger.waitForFunction(() => document.body.innerText.includes("solve maximize sum(x)"));
  assert.deepEqual(errors, []);
});
