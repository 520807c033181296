// The editor of one text, with its faults underlined, and with hover and completion.
import { autocompletion, closeBrackets, closeBracketsKeymap, closeCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, insertNewlineKeepIndent } from "@codemirror/commands";
import { HighlightStyle, bracketMatching, ensureSyntaxTree, syntaxHighlighting, syntaxTree } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { html } from "./dom.js";
import { languages } from "./languages.js";

const colours = HighlightStyle.define([
  { tag: tags.comment, class: "comment" },
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.typeName, class: "variable" },
  { tag: tags.definition(tags.variableName), class: "callee" },
  { tag: [tags.number, tags.string], class: "literal" },
]);

/**
 * @typedef {object} Listener
 * @property {() => void} run
 * @property {(text: string, isReplaced: boolean) => void} changed `isReplaced` says that hardly any of the old text is left
 * @property {(cursor: Cursor) => Promise<{ from: number, to: number, symbols: Meaning[] } | undefined>} meaning
 * @property {(cursor: Cursor) => Promise<Meaning[]>} completions
 */

/** @type {(state: EditorState, at: number) => { name: string, to: number }} */
const tokenAt = (state, at) => (ensureSyntaxTree(state, at, 50) ?? syntaxTree(state)).resolveInner(at, -1);

/** Whether a place is in a comment or between quotes. @param {EditorState} state @param {number} at */
function isProse(state, at) {
  const { name, to } = tokenAt(state, at);
  return name === "comment" || (name === "string" && at < to);
}

/** @param {Meaning[]} symbols */
const describe = (symbols) =>
  html("div", { class: "meaning" }, symbols.flatMap(({ signatures, doc }, at) => [
    html("code", {}, [signatures.join("\n")]),
    doc === symbols[at + 1]?.doc ? "" : html("p", {}, [doc]),
  ]));

/** Hover and completion. @param {Listener} listener */
function help(listener) {
  /** @type {(state: EditorState, at: number) => Cursor} */
  const cursor = ({ doc }, at) => ({ line: doc.lineAt(at).number - 1, column: at - doc.lineAt(at).from });
  /** @type {import("@codemirror/autocomplete").CompletionSource} */
  const complete = async (context) => {
    const word = context.matchBefore(/[\p{L}_][\p{L}\d_]*/u);
    if (isProse(context.state, context.pos) || !(context.explicit || (word && word.text.length > 1))) return null;
    const options = (await listener.completions(cursor(context.state, context.pos))).map((symbol) => ({
      label: symbol.name,
      detail: symbol.arity === null ? "" : `/${symbol.arity}`,
      info: symbol.signatures.length > 0 ? () => describe([symbol]) : undefined,
    }));
    return { from: word?.from ?? context.pos, options, validFor: /^[\p{L}\d_]*$/u };
  };
  return [
    // Enter takes a completion only once an arrow key has chosen one.
    autocompletion({ override: [complete], selectOnOpen: false, icons: false }),
    hoverTooltip(async ({ state }, at) => {
      const found = isProse(state, at) ? undefined : await listener.meaning(cursor(state, at));
      return found ? { pos: found.from, end: found.to, create: () => ({ dom: describe(found.symbols) }) } : null;
    }, { hideOnChange: true }),
  ];
}

export class Editor {
  #view;
  #frame = html("div");
  /** What the last run has found, and what the analysis of the present text has. @type {Record<"run" | "text", Mark[]>} */
  #marks = { run: [], text: [] };

  /** @param {HTMLElement} parent @param {Kind} kind @param {string} doc @param {Listener} listener */
  constructor(parent, { language, label, hint, runsOnEnter }, doc, listener) {
    const run = (/** @type {EditorView} */ view) => (closeCompletion(view), listener.run(), true);
    // Tab is left alone, so that it moves on to the next control. Enter leaves a closing bracket beside the cursor,
    // where typing it steps over it.
    const keys = [{ key: "Mod-Enter", run }, { key: "Enter", run: runsOnEnter ? run : insertNewlineKeepIndent, shift: insertNewlineKeepIndent }];
    const extensions = [
      keymap.of([...keys, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      runsOnEnter ? [] : lineNumbers(),
      EditorState.languageData.of((state, at) => (tokenAt(state, at).name === "comment" ? [{ closeBrackets: { brackets: [] } }] : [])),
      languages[language],
      language === "logic" ? [] : help(listener),
      syntaxHighlighting(colours),
      history(),
      bracketMatching(),
      closeBrackets(),
      placeholder(hint),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of(({ docChanged, changes, startState, state }) => {
        if (!docChanged) return;
        let removed = 0;
        changes.iterChangedRanges((from, to) => (removed += to - from));
        this.#marks = { run: [], text: [] };
        listener.changed(state.doc.toString(), removed > 0.9 * startState.doc.length);
      }),
    ];
    this.#view = new EditorView({ parent: parent.appendChild(this.#frame), doc, extensions });
  }

  /** @param {boolean} isHidden */
  set hidden(isHidden) {
    this.#frame.hidden = isHidden;
  }

  remove() {
    this.#view.destroy();
    this.#frame.remove();
  }

  /** Replaces the text, as if that were typed. @param {string} insert */
  write(insert) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
  }

  /** Adds to the text, and leaves the cursor there. @param {string} insert */
  append(insert) {
    const from = this.#view.state.doc.toString().replace(/\.?\s*$/, "").length;
    this.#view.dispatch({ changes: { from, to: this.#view.state.doc.length, insert }, selection: { anchor: from + insert.length } });
    this.#view.focus();
  }

  /** Without a column, a problem takes its whole line. @param {Problem} problem */
  #range({ line = 1, column, last_line, last_column }) {
    const { doc } = this.#view.state;
    /** The editor counts UTF-16 units. @type {(line: number, characters: number) => number} */
    const after = (line, characters) => {
      const { from, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
      return from + [...text].slice(0, characters).join("").length;
    };
    const [start, end] = [after(line, (column ?? 1) - 1), after(line, Infinity)];
    if (column === undefined) return { from: start, to: end };
    if (last_line !== undefined) return { from: start, to: Math.max(start, after(last_line, last_column ?? 0)) };
    if (start === end) return { from: Math.max(after(line, 0), end - 1), to: end };
    return { from: start, to: start + (/^([\p{L}\d_]+|.)/su.exec(doc.sliceString(start, end))?.[0].length ?? 0) };
  }

  /** A fault that both the run and the analysis have found is underlined once. */
  #underline() {
    const { run, text } = this.#marks;
    const isKnown = (/** @type {Mark} */ mark) => text.some((it) => it.severity === mark.severity && it.from <= mark.to && mark.from <= it.to);
    this.#view.dispatch(setDiagnostics(this.#view.state, [...text, ...run.filter((mark) => !isKnown(mark))]));
  }

  /** Underlines one more problem of a run, or with none removes them all. @param {Problem} [problem] */
  mark(problem) {
    this.#marks.run = problem ? [...this.#marks.run, { ...this.#range(problem), severity: problem.type, message: problem.message }] : [];
    this.#underline();
  }

  /** A fault with no width takes the character before it. @param {Mark[]} marks */
  diagnose(marks) {
    const { length } = this.#view.state.doc;
    this.#marks.text = marks.map((mark) => {
      const to = Math.max(0, Math.min(mark.to, length));
      return { ...mark, from: Math.max(0, Math.min(mark.from, to - 1)), to };
    });
    this.#underline();
  }

  /** @param {Problem} problem */
  visit(problem) {
    this.#view.dispatch({ selection: { anchor: this.#range(problem).from }, scrollIntoView: true });
    this.#view.focus();
  }
}
