// The module's messages, fitted to the page.

/** Its advice names flags of the command line. These are the page's controls for them. @type {[string | RegExp, string][]} */
const CONTROLS = [
  ['name a data file after the model, or give a value with `-D "name=value"`', "give the values in the Data tab, as in `name = value;`"],
  ["`-I FOLDER` adds a folder to search", "add that file with Open files, or drop it on the page"],
  ["; raise --depth", "; raise Depth, under Tree options"],
  ["; raise --nodes", "; raise Nodes, under Tree options"],
  ["run with --dialect sicstus, or start with", "start the program with"],
  ["run with --dialect scryer,", "start the program with :- expects_dialect(scryer).,"],
  ["which --subset allows", "which “The second version may have fewer answers” allows"],
  ["--subset is for versions: add --vs or a second goal", "fewer answers are for versions: fill in Second version, or write `goal1 vs goal2`"],
];

/** @param {string} text */
export const reworded = (text) => CONTROLS.reduce((done, [flag, control]) => done.replaceAll(flag, control), text);

/**
 * Where a message points in a query or a formula, from the excerpt above its caret.
 * @param {string} message
 * @param {string} text
 * @returns {{ line: number, column: number } | undefined}
 */
export function caretIn(message, text) {
  const found = /\n(?: {4}| *\d+ \| )(.*)\n(?: {4}| *\| )([ \t]*)\^/.exec(message);
  const excerpt = found?.[1].replace(/␊$/, "");
  const lines = text.split("\n");
  const at = excerpt === undefined ? -1 : lines.findIndex((line) => line.includes(excerpt));
  if (!found || at < 0) return undefined;
  return { line: at + 1, column: [...lines[at].slice(0, lines[at].indexOf(excerpt ?? ""))].length + found[2].length + 1 };
}
