// Asks the module about a text while it is being written. That has a worker of its own, so no run is disturbed.
import { reworded } from "./advice.js";
import { fileOf, tabOf } from "./orders.js";
import { Run, load } from "./run.js";

/** An analysis that takes longer is given up. */
const PATIENCE_MS = 10_000;
/** A query is analysed as a directive, after the program. */
const BEFORE_QUERY = ":-\n";

/** @type {Run | undefined} */
let run;
/** The module takes one request at a time. @type {Promise<unknown>} */
let queue = Promise.resolve();

/** Gives nothing if the module cannot say. @param {object} question @returns {Promise<any>} */
function ask(question) {
  const answer = queue.then(load).then(async () => {
    run ??= new Run(() => {});
    /** @type {News | undefined} */
    const news = await Promise.race([run.ask({ do: "analyse", ...question }), new Promise((end) => setTimeout(end, PATIENCE_MS))]);
    if (news?.type === "done") return news.result;
    run.end();
    run = undefined;
  });
  return (queue = answer.catch(() => undefined));
}

export class Assistant {
  #work;
  #sources;

  /** @param {Work} work @param {Sources} sources */
  constructor(work, { files, load }) {
    const goal = (work.texts.query ?? "").replace(/^(\s*)\?-/, "$1  ").replace(/(?<=\s)vs(?=\s)/g, ", ");
    const hasQuery = work.language === "prolog" && goal.replace(/%.*/g, "").trim() !== "";
    const query = BEFORE_QUERY + (/\.\s*(%.*\s*)?$/.test(goal) ? goal : `${goal}\n.`);
    this.#work = work;
    /** @type {Sources} */
    const sources = { files: { ...files, query }, load: hasQuery ? [...load, "query"] : load };
    this.#sources = sources;
  }

  /** A second version stands in the place of the first. @param {string} tab */
  #for(tab) {
    const { files, load } = this.#sources;
    const first = { "second.pl": "program.pl", "second.mzn": "model.mzn" }[tab];
    return { files, load: load.map((file) => (file === first ? tab : file)), file: fileOf(this.#work, tab) };
  }

  /** @param {{ file: string, from: number, to: number }} place */
  #inTab({ file, from, to }) {
    const shift = file === "query" ? BEFORE_QUERY.length : 0;
    return { tab: tabOf(file), from: from - shift, to: to - shift };
  }

  /** The faults in all tabs. @returns {Promise<(Mark & { tab: string })[]>} */
  async faults() {
    const seconds = ["second.pl", "second.mzn"].filter((tab) => this.#work.texts[tab]?.trim());
    const lists = ["", ...seconds].map(async (own) => {
      /** @type {{ severity: Mark["severity"], message: string, hint: string | null, place: any }[]} */
      const faults = (await ask({ ask: "diagnostics", ...this.#for(own) })) ?? [];
      const marks = faults.flatMap(({ severity, message, hint, place }) =>
        place ? [{ ...this.#inTab(place), severity, message: reworded(hint ? `${message}\nhint: ${hint}` : message) }] : [],
      );
      return marks.filter((mark) => own === "" || mark.tab === own);
    });
    return (await Promise.all(lists)).flat();
  }

  /** @param {string} question @param {string} tab @param {Cursor} cursor */
  #at(question, tab, { line, column }) {
    return ask({ ask: question, ...this.#for(tab), line: line + Number(tab === "query"), column });
  }

  /** @param {string} tab @param {Cursor} cursor @returns {Promise<{ from: number, to: number, symbols: Meaning[] } | undefined>} */
  async meaning(tab, cursor) {
    const found = await this.#at("meaning", tab, cursor);
    return found ? { ...this.#inTab(found.place), symbols: found.symbols } : undefined;
  }

  /** @param {string} tab @param {Cursor} cursor @returns {Promise<Meaning[]>} */
  async completions(tab, cursor) {
    return (await this.#at("completions", tab, cursor)) ?? [];
  }
}
