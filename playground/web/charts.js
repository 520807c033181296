// A solution's arrays as a grid, a board, a Gantt chart or a tour.
import { html, svg } from "./dom.js";

/** @typedef {number | string} Cell */
/**
 * @typedef {object} Table
 * @property {Cell[][]} rows A list is one row. With more than two dimensions, the matrices stand one below another.
 * @property {number} height The rows of one such matrix.
 * @property {boolean} isList
 * @property {string[]} [rowNames]
 * @property {string[]} [columnNames]
 */

const MOST_CELLS = 2500;

/** A number, an atom, a Boolean, an enum's case or a gap. @param {any} value @returns {Cell | undefined} */
function toCell(value) {
  if (typeof value === "number") return Number.isSafeInteger(value) ? value : undefined;
  if (typeof value === "string" || typeof value === "boolean") return String(value);
  if (value === null || "variable" in value) return "";
  if ("c" in value) return `${value.c}(${toCell(value.e)})`;
  return "i" in value ? value.i : (value.e ?? value.string);
}

/** @param {unknown} value @param {string[][]} names for each dimension @returns {Table | undefined} */
function toTable(value, names = []) {
  if (!Array.isArray(value)) return undefined;
  /** @type {any[][]} */
  let rows = [value];
  let height = 1;
  while (rows.length > 0 && rows.every((row) => row.length > 0 && row.every(Array.isArray))) [rows, height] = [rows.flat(), rows[0].length];
  const count = rows.reduce((sum, row) => sum + row.length, 0);
  const cells = count > 0 && count <= MOST_CELLS ? rows.map((row) => row.map(toCell)) : [[undefined]];
  if (cells.flat().includes(undefined)) return undefined;
  const isList = rows[0] === value;
  const rowNames = names.length < 2 ? undefined : names.slice(0, -1).reduce((all, own) => all.flatMap((outer) => own.map((it) => `${outer}, ${it}`)));
  return { rows: /** @type {Cell[][]} */ (cells), height, isList, rowNames, columnNames: names.at(-1) };
}

/**
 * The values that can be drawn, by name. A list of Prolog terms such as `task(S, D, …)` gives one for each argument.
 * @param {Record<string, unknown>} values
 * @param {Record<string, string[][]>} labels
 */
export function drawable(values, labels) {
  /** @type {Map<string, Table>} */
  const found = new Map();
  for (const [name, value] of Object.entries(values)) {
    /** @type {{ args: unknown[] }[]} */
    const terms = Array.isArray(value) && value.length <= MOST_CELLS ? value : [];
    const isUniform = terms.length > 0 && terms.every((term) => term?.args?.length === terms[0]?.args?.length && term?.args);
    /** @type {[string, unknown][]} */
    const parts = isUniform
      ? terms[0].args.map((_, at) => [`${name}, argument ${at + 1}`, terms.map((term) => term.args[at])])
      : [[name, value]];
    for (const [label, part] of parts) {
      const table = toTable(part, Object.hasOwn(labels, label) ? labels[label] : []);
      if (table) found.set(label, table);
    }
  }
  return found;
}

/** Whether all is a number that is not absent. @param {Table} table */
export const isNumeric = ({ rows }) => rows.flat().every((cell) => typeof cell === "number" || cell === "");

/** @type {(a: Table, b: Table) => boolean} */
export const isAlike = ({ rows: a }, { rows: b }) => a.length === b.length && a.every((row, at) => row.length === b[at].length);

/** Whether a list can give the column of a piece in each row, counted from 0 or from 1. @param {Table} table */
export function isBoard({ rows: [row], isList }) {
  const first = row.includes(0) ? 0 : 1;
  const fits = row.every((cell) => cell === "" || (typeof cell === "number" && cell >= first && cell < first + row.length));
  return isList && row.length ** 2 <= MOST_CELLS && fits;
}

/** A hue for each different value, far from the one before. @param {Cell[]} values */
function hues(values) {
  const different = [...new Set(values)].sort((a, b) => String(a).localeCompare(String(b), "en", { numeric: true }));
  return new Map(different.map((value, at) => [value, (200 + at * 137.5) % 360]));
}

/** The names, unless they only count from 1. @param {string[] | undefined} names */
const telling = (names) => (names?.some((name, at) => name !== String(at + 1)) ? names : undefined);

/** @param {HTMLElement[][]} cells @param {string} kind @param {Partial<Table>} names */
function layOut(cells, kind, { rowNames, columnNames, height = Infinity }) {
  const [rows, columns] = [telling(rowNames), telling(columnNames)];
  const head = columns ? [html("tr", {}, [...(rows ? [html("th")] : []), ...columns.map((name) => html("th", { scope: "col" }, [name]))])] : [];
  /** @type {(row: HTMLElement[], at: number) => HTMLElement} */
  const line = (row, at) => html("tr", at > 0 && at % height === 0 ? { class: "next" } : {}, [...(rows ? [html("th", { scope: "row" }, [rows[at]])] : []), ...row]);
  return html("table", { class: kind }, [...head, ...cells.map(line)]);
}

/** A list whose length is a square is folded into one, unless its items have names. @param {Table} table */
export function grid(table) {
  const [matrix, side] = [table.rows, Math.sqrt(table.rows[0].length)];
  const folds = table.isList && !table.columnNames?.some((name) => Number.isNaN(Number(name))) && side >= 3 && Number.isInteger(side);
  const rows = folds ? Array.from({ length: side }, (_, at) => matrix[0].slice(at * side, (at + 1) * side)) : matrix;
  const hue = hues(rows.flat());
  /** @param {Cell} value */
  const cell = (value) => html("td", value === "" ? {} : { class: "tinted", style: `--hue:${hue.get(value)}` }, [`${value}`]);
  return layOut(rows.map((row) => row.map(cell)), "grid", folds ? {} : table);
}

/** @param {Table} table */
export function board({ rows: [columns], columnNames }) {
  const first = columns.includes(0) ? 0 : 1;
  /** @param {Cell} column */
  const row = (column) => columns.map((_, at) => html("td", {}, [at + first === column ? "♛" : ""]));
  return layOut(columns.map(row), "grid board", { rowNames: columnNames });
}

/**
 * A bar for each start that is not absent. In a matrix, a row is a job, whose bars have one colour.
 * @param {Table} starts
 * @param {Table} durations
 * @param {[string, Table] | undefined} lanes the name and values of what puts bars in one line, such as a machine
 */
export function gantt(starts, durations, lanes) {
  const bars = starts.rows.flatMap((row, i) =>
    row.flatMap((start, j) => {
      const [column, duration] = [starts.columnNames?.[j] ?? j + 1, durations.rows[i][j]];
      const job = starts.isList ? column : (starts.rowNames?.[i] ?? i + 1);
      const name = starts.isList ? `[${job}]` : `[${job}, ${column}]`;
      if (start === "" || duration === "") return [];
      return [{ job, name, from: Number(start), to: Number(start) + Number(duration), lane: lanes?.[1].rows[i][j] ?? job }];
    }),
  );
  const first = Math.min(0, ...bars.map((bar) => bar.from));
  const last = Math.max(first + 1, ...bars.map((bar) => bar.to));
  /** @param {number} time */
  const share = (time) => `${(100 * time) / (last - first)}%`;
  const hue = hues(bars.map((bar) => bar.job));
  const order = bars.map((bar) => bar.lane);
  const lines = [...(lanes ? hues(order).keys() : new Set(order))].flatMap((lane) => {
    // Bars that overlap in time go on tracks of their own.
    /** @type {(typeof bars)[]} */
    const tracks = [];
    for (const bar of bars.filter((bar) => bar.lane === lane).sort((a, b) => a.from - b.from)) {
      (tracks.find((track) => track[track.length - 1].to <= bar.from) ?? tracks[tracks.push([]) - 1]).push(bar);
    }
    return tracks.flatMap((track, at) => [
      html("span", {}, [at > 0 ? "" : lanes && typeof lane === "number" ? `${lanes[0]} ${lane}` : `${lane}`]),
      html("div", { class: "track" }, track.map(({ job, name, from, to }) => {
        const title = `${name} from ${from} to ${to}`;
        const style = `left:${share(from - first)};width:${share(Math.max(to - from, 0))};--hue:${hue.get(job)}`;
        return html("div", { class: "tinted", role: "img", "aria-label": title, title, style }, [html("b", {}, [`${job}`])]);
      })),
    ]);
  });
  const unit = 10 ** Math.max(0, Math.floor(Math.log10((last - first) / 6)));
  const step = unit * ([1, 2, 5].find((factor) => (last - first) / (factor * unit) <= 6) ?? 10);
  const ticks = Array.from({ length: 7 }, (_, at) => (Math.ceil(first / step) + at) * step);
  const times = [...ticks.filter((time) => time <= last - step / 2), last];
  const axis = times.map((time) => html("span", { style: `left:${share(time - first)}` }, [`${time}`]));
  return html("div", { class: "gantt" }, [...lines, html("span"), html("div", { class: "axis" }, axis)]);
}

/** Whether it lists each number from 1 to its length. @param {Table} table */
export function isTour({ rows: [row], isList }) {
  const cells = new Set(row);
  return isList && row.every((_, at) => cells.has(at + 1));
}

/**
 * Places, and the legs between them.
 * @param {Table} stops a list of the numbers from 1 to n
 * @param {boolean} isOrder whether that is the order of the visits, and not the neighbour of each place
 * @param {Table} across
 * @param {Table} up
 */
export function tour({ rows: [stops], columnNames }, isOrder, { rows: [across] }, { rows: [up] }) {
  const [xs, ys] = [across.map(Number), up.map((y) => -Number(y))];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const [width, height] = [Math.max(...xs) - left, Math.max(...ys) - top];
  const scale = 1000 / Math.max(width, height, 1);
  const places = xs.map((x, at) => [(x - left) * scale, (ys[at] - top) * scale]);
  const legs = stops.map((stop, at) => {
    const [from, to] = [isOrder ? Number(stops.at(at - 1)) : at + 1, Number(stop)];
    const [[x1, y1], [x2, y2]] = [places[from - 1], places[to - 1]];
    return svg("line", { x1, y1, x2, y2 });
  });
  const dots = places.map(([cx, cy], at) => svg("circle", { cx, cy, r: 7 }, [svg("title", {}, [columnNames?.[at] ?? `${at + 1}`])]));
  const viewBox = `-15 -15 ${width * scale + 30} ${height * scale + 30}`;
  return svg("svg", { class: "tour", viewBox, role: "img", "aria-label": `A tour of ${stops.length} places` }, [...legs, ...dots]);
}
