// The page's header and buttons, which join the work, its storage and its results.
import { Actions } from "./actions.js";
import { caretIn } from "./advice.js";
import { Desk, perLanguage } from "./desk.js";
import { button, byId, control, html } from "./dom.js";
import { examples } from "./examples.js";
import { arrange, download, onDrop, textOf } from "./files.js";
import * as keep from "./keep.js";
import * as link from "./link.js";
import { fileOf, orderFor, tabOf, versions } from "./orders.js";
import { Results } from "./results.js";
import { load } from "./run.js";
import { showShelf } from "./shelf.js";
import { DATA, LANGUAGES, MAIN, byLanguage, keyOf, titleOf } from "./texts.js";

const MOST_UNDERLINED = 100;
/** A shorter text that is typed over is not worth a piece of its own. */
const LEAST_KEPT = 100;
const offers = Object.values(examples).flatMap(Object.entries);
/** @param {Work} work */
const isExample = (work) => offers.some(([, [example]]) => keyOf(example) === keyOf(work));

const desk = new Desk({ run: () => act("run"), changed, set: settle });
const results = perLanguage((language) => new Results((view) => {
  desk.pieces[language].settings.view = view;
  settle();
}));
const actions = perLanguage((language) => new Actions(results[language], {
  place: (problem) => place(language, problem),
  found: (found, isInterrupted) => keepResult(desk.pieces[language], found, isInterrupted),
  remedies,
  changed: showState,
}));
/** For each language, the button that gave its results, and the work as it was then. @type {Partial<Record<Language, [string, string]>>} */
const lastRun = {};
/** The work that the link in the notice holds. */
let sharedKey = "";
let underlined = 0;

/** @param {...(Node | string)} parts */
function notify(...parts) {
  byId("notice").hidden = parts.length === 0;
  byId("message").replaceChildren(...parts);
}

/** All that a run depends on. @param {Piece} piece */
const stateOf = (piece) => keep.hashOf(keyOf(piece) + JSON.stringify({ ...piece.settings, view: "" }));

function showState() {
  const { state } = actions[desk.language];
  document.body.dataset.state = state;
  // These are about to go, and would take the focus with them.
  if (state === "idle" && document.activeElement?.matches("#stop, #more button")) byId("run").focus({ preventScroll: true });
  control("stop").disabled = state === "idle";
}

/** Stores what the tab shows, and says what no longer fits it. @param {Piece} piece @param {boolean} isNew whether it has more than an example */
function settle(piece = desk.piece, isNew = false) {
  if (isNew || piece.id !== undefined) keep.store(piece);
  remember();
  if (!keep.isSafe()) notify("This browser does not let the page keep your work. Save it as a file, or delete some of Your work.");
  markStale(piece);
  if (document.getElementById("link") && sharedKey !== JSON.stringify(shared())) {
    notify("The link does not have your latest change.", button("Make a new link", share));
  }
}

/** @param {Piece} piece */
function markStale(piece) {
  const [pressed, state] = lastRun[piece.language] ?? [];
  results[piece.language].setStale(pressed && state !== stateOf(piece) ? () => act(pressed) : undefined);
}

function remember() {
  keep.remember([...LANGUAGES.filter((it) => it !== desk.language), desk.language].map((it) => desk.pieces[it]));
}

/** @param {Piece} piece @param {string} [replaced] */
function changed(piece, replaced) {
  control("examples").value = "";
  if (replaced !== undefined) startAfresh(piece, replaced);
  settle(piece, true);
}

/** What is pasted over a whole program or model is other work. @param {Piece} piece @param {string} replaced */
function startAfresh(piece, replaced) {
  const { language, example, id } = piece;
  if (example && !lastRun[language]) actions[language].reset("");
  const kept = replaced.length >= LEAST_KEPT ? keep.pieces().find((it) => it.id === id) : undefined;
  if (kept) {
    Object.assign(piece, { id: undefined, name: undefined, found: undefined });
    notify(`“${titleOf(kept)}” is kept under Your work.`);
  }
  Object.assign(piece, { example: undefined, files: { ...piece.files, [MAIN[language]]: undefined } });
  const [data, editor] = [piece.texts[DATA[language]], desk.editor(language, DATA[language])];
  if (data && offers.some(([name, [work]]) => name === example && work.texts[DATA[language]] === data)) {
    editor?.write("");
    notify("The example's data is gone with its model.", button("Put it back", () => (editor?.write(data), notify())));
  }
}

/** A search that was stopped may not get as far again, so its best is worth a place of its own. @param {Piece} piece @param {Found} found @param {boolean} isInterrupted */
function keepResult(piece, found, isInterrupted) {
  piece.found = { ...found, state: lastRun[piece.language]?.[1] };
  settle(piece, isInterrupted && piece.language === "minizinc");
}

/** @param {Language} language @param {string} [tab] */
function show(language, tab) {
  desk.show(language, tab);
  if (!byId("results").contains(results[language].root)) byId("results").replaceChildren(results[language].root);
  showState();
  remember();
}

/** Takes a piece in the place of its language's, which stays in the storage. @param {Piece} piece @param {string} advice */
function put(piece, advice) {
  const { language } = piece;
  actions[language].stop();
  const old = desk.pieces[language];
  if (keep.isOvertaken(old)) keep.store(old);
  desk.put(piece);
  lastRun[language] = piece.found && ["run", piece.found.state ?? ""];
  actions[language].reset(advice);
  results[language].startWork(piece.settings.view, piece.found);
  markStale(piece);
  return old;
}

/** @param {Piece} piece @param {string} advice @param {string} [tab] */
function open(piece, advice, tab) {
  const old = put(piece, advice);
  const kept = keep.pieces().find((it) => it.id === old.id && it.id !== piece.id);
  notify(...(kept ? [`“${titleOf(kept)}” is kept under Your work.`] : []));
  control("examples").value = "";
  show(piece.language, tab);
  settle(piece);
}

/** @param {string} name @param {Work} work @returns {Piece} */
const copyOf = (name, work) => ({ ...structuredClone(work), example: keyOf(work) === "[]" ? undefined : name });

/** Underlines a problem, and returns a way to visit it. @param {Language} language @param {Problem} problem */
function place(language, problem) {
  const { texts } = desk.pieces[language];
  const tab = problem.file === undefined ? (language === "logic" ? "formula" : "query") : tabOf(problem.file);
  const placed = problem.file === undefined ? { ...problem, ...caretIn(problem.message, texts[tab] ?? "") } : problem;
  const editor = desk.editor(language, tab);
  if (placed.line === undefined || editor === undefined) return undefined;
  if (underlined++ < MOST_UNDERLINED) editor.mark(placed);
  if (problem.file === undefined) return undefined;
  return () => {
    show(language, tab);
    editor.visit(placed);
  };
}

/** The buttons that go with an error or a verdict. @param {string} message */
function remedies(message) {
  const depthFirst = () => {
    Object.assign(desk.piece.settings, { select: "leftmost", search: "depth" });
    show("prolog", desk.tab);
    act("tree");
  };
  const wantsCompare = /^syntax error.*\n.* vs /.test(message) && versions(desk.piece.texts.query ?? "").length > 1;
  return [
    ...(message.includes("only under leftmost selection") ? [button("Search depth first, from the left", depthFirst)] : []),
    ...(message === "unsatisfiable" ? [button("Explain why", () => act("explain"))] : []),
    ...(message === "unsatisfiable" || message === "conflict" ? [button("Find the fewest to drop", () => act("repair"))] : []),
    ...(wantsCompare ? [button("Compare the two goals", () => act("compare"))] : []),
  ];
}

/** @param {string} pressed */
function act(pressed) {
  const { language, piece } = desk;
  const sources = desk.sources(language);
  underlined = 0;
  desk.unmark(language);
  if (language === "prolog" && pressed === "run") actions.prolog.query(sources, piece.texts.query ?? "");
  else actions[language].perform(orderFor(pressed, piece, sources));
  // A model that is changed after an explanation is to be solved.
  lastRun[language] = [pressed === "tree" || pressed === "compare" ? pressed : "run", stateOf(piece)];
  settle();
  // On a phone the results lie below the buttons.
  byId(language === "prolog" ? "prompt" : "buttons").scrollIntoView({ block: "start" });
}

/** The work in front, and any model that its program names. @returns {Work} */
function shared() {
  const { language, texts, settings } = desk.piece;
  const namesModel = language === "prolog" && Object.values(texts).some((text) => text.includes("model.mzn"));
  const all = Object.entries({ ...(namesModel ? desk.pieces.minizinc.texts : {}), ...texts });
  return { language, texts: Object.fromEntries(all.filter(([, text]) => text !== "")), settings };
}

async function share() {
  const work = structuredClone(shared());
  const fragment = await link.toFragment(work).catch(() => undefined);
  if (fragment === undefined) return notify("This is too large for a link.");
  const address = new URL(fragment, location.href).href;
  const field = /** @type {HTMLInputElement} */ (html("input", { id: "link", readonly: "", "aria-label": "Link", value: address }));
  const label = html("span", {}, ["Copy this link:"]);
  sharedKey = JSON.stringify(work);
  notify(label, field);
  field.select();
  navigator.clipboard?.writeText(address).then(() => (label.textContent = "The link is copied:"), () => {});
}

async function followLink() {
  if (!link.isShared(location.hash)) return;
  const work = await link.fromFragment(location.hash).catch(() => undefined);
  if (work === undefined) return notify("This link is damaged. Perhaps a part of it was cut off.");
  for (const part of byLanguage(work)) {
    const piece = keep.pieces().find((it) => keyOf(it) === keyOf(part)) ?? /** @type {Piece} */ (part);
    if (piece.id === undefined && !isExample(part)) keep.store(piece);
    open({ ...piece, settings: part.settings }, "This came from a link, and has not been run.");
  }
  // A reload is to keep the changes that follow.
  history.replaceState(null, "", location.pathname + location.search);
}

/** @param {File[]} files */
async function openFiles(files) {
  const read = await Promise.allSettled(files.map(async (file) => /** @type {[string, string]} */ ([file.name, await textOf(file)])));
  for (const { piece, tab } of arrange(read.flatMap((it) => (it.status === "fulfilled" ? [it.value] : [])), desk.pieces, desk.language)) {
    keep.store(piece);
    open(piece, "The files are open, and have not been run.", tab);
  }
  const refusals = read.flatMap((it) => (it.status === "rejected" ? [it.reason.message] : []));
  if (refusals.length > 0) notify(refusals.join(" "));
}

for (const language of LANGUAGES) byId(language).addEventListener("click", () => show(language));
for (const id of ["run", "tree", "compare"]) byId(id).addEventListener("click", () => act(id));
byId("stop").addEventListener("click", () => actions[desk.language].stop());
byId("share").addEventListener("click", share);
byId("dismiss").addEventListener("click", () => notify());
byId("versus").addEventListener("click", () => desk.editor("prolog", "query")?.append(" vs "));
byId("mine").addEventListener("click", () => showShelf({
  open: (piece) => open(piece, "This is your earlier work."),
  deleted: ({ id, language }) => {
    if (desk.pieces[language].id !== id) return;
    put({ language, texts: {}, settings: {} }, "");
    show(desk.language);
  },
}));
byId("choose").addEventListener("click", () => byId("files").click());
byId("files").addEventListener("change", async () => {
  await openFiles([...(control("files").files ?? [])]);
  control("files").value = "";
});
onDrop(openFiles);
byId("save").addEventListener("click", () => {
  const { piece, tab } = desk;
  download(piece.files?.[tab] ?? (tab === "formula" ? "formula.txt" : fileOf(piece, tab)), piece.texts[tab] ?? "");
});
byId("examples").append(...Object.entries(examples).map(([label, group]) => {
  const own = Object.values(group);
  return html("optgroup", { label }, offers.flatMap(([name, offer], at) => (own.includes(offer) ? [html("option", { value: at }, [name])] : [])));
}));
byId("examples").addEventListener("change", () => {
  const chosen = control("examples").value;
  const [name, [work, advice]] = offers[Number(chosen)];
  open(copyOf(name, work), advice);
  // The menu stays on an example, so that the arrow keys move on from it.
  control("examples").value = chosen;
});
addEventListener("hashchange", followLink);
addEventListener("pagehide", () => LANGUAGES.forEach((language) => actions[language].stop()));
addEventListener("beforeunload", (event) => keep.isSafe() || event.preventDefault());
// This comes first, to see what is open before Esc closes it.
addEventListener("keydown", (event) => {
  const open = [...document.querySelectorAll(".cm-search, .cm-tooltip-autocomplete, dialog[open]")];
  const closes = open.some((it) => it.closest(".cm-editor, dialog")?.contains(document.activeElement));
  if (event.key === "Escape" && !closes) actions[desk.language].stop();
}, { capture: true });
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && !event.defaultPrevented) act("run");
});

const restored = keep.restore(isExample);
for (const [group, name] of [["Logic", "A truth table"], ["MiniZinc", "Queens"], ["Tutorial", "A first query"]]) {
  const [work, advice] = examples[group][name];
  const own = restored.find((piece) => piece.language === work.language);
  // Another tab may have changed it since this one last did.
  if (own && keep.isOvertaken(own)) keep.store(own);
  put(own ?? copyOf(name, work), own ? "" : advice);
}
show(restored.at(-1)?.language ?? "prolog");
followLink();
// A failure is reported by the run that needs the module.
load().catch(() => {});
