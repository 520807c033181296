// One instance of the WebAssembly module. `../src/lib.rs` is the other side.

/**
 * Why the module has trapped, for a person.
 * @param {unknown} error
 * @param {string} panic
 */
function explain(error, panic) {
  const text = String(error);
  // The browser's own stack ends with one of the first two, and the module's with the third.
  if (/call stack|too much recursion|out of bounds/i.test(text)) {
    return "the recursion is too deep for a browser\n  hint: check that it reaches its base case";
  }
  // An allocation that fails traps without a panic.
  if (panic === "" ? /unreachable|memory/i.test(text) : panic.includes("capacity overflow")) {
    return "out of memory: this run needs more than the browser gives\n  hint: try smaller data";
  }
  return `internal error: ${panic || text}`;
}

/**
 * Returns a function that carries out a request. After a trap, which becomes an `error` event, it is of no more use.
 * @param {WebAssembly.Module} module
 * @param {(news: News) => void} receive
 * @returns {(order: Order) => void}
 */
export function start(module, receive) {
  /** @type {{ memory: WebAssembly.Memory, hornbeam_reserve(length: number): number, hornbeam_handle(): void }} */
  let exports;
  let panic = "";
  const decoder = new TextDecoder();
  /** @type {(at: number, length: number) => Uint8Array} */
  const bytes = (at, length) => new Uint8Array(exports.memory.buffer, at >>> 0, length);
  /** @type {Record<string, (at: number, length: number) => unknown>} */
  const host = {
    now: () => origin + performance.now(),
    send: (at, length) => receive(JSON.parse(decoder.decode(bytes(at, length)))),
    panicked: (at, length) => (panic = decoder.decode(bytes(at, length))),
  };
  const origin = performance.timeOrigin;
  return (order) => {
    try {
      exports ??= /** @type {typeof exports} */ (new WebAssembly.Instance(module, { host }).exports);
      const request = new TextEncoder().encode(JSON.stringify(order));
      bytes(exports.hornbeam_reserve(request.length), request.length).set(request);
      exports.hornbeam_handle();
    } catch (error) {
      receive({ type: "error", message: explain(error, panic), last: true });
    }
  };
}
