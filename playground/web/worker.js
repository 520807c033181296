// Runs the module away from the page, and keeps a flood of output from reaching it.
import { start } from "./engine.js";

const LONGEST_TEXT = 100_000;
/** The characters of output and warnings that one run may show. Each line and each piece counts for some more. */
let room = 500_000;
const [ROOM_FOR_A_LINE, ROOM_FOR_A_PIECE] = [40, 4];

/** @param {string} text */
const shortened = (text) => (text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}… (too long to show)` : text);

/** @param {News} news */
function pass(news) {
  if ("text" in news && news.text !== undefined) news.text = shortened(news.text);
  if ("message" in news) news.message = shortened(news.message);
  if (news.last || !(news.type === "output" || "message" in news)) return postMessage(news);
  if (room < 0) return;
  postMessage(news);
  if (news.type === "output") room -= news.text.length + (news.text.includes("\n") ? ROOM_FOR_A_LINE : ROOM_FOR_A_PIECE);
  else room -= news.message.length + 10 * ROOM_FOR_A_LINE;
  if (room < 0) postMessage({ type: "warning", message: "there is too much output, and the rest is not shown" });
}

/** @type {((order: Order) => void) | undefined} */
let handle;
// The first message is the module, and the others are requests.
onmessage = ({ data }) => {
  if (handle) handle(data);
  else handle = start(data, pass);
};
