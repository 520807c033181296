import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** The first of some programs that is on the path. @param {string[]} names */
export function findProgram(names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((it) => join(it, name))).find(existsSync);
}

/** Serves the built site on loopback. */
export async function serve() {
  const preview = fileURLToPath(new URL("../preview.js", import.meta.url));
  const server = spawn(process.execPath, [preview, "0"], { stdio: ["ignore", "pipe", "inherit"] });
  const [line] = await Promise.race([once(server.stdout, "data"), once(server, "close").then(() => [])]);
  if (line === undefined) throw new Error("the preview has not started");
  return { address: String(line).trim(), close: () => void server.kill() };
}

/** Serves the site, and starts Chromium: the one that CHROMIUM names, or one on the path. */
export async function openSite() {
  const executablePath = process.env.CHROMIUM ?? findProgram(["google-chrome", "chromium", "chromium-browser"]);
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
  const { address, close } = await serve().catch(async (error) => {
    await browser.close();
    throw error;
  });
  return { address, browser, close: () => (close(), browser.close()) };
}
