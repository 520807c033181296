// The editor: what it adds to what is typed, and what it knows of the text.
import assert from "node:assert/strict";
import { ask, editor, press, status, textOf, type, visit, write } from "./visit.js";

visit("what is typed is what stands there", async (page) => {
  const program = "% Ann's \"list\" (of 'things\nitems([\nfirst,\nmem\n]).\n/* it's ( */ other('a').";
  await type(page, "Program", program);
  assert.equal(await textOf(page, "Program"), program);
  await press(page, "MiniZinc");
  const model = "constraint all_different([\nx, y\n]); % Bo's";
  await type(page, "Model", model);
  assert.equal(await textOf(page, "Model"), model);
});

visit("Esc in the Find box only closes that", async (page) => {
  await ask(page, "repeat, fail");
  await status(page, "Running");
  await editor(page, "Program").press("ControlOrMeta+f");
  await page.getByPlaceholder("Find").press("Escape");
  assert.deepEqual([await page.locator(".cm-search").count(), await page.innerText("#status")], [0, "Running…"]);
  await page.keyboard.press("Escape");
  await status(page, "Stopped");
});

visit("a model's faults, hover and completion come without a run", async (page) => {
  await press(page, "MiniZinc");
  await write(page, "Model", 'include "globals.mzn";\nint: size; % How many there are.\nvar 1..size: x;\nconstraint /* 🌳 */ x > low && x < high;\n');
  await page.locator(".cm-lintRange-error").first().waitFor();
  assert.deepEqual(await page.locator(".cm-lintRange-error").allTextContents(), ["low", "&&", "high"]);
  await page.keyboard.type("constraint all_diffe");
  await page.getByRole("option", { name: "all_different", exact: true }).waitFor();
  await page.waitForTimeout(200);
  await page.keyboard.press("ArrowDown");
  await page.locator(".meaning", { hasText: "No two items are equal" }).waitFor();
  await page.keyboard.press("Enter");
  assert.match(await textOf(page, "Model"), /constraint all_different$/);
  await page.locator(".cm-line", { hasText: "var 1..size" }).hover({ position: { x: 80, y: 8 } });
  await page.locator(".meaning", { hasText: "int: sizeHow many there are." }).waitFor();
});

visit("so do a program's", async (page) => {
  await write(page, "Program", "% Who is whose child.\nparent(ann, bo).\nchild(X, Y) :- parent(Y, Z), parent(X).");
  await page.locator(".cm-lintRange-warning").first().waitFor();
  assert.deepEqual(await page.locator(".cm-lintRange").allTextContents(), ["Z", "parent"]);
  await type(page, "Query", "chil");
  await page.getByRole("option", { name: "child/2" }).waitFor();
  await page.keyboard.press("Escape");
  await page.locator("#editors .callee:visible").nth(2).hover();
  await page.locator(".meaning", { hasText: "Who is whose child." }).waitFor();
});
