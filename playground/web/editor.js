// The editor of one text, with its errors underlined.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { languages } from "./languages.js";

const colours = HighlightStyle.define([
  { tag: tags.comment, class: "comment" },
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.typeName, class: "variable" },
  { tag: tags.definition(tags.variableName), class: "callee" },
  { tag: [tags.number, tags.string], class: "literal" },
]);

export class Editor {
  #view;
  #extensions;
  /** @type {Problem[]} */
  #problems = [];

  /**
   * @param {HTMLElement} parent
   * @param {{ language: Language, label: string, hint: string, runsOnEnter?: boolean }} kind
   * @param {{ run(): void, changed(): void }} listener
   */
  constructor(parent, { language, label, hint, runsOnEnter }, listener) {
    const run = () => (listener.run(), true);
    // Tab is left alone, so that it moves on to the next control.
    const keys = (runsOnEnter ? ["Mod-Enter", "Enter"] : ["Mod-Enter"]).map((key) => ({ key, run }));
    this.#extensions = [
      keymap.of([...keys, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      runsOnEnter ? [] : lineNumbers(),
      languages[language],
      syntaxHighlighting(colours),
      history(),
      bracketMatching(),
      closeBrackets(),
      placeholder(hint),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((update) => update.docChanged && listener.changed()),
    ];
    this.#view = new EditorView({ parent, extensions: this.#extensions });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  set text(doc) {
    this.#problems = [];
    this.#view.setState(EditorState.create({ doc, extensions: this.#extensions }));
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

  /** Underlines one more problem, or with none removes them all. @param {Problem} [problem] */
  mark(problem) {
    this.#problems = problem ? [...this.#problems, problem] : [];
    const marks = this.#problems.map((it) => ({ ...this.#range(it), severity: it.type, message: it.message }));
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  /** @param {Problem} problem */
  visit(problem) {
    this.#view.dispatch({ selection: { anchor: this.#range(problem).from }, scrollIntoView: true });
    this.#view.focus();
  }
}
