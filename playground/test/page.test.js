// Running programs and models on the built site.
import assert from "node:assert/strict";
import { ask, editor, entries, press, reopen, status, visit, write } from "./visit.js";

visit("two answers, by the keyboard alone", async (page) => {
  await editor(page, "Program").press("ControlOrMeta+a");
  await page.keyboard.type("likes(ann, tea).\nlikes(bo, 'hot milk').\nlikes(cy, tea).");
  await page.keyboard.press("Tab");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("likes(Who, What)\n");
  await status(page, "1 answer so far");
  for (let tabs = 0; tabs < 8; tabs++) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await status(page, "2 answers so far");
  assert.deepEqual(await entries(page), ["Who = ann,\nWhat = tea", "Who = bo,\nWhat = 'hot milk'"]);
  assert.ok((await page.locator("#editors .literal").allTextContents()).includes("'hot milk'"));
});

visit("a model with data, as a grid", async (page) => {
  await page.selectOption("#examples", "An empty model");
  assert.equal(await page.locator("#tabs .filled").count(), 0);
  await write(page, "Model", "int: n;\narray[1..2, 1..2] of var 1..n: x;\nsolve maximize sum(x) - 2 * x[1, 2];");
  await press(page, "Data");
  await write(page, "Data", '{"n": 7}');
  await press(page, "Solve");
  await status(page, /^Optimal.*best 20, bound 20/);
  assert.equal(await page.locator("#tabs .filled").count(), 1);
  await page.selectOption("#view", "grid");
  assert.deepEqual(await page.locator(".grid td").allTextContents(), ["7", "1", "7", "7"]);
});

visit("a schedule, as a Gantt chart", async (page) => {
  await page.selectOption("#examples", "Job shop");
  await press(page, "Solve");
  await status(page, /best \d+, bound \d+/);
  await page.locator(".gantt").waitFor();
  assert.deepEqual([await page.locator(".track").count(), await page.locator(".track div").count()], [10, 100]);
  assert.match((await page.locator(".track div").first().getAttribute("title")) ?? "", /^\[\d+, \d+\] from \d+ to \d+$/);
  await page.keyboard.press("Escape");
});

visit("routes, as a tour", async (page) => {
  await page.selectOption("#examples", "Deliveries");
  await press(page, "Solve");
  await page.locator(".tour").waitFor();
  await page.keyboard.press("Escape");
  const chosen = ["array", "meaning", "across", "up"].map((id) => page.inputValue(`#${id}`));
  assert.deepEqual(await Promise.all(chosen), ["previous", "each place's neighbour", "east", "north"]);
  assert.deepEqual([await page.locator(".tour line").count(), await page.locator(".tour circle").count()], [86, 86]);
});

visit("a board", async (page) => {
  await page.selectOption("#examples", "Queens");
  await press(page, "Run");
  await page.locator(".board").waitFor();
  assert.equal(await page.locator(".board td", { hasText: "♛" }).count(), 8);
  await press(page, "Next 100 answers");
  await status(page, "92 answers, and no more");
  await page.waitForFunction(() => (document.querySelector(".entry:last-child")?.getBoundingClientRect().top ?? 0) < innerHeight);
});

visit("a tree", async (page) => {
  await page.selectOption("#examples", "A search tree");
  await press(page, "Tree");
  await page.frameLocator("iframe").getByRole("button", { name: "P = clara" }).waitFor();
  assert.equal(await page.frameLocator("iframe").locator("g[data-node]").count(), 4);
  const frame = page.frames()[1];
  await frame.waitForFunction(() => (document.querySelector("g[data-node]")?.getBoundingClientRect().width ?? 0) > 100);
});

visit("a comparison", async (page) => {
  await page.selectOption("#examples", "Two versions");
  await press(page, "Compare");
  await page.frameLocator("iframe").getByText("they have the same answers").waitFor();
  await page.selectOption("#examples", "What each way costs");
  await press(page, "Compare");
  assert.match(await page.frameLocator("iframe").locator("tr", { hasText: "backtracking" }).innerText(), /6\s+798\s+660/);
  await page.getByText("Compare options").click();
  await page.fill("#strategies", "forward-checking:first-fail");
  await press(page, "Compare");
  await page.frameLocator("iframe").locator("tr", { hasText: "forward-checking:first-fail" }).waitFor();
});

visit("a second version, on the same data", async (page) => {
  await write(page, "Program", "small(X) :- item(X), X < 3.");
  await press(page, "Data");
  await write(page, "Data", "item(1). item(2). item(3).");
  await press(page, "Second version");
  await write(page, "Second version", "small(X) :- item(X), X =< 3.");
  await write(page, "Query", "small(X)");
  await press(page, "Compare");
  await page.frameLocator("iframe").getByText("second.pl has the answer X = 3").waitFor();
});

visit("logic", async (page) => {
  await page.selectOption("#examples", "Unification");
  await press(page, "Run");
  assert.match(await page.locator(".report").innerText(), /Y ?[/=] ?a/);
  await page.selectOption("#examples", "A proof");
  await press(page, "Run");
  assert.match(await page.locator(".report").innerText(), /premise/);
  await page.selectOption("#examples", "Truth in an interpretation");
  await press(page, "Run");
  assert.match(await page.locator(".report").innerText(), /is true there/);
});

visit("stop and run again", async (page) => {
  await ask(page, "repeat, writeln(again), fail");
  await page.getByText("too much output").waitFor();
  await press(page, "Stop");
  await status(page, "Stopped");
  await ask(page, "repeat, fail");
  await status(page, "Running");
  await page.keyboard.press("Escape");
  await status(page, "Stopped");
  await ask(page, "X is 6 * 7");
  await status(page, "no more");
  assert.deepEqual(await entries(page), ["X = 42"]);
});

visit("runaway recursion, no more memory, and the next run", async (page) => {
  await write(page, "Program", "loop(N) :- M is N + 1, loop(M), writeln(M).");
  await ask(page, "loop(0)");
  assert.match(await page.locator(".problem").innerText(), /stack limit.*loop\/1/s);
  await ask(page, "set_prolog_flag(stack_limit, 4000000000), functor(_, f, 400000000)");
  await page.locator(".problem", { hasText: "out of memory" }).waitFor();
  await press(page, "MiniZinc");
  await write(page, "Model", "int: n = 8;\nfunction int: f(int: k) = if k = 0 then 0 else 1 + f(k - 1) endif;\nvar f(-n)..0: x;");
  await press(page, "Solve");
  assert.match(await page.locator(".problem").innerText(), /recursion is too deep/);
  await write(page, "Model", "int: n = 8;\nvar n..n: x;");
  await press(page, "Solve");
  await status(page, /^(Solved|That is all)/);
  assert.deepEqual(await entries(page), ["x = 8;"]);
});

visit("errors are underlined", async (page) => {
  const underlined = () => page.locator(".cm-lintRange-error:visible").allTextContents();
  await press(page, "MiniZinc");
  await write(page, "Model", "int: n = 8;\nvar 1..n: x;\nconstraint /* 🌳 */ x > limit;");
  await press(page, "Solve");
  await status(page, "error");
  assert.deepEqual(await underlined(), ["limit"]);
  await press(page, "Prolog");
  await write(page, "Program", "good(1).\nbad(X) :-\n    good(X) oops(X).\ngood(2).");
  await ask(page, "good(X) here");
  await status(page, "error");
  assert.deepEqual(await underlined(), ["oops", "here"]);
  await press(page, "Go to line 3");
});

visit("a share link, which does not run unasked", async (page) => {
  const markup = "<img src=x onerror=document.body.remove()></script>";
  await write(page, "Program", `:- writeln(loaded).\nsays('${markup} é🌳').`);
  await write(page, "Query", "says(X)");
  await press(page, "Share");
  const link = await page.getByLabel("Link").inputValue();
  await write(page, "Program", "mine(1).");
  await page.reload();
  assert.equal(await editor(page, "Program").innerText(), "mine(1).");

  await page.goto("about:blank");
  await page.goto(link);
  await status(page, "has not been run");
  await page.waitForTimeout(1000);
  assert.equal(await page.locator("#log").innerText(), "");
  await press(page, "Tree");
  await page.frameLocator("iframe").getByRole("button", { name: markup }).waitFor();
  await reopen(page, "mine(1).");
  assert.equal(await editor(page, "Program").innerText(), "mine(1).");
  await page.goto(link.slice(0, -9));
  await page.getByText("This link is damaged").waitFor();
  await page.goto(link);
  await status(page, "has not been run");
  await press(page, "Run");
  await status(page, "no more");
  assert.deepEqual([await entries(page), await page.locator("img[src=x]").count()], [[`X = '${markup} é🌳'`], 0]);
});
