// Each run has a worker of its own. Ending the worker is what stops a run, and what frees its memory.
import address from "hornbeam.wasm";
import { byId } from "./dom.js";

const script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** @type {Promise<WebAssembly.Module> | undefined} */
let loading;

/** The compiled module. After a failure, the next call tries again. */
export function load() {
  const compile = async () => {
    byId("loading").hidden = false;
    const response = await fetch(new URL(address, import.meta.url));
    if (!response.ok) throw new Error(`status ${response.status}`);
    const progress = /** @type {HTMLProgressElement} */ (byId("progress"));
    [progress.max, progress.value] = [MODULE_BYTES, 0];
    const counter = new TransformStream({
      transform(chunk, stream) {
        progress.value += chunk.length;
        stream.enqueue(chunk);
      },
    });
    // Streaming needs the right type, which not every web host sends.
    return WebAssembly.compileStreaming(new Response(response.body?.pipeThrough(counter), { headers: { "Content-Type": "application/wasm" } }));
  };
  loading ??= compile().finally(() => (byId("loading").hidden = true)).catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

export class Run {
  #worker = new Worker(script);
  #ready = load().then((module) => this.#worker.postMessage(module));
  /** @type {(news: News) => void} */
  #settle = () => {};

  /** @param {(news: News) => void} receive takes every event but the last of each request */
  constructor(receive) {
    this.#worker.onmessage = ({ data }) => (data.last ? this.#settle(data) : receive(data));
    this.#worker.onerror = ({ message }) => this.#settle({ type: "error", message: `the run has died: ${message}` });
  }

  /**
   * Gives the last event of a request. If the run is ended first, it never settles.
   * @param {Order} order
   * @returns {Promise<News>}
   */
  ask(order) {
    return new Promise((resolve) => {
      this.#settle = resolve;
      this.#ready.then(
        () => this.#worker.postMessage(order),
        (error) => this.#settle({ type: "error", message: `Hornbeam could not be loaded (${error}); try again` }),
      );
    });
  }

  end() {
    this.#settle = () => {};
    this.#worker.onmessage = null;
    this.#worker.terminate();
  }
}
