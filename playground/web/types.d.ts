// What build.js supplies.
declare const WORKER_SOURCE: string;
declare module "*.wasm" { const address: string; export default address; }
declare module "*.pl" { const text: string; export default text; }
declare module "*.mzn" { const text: string; export default text; }

/** A request to the `service` crate. */
type Order = { do: string; [option: string]: unknown };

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

/** An event from the `service` crate. */
type News = { last?: true } & (
  | Problem
  | { type: "done" }
  | { type: "output"; stream: "output" | "error"; text: string }
  | { type: "answer"; text: string; more: boolean; values?: Record<string, unknown> }
  | { type: "compiled"; arrays: string }
  | ({ type: "solution"; text: string; arrays: string } & Standing)
  | ({ type: "progress"; text?: string } & Standing)
  | ({ type: "end"; status: string } & Standing)
  | { type: "page"; text: string; html?: string }
);

type Language = "prolog" | "minizinc" | "logic";

/** All that a user has typed and chosen: the texts by their file names, and the controls by their ids. */
interface Work { language: Language; texts: Record<string, string>; settings: Record<string, string> }
