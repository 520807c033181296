// Nothing that was typed or found is lost, and files come in and go out.
import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { address, ask, editor, entries, press, reopen, saved, shelf, status, textOf, visit, write } from "./visit.js";

/** @typedef {import("playwright-core").Page} Page */

const MODEL = "% Mine\nvar 1..3: x;";

/** @param {Page} page */
async function anotherTab(page) {
  const other = await page.context().newPage();
  await other.goto(address);
  return other;
}

/** @param {Page} page @param {Record<string, string>} files */
async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.locator("#editors .cm-content:visible").dispatchEvent("drop", { dataTransfer });
}

visit("a second tab takes nothing from the first", async (page) => {
  const other = await anotherTab(page);
  await press(page, "MiniZinc");
  await write(page, "Model", MODEL);
  await press(other, "Logic");
  await page.reload();
  assert.equal(await textOf(page, "Model"), MODEL);
  assert.deepEqual(await shelf(other), ["Mine"]);
});

visit("two tabs that change one piece of work each keep theirs", async (page) => {
  await write(page, "Program", "start.");
  const other = await anotherTab(page);
  assert.equal(await textOf(other, "Program"), "start.");
  await write(other, "Program", "second.");
  await write(page, "Program", "first.");
  await Promise.all([page.reload(), other.reload()]);
  assert.deepEqual([await textOf(page, "Program"), await textOf(other, "Program")], ["first.", "second."]);
  assert.deepEqual(await shelf(page), ["first.", "second."]);
});

visit("edited examples push nothing out, and work has names and dates", async (page) => {
  await press(page, "MiniZinc");
  await write(page, "Model", MODEL);
  for (let count = 0; count < 12; count++) {
    await page.selectOption("#examples", count % 2 ? "Knapsack" : "Sudoku");
    await editor(page, "Model").press("ControlOrMeta+End");
    await page.keyboard.insertText(`% ${count}`);
  }
  await page.reload();
  const names = await shelf(page);
  assert.deepEqual([names.length, names[0], names[12]], [13, "Knapsack, your copy", "Mine"]);
  await press(page, "Your work");
  assert.match(await page.locator("#pieces li").last().innerText(), new RegExp(`MiniZinc · .*${new Date().getFullYear()}`));
  await page.locator("#pieces input").last().fill("Homework");
  page.once("dialog", (dialog) => dialog.accept());
  await page.getByRole("button", { name: "Delete" }).nth(1).click();
  assert.equal(await page.locator("#pieces li").count(), 12);
  await page.keyboard.press("Escape");
  await reopen(page, "Homework");
  assert.equal(await textOf(page, "Model"), MODEL);
  await press(page, "Your work");
});

visit("work that is pasted over is kept", async (page) => {
  await write(page, "Program", `% Monday\n${"fact(1).\n".repeat(20)}`);
  await write(page, "Program", "% Tuesday");
  assert.deepEqual(await shelf(page), ["Tuesday", "Monday"]);
});

visit("a stopped run's best solution stays", async (page) => {
  await page.selectOption("#examples", "Deliveries");
  await press(page, "Solve");
  await page.locator(".tour").waitFor();
  await press(page, "Stop");
  const best = (await entries(page)).at(-1);
  await press(page, "Prolog");
  await ask(page, "X = 1");
  await status(page, "no more");
  await press(page, "MiniZinc");
  assert.equal((await entries(page)).at(-1), best);
  await page.selectOption("#examples", "Sudoku");
  await page.reload();
  await reopen(page, "Deliveries, your copy");
  await status(page, /^Kept from a run of .*Stopped/);
  assert.deepEqual(await entries(page), [best]);
  await page.locator(".tour").waitFor();
});

visit("stored work and links of version 1", async (page) => {
  const texts = { "program.pl": "old(1).", query: "old(X)", "model.mzn": MODEL, "data.dzn": "", formula: "p | q" };
  await page.evaluate((texts) => {
    for (const storage of [localStorage, sessionStorage]) storage.clear();
    localStorage["hornbeam-1-work"] = JSON.stringify({ language: "minizinc", texts, settings: { all: "true" } });
    localStorage["hornbeam-1-earlier"] = JSON.stringify([{ language: "prolog", texts: { "program.pl": "older." }, settings: {} }]);
  }, texts);
  await page.reload();
  assert.deepEqual([await textOf(page, "Model"), await page.isChecked("#all")], [MODEL, true]);
  await page.reload();
  assert.deepEqual((await shelf(page)).sort(), ["Mine", "old(1).", "older.", "p | q"]);
  const query = "use_module(library(minizinc)), minizinc('model.mzn', [], [y = Y])";
  const work = { language: "prolog", texts: { query, "model.mzn": "var 7..7: y;" }, settings: {} };
  await page.goto(`${address}#1=${deflateSync(JSON.stringify(work)).toString("base64url")}`);
  await status(page, "came from a link");
  await press(page, "Run");
  await status(page, "1 answer");
  assert.deepEqual(await entries(page), ["Y = 7"]);
});

visit("a full storage is no secret", async (page) => {
  await page.evaluate(() => (Storage.prototype.setItem = () => { throw new Error("full"); }));
  await write(page, "Program", "mine.");
  await page.getByText("does not let the page keep your work").waitFor();
  await page.selectOption("#examples", "Queens");
  await reopen(page, "mine.");
  assert.equal(await textOf(page, "Program"), "mine.");
});

visit("files are dropped, opened and saved", async (page) => {
  const model = 'include "rules.mzn";\nint: n;\nvar 1..n: x;\nconstraint big(x);\nsolve satisfy;';
  await drop(page, { "rules.mzn": "predicate big(var int: a) = a > 3;", "week.dzn": "n = 4;", "plan.mzn": model, "logo.png": "\0" });
  await page.getByText("logo.png is not a text file").waitFor();
  assert.deepEqual(await page.locator("[data-tab]").allTextContents(), ["Model", "Data", "Second version", "rules.mzn"]);
  await press(page, "Solve");
  await status(page, /^(Solved|That is all)/);
  assert.deepEqual(await saved(page, page.locator("#save")), ["plan.mzn", model]);
  assert.deepEqual(await saved(page, page.locator("#keep")), ["results.txt", "x = 4;\n----------\n"]);
  await press(page, "Copy");
  await page.getByText("Copied").waitFor();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), "x = 4;\n----------\n");

  await drop(page, { "month.dzn": "n = 30;" });
  await status(page, "The files are open");
  assert.deepEqual([await textOf(page, "Data"), await shelf(page)], ["n = 30;", ["plan.mzn", "plan.mzn"]]);

  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Open files")]);
  const files = { "kin.pl": Buffer.from("kin(caf\xe9) :- true.\r\n", "latin1"), "main.pl": Buffer.from(":- ensure_loaded(kin).") };
  await chooser.setFiles(Object.entries(files).map(([name, buffer]) => ({ name, buffer, mimeType: "text/plain" })));
  await ask(page, "kin(X)");
  await status(page, /^1 answer, and no more/);
  assert.deepEqual([await entries(page), await textOf(page, "Program")], [["X = café"], ":- ensure_loaded(kin)."]);
});
