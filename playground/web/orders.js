// Turns work into requests for the module.
import { DATA, MAIN, SETTINGS, isStandard, languageOf, names } from "./texts.js";

/** The name under which a tab's text is loaded. @type {(work: Work, tab: string) => string} */
export const fileOf = (work, tab) => (tab === "data.dzn" && work.texts[tab]?.trimStart().startsWith("{") ? "data.json" : tab);

/** @param {string} file */
export const tabOf = (file) => file.replace(/^\.\//, "").replace(/^data\.json$/, "data.dzn");

/**
 * The files of some work, and those to load. One that another names is left for that to load.
 * @param {Work} work
 * @param {Work} model which a program may solve
 * @returns {Sources}
 */
export function sourcesOf(work, model) {
  const [main, data] = [MAIN[work.language], DATA[work.language]];
  /** @type {Record<string, string>} */
  const files = { [main]: "", [data]: "" };
  for (const some of [model, work]) {
    for (const [tab, text] of Object.entries(some.texts)) files[tab] = files[fileOf(some, tab)] = text;
  }
  const isFree = (/** @type {string} */ tab) => Object.entries(work.texts).every(([other, text]) => other === tab || !names(text, tab));
  const more = Object.keys(work.texts).filter((tab) => !isStandard(tab) && languageOf(tab) === work.language && isFree(tab));
  return { files, load: work.language === "prolog" ? [data, ...more, main] : [main, fileOf(work, data), ...more] };
}

/** The goals that a query sets against each other. @param {string} query */
export const versions = (query) => query.split(/\s+vs\s+/);

/** The request for any button, but for Run in Prolog. @param {string} button @param {Work} work @param {Sources} sources @returns {Order} */
export function orderFor(button, { language, texts, settings }, sources) {
  const { query = "", formula = "" } = texts;
  if (language === "logic") {
    const [{ question }, lines] = [settings, formula.trim().split(/\s*\n\s*/)];
    if (["unify", "apply", "compose", "general"].includes(question)) return { do: "logic", [question]: lines };
    if (question === "truth") return { do: "logic", formula: lines[0], interpretation: lines.slice(1).join("\n") || ";" };
    return { do: "logic", formula, proof: question === "proof", steps: question === "steps" };
  }
  if (button === "tree") {
    const { select, search, depth, nodes, clauses } = settings;
    const limits = { depth: Number(depth || SETTINGS.depth), nodes: Number(nodes || SETTINGS.nodes) };
    return { do: "tree", ...sources, goal: query, select, search, clauses, open_label: settings.open === "true", ...limits };
  }
  if (button === "compare") {
    const { strategies, sweep } = settings;
    const [second, files] = [language === "prolog" ? "second.pl" : "second.mzn", { ...sources.files }];
    const versus = files[second]?.trim() ? [second] : [];
    // Only models share their data, so a second program gets a copy.
    if (language === "prolog" && versus.length > 0) files[second] += `\n:- style_check(-discontiguous).\n${files["data.pl"]}`;
    const options = { strategies, sweep, versus, first: settings.first === "true", subset: settings.subset === "true" };
    return { do: "compare", ...sources, files, goals: language === "prolog" ? versions(query) : [], ...options };
  }
  if (button === "explain" || button === "repair") return { do: "explain", ...sources, repair: button === "repair", free: true };
  return { do: "solve", ...sources, all: settings.all === "true", free: settings.free === "true" };
}

/**
 * A second file's clauses would replace the first's. So the predicates that the data shares with the program are
 * declared, in a file before both.
 * @param {Order & Sources} order
 * @param {Meaning[]} shared
 */
export function withSharedPredicates(order, shared) {
  const text = shared.map(({ name, arity }) => `:- multifile(('${name.replace(/['\\]/g, "\\$&")}')/${arity}).\n`).join("");
  return { ...order, files: { ...order.files, "shared.pl": text }, load: ["shared.pl", ...order.load] };
}
