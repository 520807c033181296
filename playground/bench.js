// The processor time for 12 queens, in the built site and in a native binary, on Linux:
// `node bench.js PATH/TO/hornbeam`.
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { openSite } from "./test/site.js";

const ROUNDS = 7;
const COUNT = "aggregate_all(count, queens(12, _), N)";
/** @param {string} name */
const model = (name) => fileURLToPath(new URL(`../models/${name}`, import.meta.url));
/** @param {number[]} times */
const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];
/** @param {number[]} times */
const sum = (times) => times.reduce((a, b) => a + b, 0);

/** @type {Record<string, { flags: string[], prepare(page: import("playwright-core").Page): Promise<void> }>} */
const cases = {
  Prolog: {
    flags: ["run", model("queens.pl"), "--query", COUNT],
    async prepare(page) {
      await page.selectOption("#examples", "Queens");
      await page.getByRole("textbox", { name: "Query" }).fill(COUNT);
    },
  },
  MiniZinc: {
    flags: ["solve", model("queens.mzn"), "-D", "n=12", "-a"],
    async prepare(page) {
      await page.click("#minizinc");
      await page.getByRole("button", { name: "Data" }).click();
      await page.getByRole("textbox", { name: "Data" }).fill("n = 12;");
      await page.check("#all");
    },
  },
};

/** The seconds that a command takes. @param {string[]} command */
function timeCommand(command) {
  const script = 'TIMEFORMAT="%U %S"; time "$@" >/dev/null';
  const { status, stderr } = spawnSync("bash", ["-c", script, "bash", ...command], { encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  return sum(stderr.split(" ").map(Number));
}

/**
 * The seconds that a run takes: in its worker, and in all of the page's threads, which also optimise the module in
 * the background and draw the results.
 * @param {import("playwright-core").Page} page
 * @param {import("playwright-core").CDPSession} session
 */
async function timeRun(page, session) {
  const spent = async () => {
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    const pages = processInfo.filter(({ type }) => type === "renderer");
    const threads = pages.flatMap(({ id }) => readdirSync(`/proc/${id}/task`).map((thread) => `/proc/${id}/task/${thread}`));
    const workers = threads.filter((thread) => readFileSync(`${thread}/comm`, "utf8").startsWith("DedicatedWorker"));
    const worker = sum(workers.map((thread) => parseInt(readFileSync(`${thread}/schedstat`, "utf8")) / 1e9));
    return { worker, all: sum(pages.map(({ cpuTime }) => cpuTime)) };
  };
  const before = await spent();
  await page.evaluate(() => {
    document.getElementById("run")?.click();
    return new Promise((resolve) => {
      const check = () => document.body.dataset.state !== "busy" && resolve(undefined);
      new MutationObserver(check).observe(document.body, { attributes: true });
    });
  });
  const after = await spent();
  if (!/14,?200/.test(await page.innerText("#results"))) throw new Error("the count is wrong");
  return { worker: after.worker - before.worker, all: after.all - before.all };
}

for (const [language, { flags, prepare }] of Object.entries(cases)) {
  /** @type {number[]} */
  const native = [];
  /** @type {Record<string, { worker: number, all: number }[]>} */
  const runs = { first: [], second: [] };
  for (let round = 0; round < ROUNDS; round++) {
    // A new browser has compiled nothing yet.
    const { address, browser, close } = await openSite();
    const [page, session] = [await browser.newPage(), await browser.newBrowserCDPSession()];
    // A thread that has ended no longer shows its time.
    await page.addInitScript(() => (Worker.prototype.terminate = () => {}));
    await page.goto(address, { waitUntil: "networkidle" });
    await prepare(page);
    for (const times of Object.values(runs)) times.push(await timeRun(page, session));
    await close();
    native.push(timeCommand([process.argv[2], ...flags]));
  }
  /** @param {number[]} times */
  const figure = (times) => `${median(times).toFixed(2)} s (${(median(times) / median(native)).toFixed(1)}x)`;
  console.log(`${language}: native ${figure(native)}`);
  for (const [name, times] of Object.entries(runs)) {
    console.log(`  ${name} run: worker ${figure(times.map((it) => it.worker))}, page ${figure(times.map((it) => it.all))}`);
  }
}
