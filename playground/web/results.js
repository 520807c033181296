// The right half of the page for one language: the status line, and the log of answers, solutions, output and errors.
import { button, byId, html } from "./dom.js";
import { Figure } from "./figure.js";
import { download } from "./files.js";
import { dated } from "./shelf.js";

/** Past so many entries, the last one is replaced by each new one. */
const MOST_ENTRIES = 1000;

/** Prose wraps, but a line of source keeps its caret under it. @param {string} text */
const withExcerpts = (text) => text.split(/(?<=\n)/).map((line) => (/^( {4}| *\d* \|)/.test(line) ? html("span", { class: "wide" }, [line]) : line));

export class Results {
  /** It is part of the page only while its language is in front, so its ids are its own. */
  root = /** @type {HTMLElement} */ (document.importNode(/** @type {HTMLTemplateElement} */ (byId("panel")).content, true).firstElementChild);
  /** What the pictures need to know of the model. @type {Model} */
  model = {};
  #log = byId("log", this.root);
  #figure = new Figure(byId("figure", this.root));
  #entries = 0;
  /** The page in the log, if it has one. @type {{ name: string, text: string, html?: string } | undefined} */
  #report;
  /** What the next frame is to draw. Solutions may come much faster than frames. @type {(() => void) | undefined} */
  #dueFigure;
  #isFrameDue = false;
  #isFollowing = true;
  #scrolled = 0;

  /** @param {(view: string) => void} viewed */
  constructor(viewed) {
    const log = this.#log;
    // The log follows its end, unless the reader has scrolled back.
    log.addEventListener("scroll", () => {
      const isAtEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
      [this.#isFollowing, this.#scrolled] = [isAtEnd || (this.#isFollowing && log.scrollTop >= this.#scrolled), log.scrollTop];
    });
    byId("view", this.root).addEventListener("change", () => viewed(this.#figure.view));
    const copy = byId("copy", this.root);
    copy.addEventListener("click", async () => {
      const isCopied = await navigator.clipboard?.writeText(this.#text()).then(() => true, () => false);
      // A page that is not served securely has no clipboard.
      if (!isCopied) getSelection()?.selectAllChildren(log);
      copy.textContent = isCopied ? "Copied" : "Press Ctrl+C";
      setTimeout(() => (copy.textContent = "Copy"), 2000);
    });
    byId("keep", this.root).addEventListener("click", () => {
      download(this.#report?.html ? `${this.#report.name}.html` : "results.txt", this.#report?.html ?? this.#text());
    });
  }

  /** Solutions are parted as MiniZinc parts them. */
  #text() {
    const end = (/** @type {Element} */ pre) => (pre.matches(".solution") ? "\n----------\n" : "\n");
    return this.#report?.text ?? [...this.#log.querySelectorAll("pre")].map((pre) => pre.textContent?.replace(/\n$/, "") + end(pre)).join("");
  }

  #refresh() {
    if (this.#isFrameDue) return;
    this.#isFrameDue = true;
    requestAnimationFrame(() => {
      const [draw, follows] = [this.#dueFigure, this.#isFollowing];
      [this.#isFrameDue, this.#dueFigure] = [false, undefined];
      draw?.();
      if (follows) this.#log.scrollTop = this.#log.scrollHeight;
    });
  }

  /** @param {HTMLElement} element */
  #add(element) {
    this.#log.append(element);
    byId("export", this.root).hidden = false;
    this.#refresh();
  }

  /** @param {(count: number) => void} fetch */
  onMore(fetch) {
    for (const it of byId("more", this.root).querySelectorAll("button")) it.addEventListener("click", () => fetch(Number(it.value)));
  }

  /** @param {"idle" | "busy" | "waiting"} state @param {string} text @param {boolean} isFaulty */
  setState(state, text, isFaulty = false) {
    const [more, status] = [byId("more", this.root), byId("status", this.root)];
    more.hidden = state === "idle" || (state === "busy" && more.hidden);
    // A screen reader is told the end of a run, and not each report on the way.
    status.setAttribute("aria-busy", String(state === "busy"));
    status.classList.toggle("faulty", isFaulty);
    status.textContent = text;
  }

  /** Says that the work has changed since the run, or takes that back. @param {(() => void) | undefined} again */
  setStale(again) {
    const stale = byId("stale", this.root);
    if (stale.hidden === !again) return;
    stale.hidden = !again;
    const what = byId("more", this.root).hidden ? "These results are" : "These answers, and the next ones, are";
    stale.replaceChildren(...(again ? [html("span", {}, [`${what} for your work as it was before your change.`]), button("Run again", again)] : []));
  }

  clear() {
    [this.#entries, this.model, this.#dueFigure, this.#isFollowing, this.#scrolled, this.#report] = [0, {}, undefined, true, 0, undefined];
    this.#log.replaceChildren();
    byId("export", this.root).hidden = true;
    this.setStale(undefined);
    this.#figure.show();
  }

  /** Turns to other work, and shows what its last run found. @param {string} view @param {Found | undefined} found */
  startWork(view, found) {
    this.#figure.reset(view);
    if (found === undefined) return;
    const { values = {}, ...model } = JSON.parse(found.drawn);
    [this.model, this.#entries] = [model, found.number - 1];
    this.setState("idle", `Kept from a run of ${dated(found.date)}: ${found.status}`);
    this.entry({ ...found, values: () => values }, true);
  }

  /** @param {string} stream @param {string} text */
  output(stream, text) {
    const kind = `printed ${stream}`;
    if (this.#log.lastElementChild?.className !== kind) this.#add(html("pre", { class: kind }));
    this.#log.lastElementChild?.append(text);
    this.#refresh();
  }

  /** @param {Problem} problem @param {(() => void) | undefined} visit shows its place in the editor @param {HTMLElement[]} remedies */
  problem({ type, message, line }, visit, remedies) {
    const buttons = [...(visit ? [button(`Go to line ${line}`, visit)] : []), ...remedies];
    this.#add(html("div", { class: `problem ${type}` }, [html("pre", {}, withExcerpts(`${type}: ${message}`)), ...buttons]));
  }

  /** Makes a link of each `file:line` in a text. @param {string} text @param {Record<string, (() => void) | undefined>} visits */
  explanation(text, visits) {
    const parts = text.split(new RegExp(`(${Object.keys(visits).map((name) => name.replace(/\W/g, "\\$&")).join("|") || "$^"})\\b`));
    const linked = parts.map((part, at) => (at % 2 === 1 && visits[part] ? button(part, visits[part], { class: "link" }) : part));
    this.#add(html("pre", { class: "explanation" }, linked));
  }

  /** @param {HTMLElement[]} buttons */
  offer(buttons) {
    if (buttons.length > 0) this.#log.append(html("div", { class: "row" }, buttons));
  }

  /** An answer or a solution. @param {Entry} entry @param {boolean} isAlone */
  entry({ noun, number, text, values, remark }, isAlone = false) {
    const draw = () => this.#figure.show(`${noun} ${number}`, values(), this.model);
    const choose = button(`${number}`, draw, { "aria-label": `Draw ${noun.toLowerCase()} ${number}`, title: "Draw this one" });
    const isLatestOnly = (number > ++this.#entries || this.#entries > MOST_ENTRIES) && !isAlone;
    if (isLatestOnly) {
      this.#log.querySelector(".latest")?.remove();
      if (!this.#log.querySelector(".gap")) this.#add(html("p", { class: "gap faint" }, ["From here on only the latest is shown."]));
    }
    const parts = [choose, html("pre", { class: noun.toLowerCase() }, [text.trimEnd()]), html("span", { class: "faint" }, [remark])];
    this.#add(html("div", { class: isLatestOnly ? "entry latest" : "entry" }, parts));
    this.#dueFigure = draw;
  }

  /** A closing line, such as Prolog's `false`. @param {string} text */
  verdict(text) {
    this.#add(html("pre", { class: "verdict" }, [text]));
  }

  /** The page of `tree` or `compare`, kept apart from this one, or the text of `logic`. @param {string} name @param {string} text @param {string} [page] */
  page(name, text, page) {
    [this.#report, this.#isFollowing] = [{ name, text, html: page }, false];
    if (page) this.#add(html("iframe", { title: "Report", sandbox: "allow-scripts allow-downloads", srcdoc: page }));
    else this.#add(html("pre", { class: "report", tabindex: 0 }, [text]));
  }
}
