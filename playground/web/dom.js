// Users' text reaches the page only through these, as text nodes.

/** @param {string} id @param {ParentNode} within */
export function byId(id, within = document) {
  const found = within.querySelector(`#${id}`);
  if (!(found instanceof HTMLElement)) throw new Error(`the page has no #${id}`);
  return found;
}

/** An input or a menu. @param {string} id */
export const control = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @template {Element} Made
 * @param {(tag: string) => Made} create
 * @returns {(tag: string, attributes?: Record<string, string | number>, children?: (Node | string)[]) => Made}
 */
const maker = (create) => (tag, attributes = {}, children = []) => {
  const element = create(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
};

export const html = maker((tag) => document.createElement(tag));
export const svg = maker((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));

/** @param {string} label @param {() => unknown} act @param {Record<string, string>} attributes */
export function button(label, act, attributes = {}) {
  const element = html("button", attributes, [label]);
  element.addEventListener("click", () => act());
  return element;
}
