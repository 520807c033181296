// The right half of the page: the status line, and the log of answers, solutions, output and errors.
import { byId, html } from "./dom.js";
import { showFigure } from "./figure.js";

/** Past so many entries, the last one is replaced by each new one. */
const MOST_ENTRIES = 1000;
const log = byId("log");
let entries = 0;
/** @type {Record<string, unknown>} */
let parameters = {};
/** What the next frame is to draw. Solutions may come much faster than frames. @type {(() => void) | undefined} */
let dueFigure;
let isFrameDue = false;
let isFollowing = true;
let scrolled = 0;

// The log follows its end, unless the reader has scrolled back.
log.addEventListener("scroll", () => {
  const isAtEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
  [isFollowing, scrolled] = [isAtEnd || (isFollowing && log.scrollTop >= scrolled), log.scrollTop];
});

function refresh() {
  if (isFrameDue) return;
  isFrameDue = true;
  requestAnimationFrame(() => {
    const [draw, follows] = [dueFigure, isFollowing];
    [isFrameDue, dueFigure] = [false, undefined];
    draw?.();
    if (follows) log.scrollTop = log.scrollHeight;
  });
}

/** @param {HTMLElement} element */
function add(element) {
  log.append(element);
  refresh();
}

/** @param {string} text */
export function status(text) {
  byId("status").textContent = text;
}

export function clear() {
  [entries, parameters, dueFigure, isFollowing, scrolled] = [0, {}, undefined, true, 0];
  log.replaceChildren();
  showFigure();
}

/** @param {string} stream @param {string} text */
export function output(stream, text) {
  const kind = `printed ${stream}`;
  if (log.lastElementChild?.className !== kind) log.append(html("pre", { class: kind }));
  log.lastElementChild?.append(text);
  refresh();
}

/** @param {Problem} problem @param {(() => void) | undefined} visit shows its place in the editor */
export function problem({ type, message, line }, visit) {
  const box = html("div", { class: `problem ${type}` }, [html("pre", {}, [`${type}: ${message}`])]);
  if (visit) box.appendChild(html("button", {}, [`Go to line ${line}`])).addEventListener("click", visit);
  add(box);
}

/** @param {Record<string, unknown>} arrays */
export function setParameters(arrays) {
  parameters = arrays;
}

/**
 * An answer or a solution.
 * @param {string} noun
 * @param {number} number
 * @param {string} text
 * @param {() => Record<string, unknown>} values
 * @param {string} remark
 */
export function entry(noun, number, text, values, remark = "") {
  const draw = () => showFigure(`${noun} ${number}`, values(), parameters);
  const button = html("button", { "aria-label": `Draw ${noun.toLowerCase()} ${number}`, title: "Draw this one" }, [`${number}`]);
  button.addEventListener("click", draw);
  const skips = number > ++entries;
  if (skips || entries > MOST_ENTRIES) {
    log.querySelector(".latest")?.remove();
    if (!log.querySelector(".gap")) add(html("p", { class: "gap faint" }, ["From here on only the latest is shown."]));
  }
  const kind = skips || entries > MOST_ENTRIES ? "entry latest" : "entry";
  add(html("div", { class: kind }, [button, html("pre", {}, [text.trimEnd()]), html("span", { class: "faint" }, [remark])]));
  dueFigure = draw;
}

/** A closing line, such as Prolog's `false`. @param {string} text */
export function verdict(text) {
  add(html("pre", { class: "verdict" }, [text]));
}

/** The page of `tree` or `compare`, kept apart from this one, or the text of `logic`. @param {{ text: string, html?: string }} report */
export function page(report) {
  const sandbox = "allow-scripts allow-downloads";
  isFollowing = false;
  if (report.html === undefined) add(html("pre", { class: "report", tabindex: 0 }, [report.text]));
  else add(html("iframe", { title: "Report", sandbox, srcdoc: report.html }));
}
