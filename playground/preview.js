// Serves dist/ on loopback: `node preview.js [PORT]`. Port 0 takes a free one.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";

const dist = new URL("dist/", import.meta.url);
/** @type {Record<string, string>} */
const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };

if (!existsSync(dist)) {
  console.error("There is nothing to serve yet: run `npm run build` first.");
  process.exit(1);
}
const server = createServer((request, response) => {
  const name = (request.url ?? "").split("?")[0].slice(1) || "index.html";
  if (existsSync(dist) && readdirSync(dist).includes(name)) {
    response.writeHead(200, { "Content-Type": types[extname(name)] ?? "text/plain" });
    response.end(readFileSync(new URL(name, dist)));
  } else {
    response.writeHead(404).end();
  }
});
server.on("error", (error) => {
  console.error(`${error.message}\nTo take another port: npm run preview -- 8001`);
  process.exitCode = 1;
});
server.listen(Number(process.argv[2] ?? 8000), "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`http://127.0.0.1:${port}/`);
});
