// Builds the site into dist/. `--dev` takes cargo's quick profile in place of the optimised one.
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const MOST_COMPRESSED_BYTES = 4e6;
const here = fileURLToPath(new URL(".", import.meta.url));
const dist = join(here, "dist");
const isQuick = process.argv.includes("--dev");

/** Compiles the crates, and returns the path of the module. */
function compile() {
  const flags = ["--target", "wasm32-unknown-unknown", "--profile", isQuick ? "dev" : "web"];
  const messages = execFileSync("cargo", ["build", "--locked", ...flags, "--message-format", "json-render-diagnostics"], {
    cwd: here,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    stdio: ["ignore", "pipe", "inherit"],
  });
  /** @type {string[]} */
  const files = messages.trim().split("\n").flatMap((line) => JSON.parse(line).filenames ?? []);
  const module = files.find((file) => file.endsWith("hornbeam_playground.wasm"));
  if (module === undefined) throw new Error("cargo has built no module");
  return module;
}

const module = compile();
const { build } = await import("esbuild");
/** @type {import("esbuild").BuildOptions} */
const common = { absWorkingDir: here, bundle: true, minify: true, target: "es2022" };
// The worker's text is part of the page's script, so that a new worker needs no network.
const worker = await build({ ...common, entryPoints: ["web/worker.js"], write: false });
rmSync(dist, { recursive: true, force: true });
await build({
  ...common,
  entryPoints: ["web/main.js", "web/style.css"],
  outdir: dist,
  format: "esm",
  alias: { "hornbeam.wasm": module },
  assetNames: "hornbeam-[hash]",
  loader: { ".wasm": "file", ".pl": "text", ".mzn": "text" },
  define: { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text), MODULE_BYTES: String(statSync(module).size) },
});
copyFileSync(join(here, "web/index.html"), join(dist, "index.html"));

if (!isQuick) {
  const bytes = readdirSync(dist).reduce((sum, file) => sum + gzipSync(readFileSync(join(dist, file))).length, 0);
  console.log(`${dist} is ${(bytes / 1e6).toFixed(2)} MB with gzip`);
  if (bytes > MOST_COMPRESSED_BYTES) throw new Error(`the site should be under ${MOST_COMPRESSED_BYTES / 1e6} MB`);
}
