// Each run has a worker of its own. Ending the worker is what stops a run, and what frees its memory.
import address from "hornbeam.wasm";

const script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** @type {Promise<WebAssembly.Module> | undefined} */
let loading;

/** The compiled module. After a failure, the next call tries again. */
export function load() {
  const compile = async () => {
    const response = await fetch(new URL(address, import.meta.url));
    if (!response.ok) throw new Error(`status ${response.status}`);
    // Streaming needs the right type, which not every web host sends.
    return response.headers.get("Content-Type") === "application/wasm"
      ? WebAssembly.compileStreaming(response)
      : WebAssembly.compile(await response.arrayBuffer());
  };
  loading ??= compile().catch((error) => {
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
