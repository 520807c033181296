// Files of the visitor's machine: reading them into tabs, and saving texts.
import { html } from "./dom.js";
import { DATA, LANGUAGES, MAIN, isStandard, languageOf, names } from "./texts.js";

const MOST_BYTES = 4 << 20;

/** A file's text, however it was saved. Throws a message if it is no text. @param {File} file */
export async function textOf(file) {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} is larger than 4 MB.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
  let text;
  try {
    text = new TextDecoder(marked ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  if (text.includes("\0")) throw new Error(`${file.name} is not a text file.`);
  return text.replace(/\r\n?/g, "\n");
}

/**
 * Gives each file a tab. A program or a model starts a new piece of work, and all else joins the present one.
 * @param {[string, string][]} files names and texts
 * @param {Record<Language, Piece>} present
 * @param {Language} front the language for files whose names do not tell
 * @returns {{ piece: Piece, tab: string }[]} the work that has changed, each with the tab to show
 */
export function arrange(files, present, front) {
  const fallback = files.map(([name]) => languageOf(name)).find(Boolean) ?? front;
  return LANGUAGES.flatMap((language) => {
    const own = files.filter(([name]) => (languageOf(name) ?? fallback) === language);
    if (own.length === 0) return [];
    const old = present[language];
    /** @type {(name: string, texts: string[]) => boolean} */
    const isNamed = (name, texts) => texts.some((text) => names(text, name));
    const free = own.filter(([name]) => !isNamed(name, own.filter((other) => other[0] !== name).map((other) => other[1])));
    const isPart = (/** @type {string} */ name) => own.length === free.length && isNamed(name, Object.values(old.texts));
    const mains = free.filter(([name]) => (language === "logic" || /\.(mzn|pl|pro|prolog)$/i.test(name)) && name !== DATA[language] && !isPart(name));
    const main = mains.find(([, text]) => /^\s*solve\b|:-/m.test(text)) ?? mains[0];
    const data = free.find(([name]) => name === DATA[language] || (/\.(dzn|json)$/i.test(name) && !isPart(name)));
    /** @type {Piece} */
    const piece = main ? { language, texts: {}, settings: {} } : structuredClone(old);
    const tabs = own.map((file) => {
      const tab = file === main ? MAIN[language] : file === data ? DATA[language] : file[0].replace(/^(program|model|data|query$|formula$)(?=\.|$)/, "$1-2");
      // What a file replaces stays, in the piece as it was.
      if (!main && piece.texts[tab]?.trim()) Object.assign(piece, { id: undefined, found: undefined });
      if (isStandard(tab)) piece.files = { ...piece.files, [tab]: file[0] };
      piece.texts[tab] = file[1];
      return tab;
    });
    return [{ piece, tab: main ? MAIN[language] : tabs[0] }];
  });
}

/** @param {string} name @param {string} text */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { download: name, href }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Has files that are dropped anywhere go to `take`, and not into the text under the pointer. @param {(files: File[]) => void} take */
export function onDrop(take) {
  for (const type of /** @type {const} */ (["dragover", "drop"])) {
    const listener = (/** @type {DragEvent} */ event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (type === "drop") take([...event.dataTransfer.files]);
    };
    addEventListener(type, listener, { capture: true });
  }
}
