// What the buttons do: each starts a run, and shows what it brings.
import { byId, control } from "./dom.js";
import * as results from "./results.js";
import { Run } from "./run.js";

/** The bytes of solutions that are shown one by one. */
const ROOM = 1_000_000;
/** A longer answer is not drawn. */
const LONGEST_DRAWN = 20_000;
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

export class Actions {
  /** @type {Run | undefined} */
  #run;
  #isBusy = false;
  #answers = 0;
  /** How far the search had got at its latest report. */
  #standing = "";
  #place;

  /** @param {(problem: Problem) => (() => void) | undefined} place underlines a problem, and gives a way to visit it */
  constructor(place) {
    this.#place = place;
  }

  /** @param {"idle" | "busy" | "waiting"} state @param {string} status */
  #become(state, status) {
    this.#isBusy = state === "busy";
    if (state === "idle") {
      this.#run?.end();
      this.#run = undefined;
      // These are about to go, and would take the focus with them.
      if (document.activeElement?.matches("#stop, #more button")) byId("run").focus({ preventScroll: true });
    }
    document.body.dataset.state = state;
    control("stop").disabled = state === "idle";
    byId("more").hidden = state === "idle" || (state === "busy" && byId("more").hidden);
    // A screen reader is told the end of a run, and not each report on the way.
    byId("status").setAttribute("aria-busy", String(this.#isBusy));
    results.status(status);
  }

  /** @param {string} status */
  reset(status) {
    this.#become("idle", status);
    results.clear();
    [this.#answers, this.#standing] = [0, ""];
  }

  stop() {
    if (this.#run) this.#become("idle", `Stopped. ${this.#standing}`);
  }

  /** @param {Standing} standing */
  #note({ count, objective, bound, seconds }) {
    const parts = [count > 0 && counted(count, "solution"), objective && `best ${objective}`, bound && `bound ${bound}`];
    this.#standing = [...parts.filter(Boolean), `${seconds.toFixed(seconds < 1 ? 2 : 1)} s`].join(", ");
  }

  /** @param {News} news */
  #receive(news) {
    if (news.type === "output") results.output(news.stream, news.text);
    else if ("message" in news) results.problem(news, this.#place(news));
    else if (news.type === "compiled") results.setParameters(JSON.parse(news.arrays));
    else if (news.type === "progress" && news.text) results.status(news.text);
    else if (news.type === "solution" || news.type === "progress") {
      this.#note(news);
      results.status(`Searching… ${this.#standing}`);
      if (news.type === "progress") return;
      const remark = news.objective ? `objective ${news.objective}` : "";
      results.entry("Solution", news.count, news.text, () => JSON.parse(news.arrays), remark);
    }
  }

  /** Gives nothing after an error, which ends the run. @param {Order} order */
  async #ask(order) {
    const news = await this.#run?.ask(order);
    if (news?.type !== "error") return news;
    if (news.halt === undefined) this.#receive(news);
    this.#become("idle", news.halt === undefined ? "There is an error." : `The program has halted with status ${news.halt}.`);
    return undefined;
  }

  /** @param {Order} order */
  #start(order) {
    this.reset("");
    this.#run = new Run((news) => this.#receive(news));
    this.#become("busy", "Running…");
    return this.#ask(order);
  }

  /** For `solve`, `tree`, `compare` and `logic`. @param {Order} order */
  async perform(order) {
    const news = await this.#start({ ...order, arrays: true, room: ROOM });
    if (news?.type === "page") {
      results.page(news);
      this.#become("idle", "Done.");
    } else if (news?.type === "end") {
      this.#note(news);
      this.#become("idle", `${VERDICTS[news.status]}. ${this.#standing}`);
    }
  }

  /** @param {object} sources @param {string} text */
  async query(sources, text) {
    if (!(await this.#start({ do: "consult", ...sources }))) return;
    if (text.trim() === "") this.#become("idle", "The program is loaded. Type a query to ask about it.");
    else if (await this.#ask({ do: "query", text })) await this.#fetch(1);
  }

  /** @param {number} count */
  more(count) {
    if (this.#run && !this.#isBusy) this.#fetch(count);
  }

  /** @param {number} count */
  async #fetch(count) {
    this.#become("busy", "Running…");
    for (let left = count; left > 0; left--) {
      const news = await this.#ask({ do: "next", values_up_to: LONGEST_DRAWN });
      if (news === undefined) return;
      if (news.type === "answer") {
        results.entry("Answer", ++this.#answers, news.text, () => news.values ?? {});
        this.#standing = counted(this.#answers, "answer");
        if (news.more) continue;
      } else if (this.#answers === 0) {
        results.verdict("false");
        return this.#become("idle", "The query has no answer.");
      }
      return this.#become("idle", `${this.#standing}, and no more.`);
    }
    this.#become("waiting", `${this.#standing} so far.`);
  }
}
