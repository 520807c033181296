// What build.js supplies.
declare const WORKER_SOURCE: string;
declare const MODULE_BYTES: number;
declare module "*.wasm" { const address: string; export default address; }
declare module "*.pl" { const text: string; export default text; }
declare module "*.mzn" { const text: string; export default text; }

/** A request to the `service` crate. */
type Order = { do: string; [option: string]: unknown };

/** The texts that a request brings, and those of them to load. */
type Sources = { files: Record<string, string>; load: string[] };

/** An error or a warning. Lines and columns count characters, from 1. */
interface Problem {
  type: "error" | "warning";
  message: string;
  file?: string;
  line?: number;
  column?: number;
  last_line?: number;
  last_column?: number;
  /** The status, if the program has called `halt`. */
  halt?: number;
}

/** How far a search has got. */
interface Standing { count: number; seconds: number; objective?: string | null; bound?: string | null }

/** Constraints that cannot all hold, or that have to be dropped. */
interface Explanation { type: "conflict" | "repair"; constraints: { filename: string; line: number }[] }

/** An event from the `service` crate. */
type News = { last?: true } & (
  | Problem
  | { type: "done"; result?: any }
  | { type: "output"; stream: "output" | "error"; text: string }
  | { type: "answer"; text: string; more: boolean; values?: Record<string, unknown> }
  | { type: "compiled"; arrays: string; labels: string }
  | ({ type: "solution"; text: string; arrays: string } & Standing)
  | ({ type: "progress"; text?: string } & Standing)
  | ({ type: "end"; status: string; text?: string; explanation?: Explanation } & Standing)
  | { type: "page"; text: string; html?: string }
);

type Language = "prolog" | "minizinc" | "logic";

/** All that a user has typed and chosen: the texts by their file names, and the controls by their ids. */
interface Work { language: Language; texts: Record<string, string>; settings: Record<string, string> }

/** Work in one language, as it is stored. An example has no id until it is changed. */
interface Piece extends Work {
  id?: string;
  /** Tells the texts as this tab last stored or loaded them from others. */
  stamp?: string;
  date?: number;
  /** What its author has called it. */
  name?: string;
  /** The example that it began as. */
  example?: string;
  /** The file that each standard tab was opened from. */
  files?: Record<string, string | undefined>;
  found?: Found;
}

/** An answer or a solution. */
interface Entry { noun: string; number: number; text: string; remark: string; values(): Record<string, unknown> }

/** The last entry of a run. `drawn` has its values and its `Model`, as JSON. `state` tells the work as it was then. */
interface Found extends Omit<Entry, "values"> { status: string; date: number; drawn: string; state?: string }

/** A model's arrays of parameters, and the names of each array's indices. */
interface Model { parameters?: Record<string, unknown>; labels?: Record<string, string[][]> }

/** How a tab is shown. */
interface Kind { language: Language; label: string; hint: string; runsOnEnter?: boolean }

/** A line and the units of UTF-16 before the cursor there, both from 0. */
interface Cursor { line: number; column: number }

/** An underline. */
interface Mark { from: number; to: number; severity: "error" | "warning"; message: string }

/** What a name stands for. */
interface Meaning { name: string; arity: number | null; signatures: string[]; doc: string }
