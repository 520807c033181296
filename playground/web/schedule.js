// Finds which arrays of a solution are the times of a schedule. A name only suggests that, and the values have to agree.
import { isAlike, isNumeric } from "./charts.js";

/** @typedef {import("./charts.js").Table} Table */
/** @typedef {Map<string, Table>} Tables */

const STARTS = /start|begin|^s$/i;
const ENDS = /(^|_)ends?(_|$|time)|[a-z]End|finish|complet|^e$/i;
const DURATIONS = /dur|length|processing/i;
/** These may as well be deadlines or processors. */
const SHORT_DURATIONS = /^[dpt]s?$|time/i;
const LANES = /machine|room|worker|resource|^mc?$/i;

/** Each task's values in some tables, but for the tasks that are absent. @param {...Table} tables */
function tasks(...tables) {
  const cells = tables.map((table) => table.rows.flat());
  return cells[0].map((_, at) => cells.map((own) => own[at])).filter((task) => !task.includes(""));
}

/** The other arrays with the shape of one. @param {Tables} all @param {string} name */
export function partners(all, name) {
  const own = all.get(name);
  return [...all].filter(([other, table]) => own && other !== name && isAlike(table, own));
}

/** The ways to tell how long tasks take: `name` as durations, and `until name` as ends. @param {Tables} all @param {string} start */
export function lengths(all, start) {
  const starts = /** @type {Table} */ (all.get(start));
  const numbers = partners(all, start).filter(([, table]) => isNumeric(table));
  const ends = numbers.filter(([, table]) => tasks(starts, table).every(([from, to]) => to >= from));
  /** @type {(table: Table) => Table} */
  const since = (table) => ({
    ...table,
    rows: table.rows.map((row, i) => row.map((to, j) => (to === "" || starts.rows[i][j] === "" ? "" : Number(to) - Number(starts.rows[i][j])))),
  });
  /** @type {[string, Table][]} */
  const untils = ends.map(([name, table]) => [`until ${name}`, since(table)]);
  return new Map([...numbers.filter(([, table]) => tasks(table).every(([length]) => Number(length) >= 0)), ...untils]);
}

/** The durations that lead from the starts to a third array, which is therefore the ends. @param {Tables} all @param {string} start */
function confirmed(all, start) {
  const ways = [...lengths(all, start)];
  const isSame = (/** @type {Table} */ a, /** @type {Table} */ b) => tasks(a, b).every(([x, y]) => x === y) && tasks(a).some(([x]) => x !== 0);
  const isConfirmed = (/** @type {string} */ name, /** @type {Table} */ table) =>
    ways.some(([other, own]) => other.startsWith("until ") && other !== `until ${name}` && isSame(table, own));
  return ways.find(([name, table]) => all.has(name) && isConfirmed(name, table))?.[0];
}

/** @param {Tables} all @param {string[]} names the solution's own arrays that may be starts */
export const guessStarts = (all, names) =>
  names.find((name) => STARTS.test(name)) ??
  names.find((name) => !DURATIONS.test(name) && confirmed(all, name)) ??
  (names.length === 1 && !ENDS.test(names[0]) && !LANES.test(names[0]) ? names[0] : undefined);

/** @param {string[]} names */
export const guessLanes = (names) => names.find((name) => LANES.test(name));

/** Nothing if the solution bears no guess out. @param {Tables} all @param {string} start */
export function guessLength(all, start) {
  const ways = lengths(all, start);
  const names = [...ways.keys()].filter((name) => !LANES.test(name) || DURATIONS.test(name));
  const lanes = all.get(guessLanes(partners(all, start).map(([name]) => name)) ?? "");
  /** Whether no two tasks overlap in a lane, and some follow each other at once. @param {string} name */
  const fillsLanes = (name) => {
    const own = lanes ? tasks(.../** @type {Table[]} */ ([all.get(start), ways.get(name), lanes])) : [];
    own.sort((a, b) => String(a[2]).localeCompare(String(b[2])) || Number(a[0]) - Number(b[0]) || Number(a[1]) - Number(b[1]));
    const gaps = own.slice(1).flatMap(([from, , lane], at) => (lane === own[at][2] ? [Number(from) - Number(own[at][0]) - Number(own[at][1])] : []));
    return gaps.every((gap) => gap >= 0) && gaps.includes(0);
  };
  return (
    confirmed(all, start) ??
    names.find((name) => all.has(name) && DURATIONS.test(name) && !ENDS.test(name)) ??
    names.find((name) => !all.has(name) && ENDS.test(name.slice("until ".length))) ??
    names.find((name) => all.has(name) && SHORT_DURATIONS.test(name) && fillsLanes(name))
  );
}
