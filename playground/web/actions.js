// What the buttons do in one language: each starts a run, and shows what it brings.
import { reworded } from "./advice.js";
import { withSharedPredicates } from "./orders.js";
import { Run } from "./run.js";

/** The bytes of solutions that are shown one by one. */
const ROOM = 1_000_000;
/** A longer answer is not drawn. */
const LONGEST_DRAWN = 20_000;
/** A longer array is not kept for the picture of a stored result. */
const LONGEST_KEPT = 10_000;
/** How often the best solution so far is kept, in case the browser ends the page without a word. */
const KEEPING_MS = 5000;
/** @type {Record<string, string>} */
const VERDICTS = {
  optimal: "Optimal",
  all_solutions: "That is all",
  satisfied: "Solved",
  unsatisfiable: "No solution: the model is unsatisfiable",
  unbounded: "Unbounded: the objective improves without end",
  unknown: "No solution was found",
};

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {object} arrays */
const short = (arrays = {}) => Object.fromEntries(Object.entries(arrays).filter(([, it]) => JSON.stringify(it).length <= LONGEST_KEPT));

/**
 * @typedef {object} Listener
 * @property {(problem: Problem) => (() => void) | undefined} place underlines a problem, and gives a way to visit it
 * @property {(found: Found, isInterrupted: boolean) => void} found takes the last answer or solution of a run
 * @property {(message: string) => HTMLElement[]} remedies
 * @property {() => void} changed the state has
 */

export class Actions {
  /** @type {"idle" | "busy" | "waiting"} */
  state = "idle";
  /** @type {Run | undefined} */
  #run;
  #answers = 0;
  /** The errors that the run has gone on after. Each has cost the program a clause or a directive. */
  #errors = 0;
  /** How far the search had got at its latest report. */
  #standing = "";
  /** The latest entry, until it has been kept. @type {Entry | undefined} */
  #latest;
  #keptAt = 0;
  #results;
  #listener;

  /** @param {import("./results.js").Results} results @param {Listener} listener */
  constructor(results, listener) {
    this.#results = results;
    this.#listener = listener;
    results.onMore((count) => this.state === "waiting" && this.#fetch(count));
  }

  /** @param {Actions["state"]} state @param {string} status @param {boolean} isInterrupted */
  #become(state, status, isInterrupted = false) {
    this.state = state;
    if (state === "idle") {
      this.#run?.end();
      this.#run = undefined;
    }
    this.#listener.changed();
    const caveat = this.#errors > 0 ? `The program has ${counted(this.#errors, "error")}, so a part of it is missing. ` : "";
    this.#results.setState(state, caveat + status, this.#errors > 0);
    if (state !== "busy") this.#keep(caveat + status, isInterrupted);
  }

  /** @param {string} status @param {boolean} isInterrupted */
  #keep(status, isInterrupted) {
    if (this.#latest === undefined) return;
    const { values, ...entry } = this.#latest;
    const { parameters, labels } = this.#results.model;
    const drawn = JSON.stringify({ values: short(values()), parameters: short(parameters), labels: short(labels) });
    this.#keptAt = Date.now();
    this.#listener.found({ ...entry, status, date: this.#keptAt, drawn }, isInterrupted);
    if (this.state === "idle") this.#latest = undefined;
  }

  /** @param {string} status */
  reset(status) {
    [this.#answers, this.#errors, this.#standing, this.#latest] = [0, 0, "", undefined];
    this.#become("idle", status);
    this.#results.clear();
  }

  stop() {
    if (this.#run) this.#become("idle", `Stopped. ${this.#standing}`, this.state === "busy");
  }

  /** @param {Standing} standing */
  #note({ count, objective, bound, seconds }) {
    const parts = [count > 0 && counted(count, "solution"), objective && `best ${objective}`, bound && `bound ${bound}`];
    this.#standing = [...parts.filter(Boolean), `${seconds.toFixed(seconds < 1 ? 2 : 1)} s`].join(", ");
  }

  /** @param {Entry} entry */
  #add(entry) {
    this.#latest = entry;
    this.#results.entry(entry);
  }

  /** @param {Problem} problem */
  #complain(problem) {
    const shown = { ...problem, message: reworded(problem.message) };
    this.#results.problem(shown, this.#listener.place(shown), this.#listener.remedies(shown.message));
  }

  /** @param {News} news */
  #receive(news) {
    if (news.type === "output") this.#results.output(news.stream, news.text);
    else if ("message" in news) {
      this.#errors += Number(news.type === "error" && news.file !== undefined);
      this.#complain(news);
    } else if (news.type === "compiled") this.#results.model = { parameters: JSON.parse(news.arrays), labels: JSON.parse(news.labels) };
    else if (news.type === "progress" && news.text) this.#results.setState("busy", news.text);
    else if (news.type === "solution" || news.type === "progress") {
      this.#note(news);
      this.#results.setState("busy", `Searching… ${this.#standing}`);
      if (news.type === "solution") {
        const remark = news.objective ? `objective ${news.objective}` : "";
        this.#add({ noun: "Solution", number: news.count, text: news.text, remark, values: () => JSON.parse(news.arrays) });
      }
      if (Date.now() > this.#keptAt + KEEPING_MS) this.#keep(`Stopped. ${this.#standing}`, true);
    }
  }

  /** Gives nothing after an error, which ends the run. @param {Order} order */
  async #ask(order) {
    const news = await this.#run?.ask(order);
    if (news?.type !== "error") return news;
    if (news.halt === undefined) this.#complain(news);
    this.#become("idle", news.halt === undefined ? "The run has ended with an error." : `The program has halted with status ${news.halt}.`);
    return undefined;
  }

  /** @param {Order} order */
  async #start(order) {
    this.reset("");
    [this.#run, this.#keptAt] = [new Run((news) => this.#receive(news)), Date.now()];
    this.#become("busy", "Running…");
    const sources = /** @type {Order & Sources} */ (order);
    if (!sources.load?.includes("data.pl") || sources.files["data.pl"].trim() === "") return this.#ask(order);
    const shared = await this.#ask({ ...order, do: "analyse", ask: "shared", file: "data.pl" });
    return shared?.type === "done" ? this.#ask(withSharedPredicates(sources, shared.result)) : undefined;
  }

  /** For all but a query. @param {Order} order */
  async perform(order) {
    const news = await this.#start({ ...order, arrays: true, room: ROOM });
    if (news?.type === "page") {
      this.#results.page(order.do, reworded(news.text), news.html && reworded(news.html));
      this.#become("idle", "Done.");
    } else if (news?.type === "end" && order.do === "explain") {
      if (news.explanation) this.#explain(news.explanation, news.text ?? "");
      this.#become("idle", news.status === "satisfied" || news.status === "all_solutions" ? "The model has a solution now." : `${VERDICTS[news.status]}.`);
    } else if (news?.type === "end") {
      this.#note(news);
      this.#results.offer(this.#listener.remedies(news.status));
      this.#become("idle", `${VERDICTS[news.status]}. ${this.#standing}`);
    }
  }

  /** @param {Explanation} explanation @param {string} text */
  #explain({ type, constraints }, text) {
    const message = type === "conflict" ? "this is part of the conflict" : "the model has a solution without this";
    const places = new Map(constraints.map(({ filename: file, line }) => [`${file}:${line}`, { file, line }]));
    const visits = [...places].map(([name, place]) => [name, this.#listener.place({ type: "warning", message, ...place })]);
    this.#results.explanation(text, Object.fromEntries(visits));
    this.#results.offer(this.#listener.remedies(type));
  }

  /** @param {Sources} sources @param {string} text */
  async query(sources, text) {
    if (!(await this.#start({ do: "consult", ...sources }))) return;
    if (text.trim() === "") this.#become("idle", `${this.#errors > 0 ? "The rest" : "The program"} is loaded. Type a query to ask about it.`);
    else if (await this.#ask({ do: "query", text })) await this.#fetch(1);
  }

  /** @param {number} count */
  async #fetch(count) {
    this.#become("busy", "Running…");
    for (let left = count; left > 0; left--) {
      const news = await this.#ask({ do: "next", values_up_to: LONGEST_DRAWN });
      if (news === undefined) return;
      if (news.type === "answer") {
        this.#add({ noun: "Answer", number: ++this.#answers, text: news.text, remark: "", values: () => news.values ?? {} });
        this.#standing = counted(this.#answers, "answer");
        if (news.more) continue;
      } else if (this.#answers === 0) {
        this.#results.verdict("false");
        return this.#become("idle", "The query has no answer.");
      }
      return this.#become("idle", `${this.#standing}, and no more.`);
    }
    this.#become("waiting", `${this.#standing} so far.`);
  }
}
