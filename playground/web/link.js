// Work in a share link. The format's version is in the fragment.
import { isWork } from "./texts.js";

const FRAGMENT = "#1=";
/** A short link could unpack to any size. */
const MOST_SHARED_BYTES = 4 << 20;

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

/** Throws if the fragment is damaged. @param {string} fragment @returns {Promise<Work>} */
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
