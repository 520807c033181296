// The list of stored work, in which it is opened, named and deleted.
import { button, byId, html } from "./dom.js";
import * as keep from "./keep.js";
import { TITLES, titleOf } from "./texts.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("shelf"));

/** @param {number | undefined} date */
export const dated = (date) => (date ? new Date(date).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }) : "undated");

/** @param {{ open(piece: Piece): void, deleted(piece: Piece): void }} listener */
export function showShelf(listener) {
  /** @param {Piece} piece */
  const row = (piece) => {
    const title = titleOf(piece);
    const name = /** @type {HTMLInputElement} */ (html("input", { value: title, "aria-label": "Name", title: "Type to rename it" }));
    name.addEventListener("change", () => keep.rename(piece.id, name.value.trim() || title));
    const open = () => {
      dialog.close();
      listener.open(piece);
    };
    const remove = () => {
      if (!confirm(`Delete “${name.value}” for good?`)) return;
      keep.remove(piece.id);
      listener.deleted(piece);
      showShelf(listener);
    };
    const facts = [TITLES[piece.language], dated(piece.date), piece.found && "with a result"].filter(Boolean).join(" · ");
    return html("li", { class: "row" }, [name, html("span", { class: "faint" }, [facts]), button("Open", open), button("Delete", remove)]);
  };
  const rows = keep.pieces().map(row);
  byId("pieces").replaceChildren(...(rows.length > 0 ? rows : [html("li", { class: "faint" }, ["Nothing yet. What you type is kept here."])]));
  if (!dialog.open) dialog.showModal();
}
