// The texts and the settings that a piece of work consists of.

/** @type {Language[]} */
export const LANGUAGES = ["prolog", "minizinc", "logic"];

/** Each text, by the name that programs and errors know it by. @type {Record<string, Kind>} */
export const TEXTS = {
  "program.pl": { language: "prolog", label: "Program", hint: "Facts and rules" },
  "data.pl": { language: "prolog", label: "Data", hint: "More facts, which are loaded before the program and add to its own" },
  "second.pl": { language: "prolog", label: "Second version", hint: "Another program for the same query, which Compare sets against the first" },
  query: { language: "prolog", label: "Query", hint: "A query, such as member(X, [1, 2])", runsOnEnter: true },
  "model.mzn": { language: "minizinc", label: "Model", hint: "Variables and constraints" },
  "data.dzn": { language: "minizinc", label: "Data", hint: "Values for parameters, such as n = 8; or a JSON object" },
  "second.mzn": { language: "minizinc", label: "Second version", hint: "Another model for the same data, which Compare sets against the first" },
  formula: { language: "logic", label: "Formula", hint: "A formula such as p & q -> p or forall X. p(X) -> p(a), or terms on lines of their own" },
};
/** @type {Record<Language, string>} */
export const MAIN = { prolog: "program.pl", minizinc: "model.mzn", logic: "formula" };
/** @type {Record<Language, string>} */
export const DATA = { prolog: "data.pl", minizinc: "data.dzn", logic: "" };
/** @type {Record<Language, string>} */
export const TITLES = { prolog: "Prolog", minizinc: "MiniZinc", logic: "Logic" };

/** The controls that are part of the work, with their first values. */
export const SETTINGS = {
  ...{ all: "false", free: "false", question: "table", view: "text" },
  ...{ select: "leftmost", search: "depth", depth: "30", nodes: "500", clauses: "", open: "false" },
  ...{ strategies: "", sweep: "", first: "false", subset: "false" },
};

/** @param {string} name */
export const isStandard = (name) => Object.hasOwn(TEXTS, name);

/** The language that a file's name stands for. @param {string} name @returns {Language | undefined} */
export function languageOf(name) {
  if (isStandard(name)) return TEXTS[name].language;
  return /\.(pl|pro|prolog)$/i.test(name) ? "prolog" : /\.(mzn|dzn|json)$/i.test(name) ? "minizinc" : undefined;
}

/** Whether a text names a file, as `include` and `use_module` do. @param {string} text @param {string} file */
export function names(text, file) {
  const escaped = file.replace(/\.pl$/, "").replace(/[^\p{L}\d_]/gu, (letter) => `\\u{${letter.codePointAt(0)?.toString(16)}}`);
  const loading = String.raw`(use_module|consult|ensure_loaded|include|load_files|reexport)\s*\(|:-\s*\[`;
  const pattern = file.endsWith(".pl") ? String.raw`(${loading})[^)]*?(?<!library\(|[\p{L}\d_])${escaped}(?![\p{L}\d_])` : `["']${escaped}["']`;
  return new RegExp(pattern, "u").test(text.replace(/^\s*%.*$/gm, ""));
}

/** The texts that are not empty, in a fixed order. Equal work has equal keys. @param {Work} work */
export const keyOf = ({ texts }) => JSON.stringify(Object.entries(texts).filter(([, text]) => text !== "").sort());

/** A link, and what version 1 stored, may hold several languages. The work's own comes last. @param {Work} work */
export function byLanguage(work) {
  const parts = LANGUAGES.map((language) => {
    const isOwn = (/** @type {string} */ name) => (isStandard(name) ? TEXTS[name].language : work.language) === language;
    return { language, texts: Object.fromEntries(Object.entries(work.texts).filter(([name]) => isOwn(name))), settings: work.settings };
  });
  const others = parts.filter((part) => part.language !== work.language && keyOf(part) !== "[]");
  return [...others, ...parts.filter((part) => part.language === work.language)];
}

/** @param {unknown} value */
const isTexts = (value) => value instanceof Object && Object.values(value).every((it) => typeof it === "string");

/** @param {any} value @returns {value is Piece} */
export const isWork = (value) => LANGUAGES.includes(value?.language) && isTexts(value.texts) && isTexts(value.settings);

/** What a piece is called, until its author names it. @param {Piece} piece */
export function titleOf(piece) {
  const text = [piece.texts[MAIN[piece.language]], ...Object.values(piece.texts)].join("\n");
  const line = text.split("\n").map((it) => it.replace(/^[\s%/*]+/, "").trim()).find((it) => /[\p{L}\d]/u.test(it));
  return piece.name ?? piece.files?.[MAIN[piece.language]] ?? (piece.example && `${piece.example}, your copy`) ?? line?.slice(0, 50) ?? "Empty";
}
