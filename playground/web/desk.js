// The left half of the page: a piece of work in each language, with its tabs, its editors and its settings.
import { Assistant } from "./assist.js";
import { button, byId, control, html } from "./dom.js";
import { Editor } from "./editor.js";
import { sourcesOf } from "./orders.js";
import { LANGUAGES, MAIN, SETTINGS, TEXTS, isStandard, languageOf } from "./texts.js";

/** The pause in typing after which the text is checked. */
const PAUSE_MS = 500;
/** The results of each language have their own menu of views. */
const CONTROLS = Object.entries(SETTINGS).filter(([id]) => id !== "view");

/** @type {<Made>(make: (language: Language) => Made) => Record<Language, Made>} */
export const perLanguage = (make) => ({ prolog: make("prolog"), minizinc: make("minizinc"), logic: make("logic") });

export class Desk {
  /** @type {Language} */
  language = "prolog";
  tab = "";
  pieces = perLanguage((language) => /** @type {Piece} */ ({ language, texts: {}, settings: {} }));
  #editors = perLanguage(() => /** @type {Map<string, Editor>} */ (new Map()));
  /** The tabs whose texts have errors. @type {Set<string>} */
  #faulty = new Set();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #listener;

  /** @param {{ run(): void, changed(piece: Piece, replaced?: string): void, set(): void }} listener `replaced` is a main text of which nothing is left */
  constructor(listener) {
    this.#listener = listener;
    for (const [id] of CONTROLS) {
      byId(id).addEventListener("change", () => {
        const input = control(id);
        this.piece.settings[id] = input.type === "checkbox" ? String(input.checked) : input.value;
        listener.set();
      });
    }
  }

  get piece() {
    return this.pieces[this.language];
  }

  /** @param {Language} language */
  sources(language) {
    return sourcesOf(this.pieces[language], this.pieces.minizinc);
  }

  /** @param {Language} language @param {string} tab */
  editor(language, tab) {
    return this.#editors[language].get(tab);
  }

  /** Removes the underlines of the last run. @param {Language} language */
  unmark(language) {
    for (const editor of this.#editors[language].values()) editor.mark();
  }

  /** Takes a piece in the place of its language's. @param {Piece} piece */
  put(piece) {
    const { language } = piece;
    for (const editor of this.#editors[language].values()) editor.remove();
    this.pieces[language] = Object.assign(piece, { settings: { ...SETTINGS, ...piece.settings } });
    const standard = Object.keys(TEXTS).filter((tab) => TEXTS[tab].language === language);
    const tabs = [...standard, ...Object.keys(piece.texts).filter((tab) => !isStandard(tab))];
    this.#editors[language] = new Map(tabs.map((tab) => [tab, this.#makeEditor(piece, tab)]));
    this.#faulty.clear();
  }

  /** @param {Piece} piece @param {string} tab */
  #makeEditor(piece, tab) {
    const kind = isStandard(tab) ? TEXTS[tab] : { language: languageOf(tab) ?? "logic", label: tab, hint: "" };
    const assistant = () => new Assistant(piece, this.sources(piece.language));
    return new Editor(byId(tab === "query" ? tab : "editors"), kind, piece.texts[tab] ?? "", {
      run: this.#listener.run,
      meaning: (cursor) => assistant().meaning(tab, cursor),
      completions: (cursor) => assistant().completions(tab, cursor),
      changed: (text, isReplaced) => {
        const replaced = isReplaced && tab === MAIN[piece.language] ? piece.texts[tab] : undefined;
        piece.texts[tab] = text;
        this.#listener.changed(piece, replaced);
        this.#markTabs();
        this.#checkAfter(PAUSE_MS);
      },
    });
  }

  /** @param {number} delay */
  #checkAfter(delay) {
    clearTimeout(this.#timer);
    const timer = setTimeout(async () => {
      const { language, piece } = this;
      const faults = language === "logic" ? [] : await new Assistant(piece, this.sources(language)).faults();
      if (this.#timer !== timer) return;
      for (const [tab, editor] of this.#editors[language]) editor.diagnose(faults.filter((fault) => fault.tab === tab));
      this.#faulty = new Set(faults.filter((fault) => fault.severity === "error").map((fault) => fault.tab));
      this.#markTabs();
    }, delay);
    this.#timer = timer;
  }

  /** A text that is out of sight still counts, so its tab shows that there is some, and whether it has errors. */
  #markTabs() {
    for (const element of /** @type {NodeListOf<HTMLElement>} */ (byId("tabs").querySelectorAll("[data-tab]"))) {
      const { tab = "" } = element.dataset;
      element.classList.toggle("filled", tab !== MAIN[this.language] && Boolean(this.piece.texts[tab]?.trim()));
      element.classList.toggle("faulty", this.#faulty.has(tab));
    }
  }

  /** Shows a text, and the controls of its language. @param {Language} language @param {string} shown */
  show(language, shown = MAIN[language]) {
    [this.language, this.tab] = [language, shown];
    for (const element of document.querySelectorAll("[data-for]")) {
      element.toggleAttribute("hidden", !element.getAttribute("data-for")?.includes(language));
    }
    for (const each of LANGUAGES) {
      byId(each).setAttribute("aria-pressed", String(each === language));
      for (const [tab, editor] of this.#editors[each]) editor.hidden = each !== language || (tab !== shown && tab !== "query");
    }
    for (const [id, first] of CONTROLS) {
      const [input, value] = [control(id), this.piece.settings[id]];
      if (input.type === "checkbox") input.checked = value === "true";
      else input.value = value;
      input.value ||= first;
    }
    const hadFocus = byId("tabs").contains(document.activeElement);
    byId("tabs").replaceChildren(...[...this.#editors[language].keys()].flatMap((tab) => (tab === "query" ? [] : this.#tabFor(tab))));
    if (hadFocus) /** @type {HTMLElement} */ (byId("tabs").querySelector("[aria-pressed=true]")).focus();
    byId("run").textContent = language === "minizinc" ? "Solve" : "Run";
    this.#markTabs();
    this.#checkAfter(0);
  }

  /** @param {string} tab */
  #tabFor(tab) {
    const attributes = { "data-tab": tab, "aria-pressed": String(tab === this.tab), title: this.piece.files?.[tab] ?? "" };
    const element = button(isStandard(tab) ? TEXTS[tab].label : tab, () => this.show(this.language, tab), attributes);
    const close = () => {
      if (!confirm(`Remove ${tab} from this work?`)) return;
      delete this.piece.texts[tab];
      this.editor(this.language, tab)?.remove();
      this.#editors[this.language].delete(tab);
      this.#listener.changed(this.piece);
      this.show(this.language);
    };
    return isStandard(tab) ? element : html("span", {}, [element, button("×", close, { "aria-label": `Remove ${tab}` })]);
  }
}
