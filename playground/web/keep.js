// Work in the browser's storage. The format's version is in the keys.
//
// All of a site's tabs share that storage, so each piece of work has a key of its own, and a tab writes only the piece
// that it edits. Only its author's word deletes one. A tab also has a copy of what it shows, in its own session.
import { byLanguage, isWork, keyOf } from "./texts.js";

const [PIECE, OPEN, IMPORTED] = ["hornbeam-2-piece-", "hornbeam-2-open", "hornbeam-2-imported"];
const [OLD_CURRENT, OLD_EARLIER] = ["hornbeam-1-work", "hornbeam-1-earlier"];

/** What the storage has refused, which lasts as long as the page. @type {Map<string, Piece>} */
const refused = new Map();

/** Storage may be turned off, or full. @param {string} key @param {"localStorage" | "sessionStorage"} place @returns {any} */
function read(key, place = "localStorage") {
  try {
    return JSON.parse(window[place].getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/** Returns whether it could. Null deletes. @param {string} key @param {unknown} value @param {"localStorage" | "sessionStorage"} place */
function write(key, value, place = "localStorage") {
  try {
    if (value === null) window[place].removeItem(key);
    else window[place].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** @param {string} key */
export function hashOf(key) {
  let hash = 0;
  for (let at = 0; at < key.length; at++) hash = (Math.imul(hash, 65599) + key.charCodeAt(at)) | 0;
  return `${key.length}-${hash >>> 0}`;
}

/** Tells one state of the texts from another. @param {Work} work */
const stampOf = (work) => hashOf(keyOf(work));

/** @param {string | undefined} id @returns {Piece | undefined} */
const stored = (id) => (id === undefined ? undefined : (refused.get(id) ?? [read(PIECE + id)].find(isWork)));

/** @param {Piece} piece */
function put(piece) {
  const id = piece.id ?? "";
  if (write(PIECE + id, piece)) refused.delete(id);
  else refused.set(id, structuredClone(piece));
}

/** Whether all that was stored will outlast the page. */
export const isSafe = () => refused.size === 0;

/** Whether another tab has stored other texts for this piece. @param {Piece} piece */
export const isOvertaken = (piece) => ![undefined, piece.stamp, stampOf(piece)].includes(stored(piece.id)?.stamp);

/** Stores a piece, under a new id if it has none or another tab has taken that over. @param {Piece} piece */
export function store(piece) {
  if (piece.id === undefined || isOvertaken(piece)) piece.id = crypto.getRandomValues(new Uint32Array(2)).join("-");
  const old = stored(piece.id);
  const [stamp, found] = [stampOf(piece), piece.found ?? old?.found];
  const date = stamp === old?.stamp && found?.date === old.found?.date ? old.date : Date.now();
  Object.assign(piece, { stamp, date, found, name: old?.name ?? piece.name });
  if (keyOf(piece) === "[]" && !piece.found) remove(piece.id);
  else put(piece);
}

/** @param {string | undefined} id @param {string} name */
export function rename(id, name) {
  const piece = stored(id);
  if (piece) put({ ...piece, name });
}

/** @param {string | undefined} id */
export function remove(id = "") {
  refused.delete(id);
  write(PIECE + id, null);
}

/** All stored work, the latest first. */
export function pieces() {
  const ids = new Set(refused.keys());
  try {
    for (const key of Object.keys(localStorage)) if (key.startsWith(PIECE)) ids.add(key.slice(PIECE.length));
  } catch {
    // There is no storage.
  }
  return [...ids].flatMap((id) => stored(id) ?? []).sort((a, b) => (b.date ?? 0) - (a.date ?? 0));
}

/** Notes what this tab shows: for itself after a reload, and for the next new tab. @param {Piece[]} shown the one in front last */
export function remember(shown) {
  const references = shown.map((piece) => (piece.id === undefined ? piece : { id: piece.id }));
  if (!write(OPEN, shown, "sessionStorage")) write(OPEN, references, "sessionStorage");
  write(OPEN, references);
}

/**
 * What to show at the start, the piece in front last. Work of version 1 becomes pieces, once, and is left in place.
 * @param {(work: Work) => boolean} isExample
 * @returns {Piece[]}
 */
export function restore(isExample) {
  const imported = new Set([read(IMPORTED) ?? []].flat());
  /** @type {(key: string) => Piece[]} */
  const bring = (key) => [read(key)].flat().filter(isWork).flatMap(byLanguage).map((work) => {
    if (keyOf(work) === "[]" || isExample(work)) return work;
    const piece = { ...work, id: `old-${stampOf(work)}`, stamp: stampOf(work) };
    if (!imported.has(piece.id) && !stored(piece.id)) put(piece);
    if (!refused.has(piece.id)) imported.add(piece.id);
    return piece;
  });
  const [old] = [bring(OLD_CURRENT), bring(OLD_EARLIER)];
  if (imported.size > 0) write(IMPORTED, [...imported]);
  const shown = [read(OPEN, "sessionStorage") ?? read(OPEN) ?? old].flat();
  return shown.flatMap((entry) => (isWork(entry) ? entry : (stored(entry?.id) ?? [])));
}
