// Work outside the page: in the browser's storage, and in a share link. Both have a version in their names.

const [CURRENT, EARLIER, FRAGMENT] = ["hornbeam-1-work", "hornbeam-1-earlier", "#1="];
const MOST_EARLIER = 10;
/** A short link could unpack to any size. */
const MOST_SHARED_BYTES = 4 << 20;

/** @param {unknown} value */
const isTexts = (value) => value instanceof Object && Object.values(value).every((it) => typeof it === "string");

/** @param {any} value @returns {value is Work} */
const isWork = (value) =>
  ["prolog", "minizinc", "logic"].includes(value?.language) && isTexts(value.texts) && isTexts(value.settings);

/** Storage may be turned off, or full. @param {string} key @returns {unknown} */
function read(key) {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/** Returns whether it could. @param {string} key @param {unknown} value */
function write(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export const saved = () => [read(CURRENT)].find(isWork);

/** @param {Work} work */
export const save = (work) => write(CURRENT, work);

/** The work that examples and links have replaced, the latest first. */
export const earlier = () => [read(EARLIER)].flat().filter(isWork);

/** @param {Work} work */
export function putAside(work) {
  const others = earlier().filter((other) => JSON.stringify(other.texts) !== JSON.stringify(work.texts));
  return write(EARLIER, [work, ...others].slice(0, MOST_EARLIER));
}

/** The fragment of a link to some work. Browsers send no fragment to the server. @param {Work} work */
export async function toFragment(work) {
  const text = new Blob([JSON.stringify(work)]);
  if (text.size > MOST_SHARED_BYTES) throw new Error("too large");
  const packed = await new Response(text.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const binary = Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join("");
  return FRAGMENT + btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {string} fragment */
export const isShared = (fragment) => fragment.startsWith(FRAGMENT);

/** Throws if the fragment is damaged. @param {string} fragment */
export async function fromFragment(fragment) {
  const binary = atob(fragment.slice(FRAGMENT.length).replaceAll("-", "+").replaceAll("_", "/"));
  let size = 0;
  const limit = new TransformStream({
    transform(chunk, stream) {
      size += chunk.length;
      if (size > MOST_SHARED_BYTES) throw new Error("too large");
      stream.enqueue(chunk);
    },
  });
  const packed = new Blob([Uint8Array.from(binary, (letter) => letter.charCodeAt(0))]).stream();
  const work = await new Response(packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit)).json();
  if (!isWork(work)) throw new Error("no work");
  return work;
}
