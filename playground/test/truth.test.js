// What the page says is true of the work as it is now, and can be acted on there.
import assert from "node:assert/strict";
import { ask, editor, entries, press, saved, status, textOf, visit, write } from "./visit.js";

/** @typedef {import("playwright-core").Page} Page */

/** @param {Page} page @param {string} model @param {string} view */
async function draw(page, model, view) {
  await press(page, "MiniZinc");
  await write(page, "Model", model);
  await press(page, "Solve");
  await status(page, /^(Solved|That is all|Optimal)/);
  if (view !== "text") await page.selectOption("#view", view);
}

/** @param {Page} page */
const bars = (page) => page.locator(".track div").evaluateAll((all) => all.map((it) => it.getAttribute("title")));

visit("the status tells of dropped clauses", async (page) => {
  await write(page, "Program", "p(1).\np(2 3).");
  await ask(page, "p(X)");
  await status(page, /^The program has 1 error, so a part of it is missing. 1 answer/);
});

visit("an unsatisfiable model is explained, with links to its lines", async (page) => {
  await press(page, "MiniZinc");
  await write(page, "Model", "var 1..9: x;\nvar 1..9: y;\nconstraint x > y;\nconstraint x != 5;\nconstraint y > x;");
  await press(page, "Solve");
  await press(page, "Explain why");
  await page.locator(".explanation").waitFor();
  assert.deepEqual(await page.locator(".explanation .link").allTextContents(), ["model.mzn:3", "model.mzn:5"]);
  assert.deepEqual(await page.locator(".cm-lintRange-warning").allTextContents(), ["constraint x > y;", "constraint y > x;"]);
  await press(page, "Find the fewest to drop");
  await page.locator(".explanation", { hasText: "There is a solution without" }).waitFor();
  const name = await page.locator(".explanation .link").innerText();
  await press(page, name);
  await page.keyboard.type("% ");
  assert.match((await textOf(page, "Model")).split("\n")[Number(name.at(-1)) - 1], /^% constraint/);
  await page.getByRole("button", { name: "Run again" }).waitFor();
});

visit("a Gantt chart checks its guess, or asks", async (page) => {
  const starts = "array[1..2] of var 0..9: start; constraint start = [0, 3];\narray[1..2] of int: machine = [1, 1];\n";
  await draw(page, `${starts}array[1..2] of var 0..9: end_time; constraint end_time = [3, 5];`, "gantt");
  assert.deepEqual(await bars(page), ["[1] from 0 to 3", "[2] from 3 to 5"]);
  await draw(page, `${starts}array[1..2] of int: d = [7, 8]; array[1..2] of int: w = [2, 2];`, "gantt");
  await page.getByText("Which array has the durations").waitFor();
  await page.selectOption("#durations", "w");
  assert.deepEqual(await bars(page), ["[1] from 0 to 2", "[2] from 3 to 5"]);
  await draw(page, `${starts}array[1..2] of int: p = [3, 1]; array[1..2] of int: w = [2, 2];`, "gantt");
  assert.deepEqual(await bars(page), ["[1] from 0 to 3", "[2] from 3 to 4"]);
  const optional = "enum Job = {Cut, Sew, Dye}; array[Job] of var opt 0..9: start; constraint start = [0, <>, 2];";
  await draw(page, `${optional} array[Job] of int: duration = [2, 2, 1];`, "gantt");
  assert.deepEqual(await bars(page), ["[Cut] from 0 to 2", "[Dye] from 2 to 3"]);
});

visit("a tree is saved whole, and shows a node's clause in the window", async (page) => {
  const long = "a_name_that_goes_on".repeat(4);
  await write(page, "Program", `p(X) :- between(1, 80, X), q(${long}, X).\nq(_, 80).`);
  await write(page, "Query", "p(X)");
  await press(page, "Tree");
  const frame = page.frameLocator("iframe");
  await frame.getByRole("button", { name: "X = 80" }).click();
  const clause = await frame.locator("#source mark").boundingBox();
  assert.ok(clause && clause.y + clause.height <= 800, JSON.stringify(clause));
  await frame.getByRole("button", { name: "Back" }).click();
  await frame.getByRole("button", { name: "Fold" }).click();
  const nodes = Number(/nodes: (\d+)/.exec(await frame.locator("#summary").innerText())?.[1]);
  assert.ok((await frame.locator("g[data-node]").count()) < nodes);
  const [, picture] = await saved(page, frame.getByRole("button", { name: "Save SVG" }));
  assert.deepEqual([picture.split("data-node").length - 1, picture.includes(`q(${long}, 80)`)], [nodes, true]);
});

visit("a link, a tree and further answers say when they are stale", async (page) => {
  await write(page, "Program", "p(1). p(2).");
  await ask(page, "p(X)");
  await status(page, "1 answer so far");
  await press(page, "Share");
  await page.getByLabel("Link").waitFor();
  await write(page, "Program", "p(3).");
  await page.getByText("The link does not have your latest change").waitFor();
  await page.getByText("These answers, and the next ones, are for your work as it was").waitFor();
  await press(page, "Tree");
  await page.frameLocator("iframe").getByRole("button", { name: "X = 3" }).waitFor();
  assert.equal(await page.isVisible("#stale"), false);
  await write(page, "Program", "p(4).");
  await press(page, "Run again");
  await page.frameLocator("iframe").getByRole("button", { name: "X = 4" }).waitFor();
  await write(page, "Query", "p(Y)");
  await page.locator("#stale").waitFor();
});

visit("facts in the Data tab add to the program's", async (page) => {
  await write(page, "Program", "'it\\'s'(1).\nother.");
  await press(page, "Data");
  await write(page, "Data", "'it\\'s'(2).");
  await ask(page, "findall(X, 'it\\'s'(X), All)");
  await status(page, /^1 answer/);
  assert.deepEqual([await entries(page), await page.locator(".problem").count()], [["All = [2, 1]"], 0]);
});

visit("a pasted model does not meet the example's data", async (page) => {
  await draw(page, "int: n = 3; var n..n: x;", "text");
  assert.deepEqual(await entries(page), ["x = 3;"]);
  await press(page, "Put it back");
  await press(page, "Data");
  assert.equal(await textOf(page, "Data"), "n = 8;\n");
});

visit("left recursion is named, and output comes without a newline", async (page) => {
  await write(page, "Program", "edge(a, b).\npath(X, Y) :- path(X, Z), edge(Z, Y).\npath(X, Y) :- edge(X, Y).");
  await ask(page, "path(a, Y)");
  assert.match(await page.locator(".problem").innerText(), /stack limit.*path\/2 probably recurses.*Go to line 2/s);
  await ask(page, "write(started), repeat, fail");
  await page.locator(".printed", { hasText: "started" }).waitFor();
  await press(page, "Stop");
});

visit("advice names the page's own controls", async (page) => {
  /** @param {string} hasText */
  const advised = (hasText) => page.locator(".problem", { hasText }).waitFor();
  await write(page, "Program", "loop :- loop.\nmax(X, Y, X) :- X >= Y, !.\nmax(_, Y, Y).");
  await ask(page, "domain([_], 1, 2)");
  await advised("start the program with :- expects_dialect(sicstus)");
  await write(page, "Query", "loop");
  await press(page, "Tree");
  await page.frameLocator("iframe").getByText("raise Depth, under Tree options").waitFor();
  await page.getByText("Tree options").first().click();
  await page.selectOption("#search", "breadth");
  await write(page, "Query", "max(2, 1, M)");
  await press(page, "Tree");
  await advised("there is one in max/3");
  await press(page, "Search depth first, from the left");
  await page.frameLocator("iframe").getByRole("button", { name: "M = 2" }).waitFor();
  await press(page, "MiniZinc");
  await write(page, "Model", 'include "mine.mzn";');
  await press(page, "Solve");
  await advised("add that file with Open files");
  await write(page, "Model", "int: size; var 1..size: x;");
  await press(page, "Solve");
  await advised("give the values in the Data tab");
});

visit("errors in a goal and in a formula are underlined", async (page) => {
  const underlined = (/** @type {string} */ hasText) => page.locator(".cm-lintRange-error:visible", { hasText }).waitFor();
  await write(page, "Query", "parent(X, Y)");
  await press(page, "vs …");
  await page.keyboard.insertText("parnet(X, Y)");
  await underlined("parnet");
  await press(page, "Run");
  await page.getByRole("button", { name: "Compare the two goals" }).waitFor();
  await press(page, "Logic");
  await editor(page, "Formula").fill("p & q -> )");
  await press(page, "Run");
  await underlined(")");
  assert.match(await page.innerText("#notation"), /if and only if\s+p <-> q/);
});

visit("pictures have the model's names, fit, and take three dimensions", async (page) => {
  await draw(page, "array[1..40, 1..40] of var 0..0: x;", "grid");
  const overflow = await page.locator("#figure").evaluate((it) => it.scrollWidth - it.clientWidth);
  assert.equal(overflow, 0);
  const model = `enum Day = {Mon, Tue}; set of int: P = 1..2; array[P] of string: name = ["Ann", "Bo"];
    array[Day, P, 0..1] of var opt 1..1: x; constraint x[Mon, 1, 0] = <>;
    output [concat(i in 1..40)("column ") ++ "\\nend"];`;
  await draw(page, model, "grid");
  assert.deepEqual(await page.locator(".grid th").allTextContents(), ["", "0", "1", "Mon, Ann", "Mon, Bo", "Tue, Ann", "Tue, Bo"]);
  assert.ok(await page.locator(".solution").evaluate((it) => it.scrollWidth > it.clientWidth));
});

visit("the download shows its progress", async (page) => {
  const held = new Promise((resolve) => page.route("**/*.wasm", resolve));
  await page.reload();
  await page.getByRole("progressbar").waitFor();
  await (await held).continue();
  await page.getByRole("progressbar").waitFor({ state: "hidden" });
  assert.equal(await page.locator("progress").evaluate((it) => /** @type {HTMLProgressElement} */ (it).position), 1);
});
