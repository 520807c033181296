import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** Serves the built site on loopback, and starts Chromium: the one that CHROMIUM names, or one on the path. */
export async function openSite() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = ["google-chrome", "chromium", "chromium-browser"].flatMap((name) => folders.map((it) => join(it, name)));
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? found.find(existsSync), args: ["--disable-quic"] });
  const preview = fileURLToPath(new URL("../preview.js", import.meta.url));
  const server = spawn(process.execPath, [preview, "0"], { stdio: ["ignore", "pipe", "inherit"] });
  const close = () => (server.kill(), browser.close());
  const [line] = await Promise.race([once(server.stdout, "data"), once(server, "close").then(() => [])]);
  if (line === undefined) {
    await close();
    throw new Error("the preview has not started");
  }
  return { address: String(line).trim(), browser, close };
}
