// The picture above the results, and the menus that say what it shows.
import { board, drawable, gantt, grid, isBoard, isNumeric, isTour, tour } from "./charts.js";
import { byId, html } from "./dom.js";
import { guessLanes, guessLength, guessStarts, lengths, partners } from "./schedule.js";

/** @typedef {import("./charts.js").Table} Table */

const [NO_LANES, UNCHOSEN] = ["(nothing)", "(choose)"];
const [NEIGHBOURS, ORDER] = ["each place's neighbour", "the order of the visits"];
/** A picture shrinks to fit, but no further than this. */
const LEAST_SCALE = 0.4;

/** @type {(names: string[], guess: RegExp) => string} */
const likeliest = (names, guess) => names.find((name) => guess.test(name)) ?? names[0];

export class Figure {
  #root;
  /** The solution's arrays, and those with the model's parameters. @type {Map<string, Table>} */
  #own = new Map();
  /** @type {Map<string, Table>} */
  #all = new Map();
  /** What the reader has chosen in each menu. All else is guessed afresh. @type {Map<string, string>} */
  #chosen = new Map();
  /** The arrays that those choices were made among. */
  #names = "";

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#root = root;
    root.addEventListener("change", ({ target }) => {
      if (target instanceof HTMLSelectElement) this.#chosen.set(target.id, target.value);
      this.#draw();
    });
    new ResizeObserver(() => requestAnimationFrame(() => this.#fit())).observe(byId("results"));
  }

  /** @param {string} id */
  #menu(id) {
    return /** @type {HTMLSelectElement} */ (byId(id, this.#root));
  }

  get view() {
    return this.#menu("view").value || "text";
  }

  /** Forgets the choices, for other work. @param {string} view */
  reset(view) {
    this.#menu("view").value = view;
    this.#menu("view").value ||= "text";
    this.#chosen.clear();
  }

  /**
   * Fills a menu, and returns the reader's choice or else the guess.
   * @param {string} id
   * @param {string[]} names
   * @param {string | undefined} guess
   * @param {boolean} isShown even if it offers no choice
   */
  #offer(id, names, guess, isShown = false) {
    const [menu, choice] = [this.#menu(id), names.find((name) => name === this.#chosen.get(id)) ?? guess ?? UNCHOSEN];
    const offered = choice === UNCHOSEN ? [UNCHOSEN, ...names] : names;
    // An open menu must not be rebuilt with every solution.
    if (menu.dataset.offered !== JSON.stringify(offered)) menu.replaceChildren(...offered.map((name) => html("option", { value: name }, [name])));
    menu.dataset.offered = JSON.stringify(offered);
    if (menu.value !== choice) menu.value = choice;
    /** @type {HTMLElement} */ (menu.parentElement).hidden = offered.length < 2 && !isShown;
    return choice;
  }

  /** @param {(table: Table, name: string) => boolean} fits */
  #named(fits) {
    return [...this.#own].filter(([name, table]) => fits(table, name)).map(([name]) => name);
  }

  /** @param {string} name */
  #table(name) {
    return /** @type {Table} */ (this.#all.get(name));
  }

  /** @param {string} name */
  #numbers(name) {
    return partners(this.#all, name).filter(([, table]) => isNumeric(table)).map(([other]) => other);
  }

  #grid() {
    const names = [...this.#own.keys()];
    return grid(this.#table(this.#offer("array", names, likeliest(names, /grid|board|rows/i))));
  }

  #board() {
    const names = this.#named(isBoard);
    if (names.length === 0) return "A board needs a list of n numbers from 1 to n.";
    return board(this.#table(this.#offer("array", names, likeliest(names, /^q/i))));
  }

  #tour() {
    const lists = this.#named((table, name) => isTour(table) && this.#numbers(name).length > 1);
    if (lists.length === 0) return "A tour needs a list of the numbers from 1 to n, and two lists of n whole coordinates.";
    const stops = this.#offer("array", lists, likeliest(lists, /next|succ|prev|pred|visit|order|tour/i), true);
    const meaning = this.#offer("meaning", [NEIGHBOURS, ORDER], /next|succ|prev|pred/i.test(stops) ? NEIGHBOURS : ORDER);
    const across = this.#offer("across", this.#numbers(stops), likeliest(this.#numbers(stops), /east|^xs?$|lon/i), true);
    const others = this.#numbers(stops).filter((name) => name !== across);
    const up = this.#offer("up", others, likeliest(others, /north|^ys?$|lat/i), true);
    return tour(this.#table(stops), meaning === ORDER, this.#table(across), this.#table(up));
  }

  #gantt() {
    const starts = this.#named((table, name) => isNumeric(table) && lengths(this.#all, name).size > 0);
    if (starts.length === 0) return "A Gantt chart needs start times, and durations or end times: two arrays or lists of one shape.";
    const start = this.#offer("starts", starts, guessStarts(this.#all, starts), true);
    if (start === UNCHOSEN) return "Which array has the start times? Choose it above.";
    const ways = lengths(this.#all, start);
    const length = this.#offer("durations", [...ways.keys()], guessLength(this.#all, start), true);
    const durations = ways.get(length);
    if (durations === undefined) return "Which array has the durations, or the end times? Choose it above.";
    const others = partners(this.#all, start).map(([name]) => name).filter((name) => name !== length && `until ${name}` !== length);
    const lane = this.#offer("lanes", [NO_LANES, ...others], guessLanes(others) ?? NO_LANES);
    return gantt(this.#table(start), durations, lane === NO_LANES ? undefined : [lane, this.#table(lane)]);
  }

  #picture() {
    if (this.#own.size === 0 || this.view === "text") return "";
    return this.view === "grid" ? this.#grid() : this.view === "board" ? this.#board() : this.view === "tour" ? this.#tour() : this.#gantt();
  }

  #draw() {
    this.#root.hidden = this.#own.size === 0;
    const focused = document.activeElement;
    for (const label of byId("choices", this.#root).children) /** @type {HTMLElement} */ (label).hidden = true;
    byId("picture", this.#root).replaceChildren(...[this.#picture()].filter(Boolean));
    if (focused instanceof HTMLElement && focused !== document.activeElement) focused.focus();
    this.#fit();
  }

  #fit() {
    const [root, frame] = [this.#root, byId("picture", this.#root)];
    const picture = frame.firstElementChild;
    if (picture === null || !root.isConnected) return;
    // Borders do not shrink with the rest, so one step may not be enough.
    for (let [scale, step] = [1, 0]; step < 4; step++) {
      frame.style.setProperty("--scale", String(scale));
      const { width, height } = picture.getBoundingClientRect();
      const factor = Math.min(frame.clientWidth / width, 1 - (root.scrollHeight - root.clientHeight) / height);
      if (!(factor < 0.999)) return;
      scale = Math.max(LEAST_SCALE, scale * factor * 0.99);
    }
  }

  /** @param {string} caption @param {Record<string, unknown>} values @param {Model} model */
  show(caption = "", values = {}, { parameters = {}, labels = {} } = {}) {
    this.#own = drawable(values, labels);
    this.#all = new Map([...drawable(parameters, labels), ...this.#own]);
    const names = JSON.stringify([...this.#all.keys()]);
    if (this.#own.size > 0 && names !== this.#names) {
      this.#names = names;
      this.#chosen.clear();
    }
    byId("caption", this.#root).textContent = caption;
    this.#draw();
  }
}
