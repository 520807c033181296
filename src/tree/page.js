// @ts-check
/* global data, byId, html, svg */
"use strict";

{
  /**
   * @typedef {object} TreeNode
   * @property {number | null} parent
   * @property {string} step
   * @property {string | null} leaf
   * @property {boolean} loop
   * @property {string | null} file
   * @property {number | null} line
   * @property {[string, string, string]} labels The edge, the resolvent and the remark.
   */
  const { nodes, answers, complete, sources } =
    /** @type {{nodes: TreeNode[], answers: string[], complete: boolean, sources: Record<string, string>}} */ (data);

  const ROW = 104;
  const LETTER = 7.9;
  const MOST_LETTERS = 56;
  /** A larger tree starts folded, below as many nodes as this. */
  const MOST_UNFOLDED = 300;

  const view = byId("view");
  const canvas = svg("g");
  view.append(svg("svg", {}, [canvas]));

  /** @type {number[][]} */
  const children = nodes.map(() => []);
  nodes.forEach((node, at) => node.parent !== null && children[node.parent].push(at));
  const folded = new Set(/** @type {number[]} */ ([]));
  const queue = [0];
  for (const at of queue) {
    if (queue.length + children[at].length <= MOST_UNFOLDED) queue.push(...children[at]);
  }
  const unfolded = new Set(queue.map((at) => nodes[at].parent));
  children.forEach((own, at) => own.length > 0 && !unfolded.has(at) && folded.add(at));

  let [left, top, scale, chosen] = [0, 0, 1, -1];
  let size = { width: 0, height: 0 };
  /** The centre of each node that is shown. @type {Map<number, {x: number, y: number}>} */
  let places = new Map();

  /** @param {string} text */
  const clipped = (text) => (text.length > MOST_LETTERS ? `${text.slice(0, MOST_LETTERS - 1)}…` : text);
  /** @param {number} at */
  const shownChildren = (at) => (folded.has(at) ? [] : children[at]);
  /** @param {number} at */
  const placeOf = (at) => places.get(at) ?? { x: 0, y: 0 };

  /** Gives each subtree a strip of its own. Parents come before their children, so two passes do. */
  const layOut = () => {
    const widths = nodes.map((node) => LETTER * Math.max(...node.labels.map((text) => clipped(text).length)) + 30);
    const below = nodes.map(() => 0);
    for (let at = nodes.length - 1; at >= 0; at--) {
      below[at] = shownChildren(at).reduce((sum, child) => sum + widths[child], 0);
      widths[at] = Math.max(widths[at], below[at]);
    }
    places = new Map([[0, { x: widths[0] / 2, y: 30 }]]);
    size = { width: widths[0], height: 0 };
    for (const [at, { x, y }] of places) {
      size.height = Math.max(size.height, y + 50);
      let start = x - below[at] / 2;
      for (const child of shownChildren(at)) {
        places.set(child, { x: start + widths[child] / 2, y: y + ROW });
        start += widths[child];
      }
    }
  };

  /** @param {number} at */
  const figure = (at) => {
    const node = nodes[at];
    const { x, y } = placeOf(at);
    const [edge, state, remark] = node.labels.map(clipped);
    const width = LETTER * state.length + 18;
    const isAside = node.step === "subsidiary" || node.leaf === "pruned";
    const classes = [node.leaf, node.loop && "loop", isAside && "aside", at === chosen && "chosen"];
    const group = svg("g", { "data-node": at, class: classes.filter(Boolean).join(" ") }, [
      svg("rect", { x: x - width / 2, y: y - 14, width, height: 26, rx: 6 }),
      svg("text", { x, y: y + 4 }, [state]),
      svg("text", { x, y: y + 26, class: "remark" }, [folded.has(at) ? `${remark} ⊕` : remark]),
    ]);
    if (node.parent !== null) {
      const from = placeOf(node.parent);
      const start = from.y + (nodes[node.parent].labels[2] ? 32 : 12);
      group.append(
        svg("path", { d: `M${from.x} ${start}V${y - 56}H${x}V${y - 36}` }),
        svg("text", { x, y: y - 22, class: "edge" }, [edge]),
      );
    }
    return group;
  };

  const move = () => canvas.setAttribute("transform", `translate(${left} ${top}) scale(${scale})`);

  const draw = () => {
    layOut();
    const figures = document.createDocumentFragment();
    for (const at of places.keys()) figures.append(figure(at));
    canvas.replaceChildren(figures);
    move();
  };

  /** Shows the whole tree, or its top if that needs a smaller scale than this. @param {number} least */
  const fit = (least) => {
    scale = Math.max(least, Math.min(1.2, view.clientWidth / size.width, view.clientHeight / size.height));
    [left, top] = [(view.clientWidth - size.width * scale) / 2, 0];
    move();
  };

  /**
   * @param {number} factor
   * @param {number} x
   * @param {number} y
   */
  const zoom = (factor, x = view.clientWidth / 2, y = view.clientHeight / 2) => {
    [left, top, scale] = [x - (x - left) * factor, y - (y - top) * factor, scale * factor];
    move();
  };

  /** Folds or unfolds a node, which stays where it is on the screen. @param {number} at */
  const toggle = (at) => {
    const before = placeOf(at).x;
    if (!folded.delete(at) && children[at].length > 0) folded.add(at);
    draw();
    left += (before - placeOf(at).x) * scale;
    choose(at);
    move();
  };

  /** Shows a node in full, and its clause among the lines around it. @param {number} at */
  const choose = (at) => {
    const { labels, file, line } = nodes[at];
    chosen = at;
    canvas.querySelector(".chosen")?.classList.remove("chosen");
    canvas.querySelector(`[data-node="${at}"]`)?.classList.add("chosen");
    byId("details").hidden = false;
    byId("fold").toggleAttribute("disabled", children[at].length === 0);
    byId("fold").textContent = folded.has(at) ? "Unfold" : "Fold";
    byId("step").textContent = labels.filter(Boolean).join("\n");
    byId("source").replaceChildren();
    if (file === null || line === null) return;
    const lines = sources[file].split("\n");
    const end = line + Math.max(0, lines.slice(line - 1).findIndex((text) => /\.\s*(%.*)?$/.test(text)));
    for (let number = Math.max(1, line - 2); number <= Math.min(lines.length, end + 2); number++) {
      const text = `${String(number).padStart(4)}  ${lines[number - 1]}\n`;
      byId("source").append(number >= line && number <= end ? html("mark", {}, [text]) : text);
    }
  };

  /**
   * @param {(at: number) => void} act
   * @returns {(event: Event) => void}
   */
  const onNode = (act) => (event) => {
    const group = event.target instanceof Element ? event.target.closest("[data-node]") : null;
    if (group !== null) act(Number(group.getAttribute("data-node")));
  };

  let pointer = { x: 0, y: 0 };
  view.addEventListener("click", onNode(choose));
  view.addEventListener("dblclick", onNode(toggle));
  view.addEventListener("pointerdown", (event) => (pointer = { x: event.clientX, y: event.clientY }));
  view.addEventListener("pointermove", (event) => {
    if (event.buttons === 0) return;
    [left, top] = [left + event.clientX - pointer.x, top + event.clientY - pointer.y];
    pointer = { x: event.clientX, y: event.clientY };
    move();
  });
  view.addEventListener("wheel", (event) => {
    const frame = view.getBoundingClientRect();
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 500), event.clientX - frame.left, event.clientY - frame.top);
  });
  byId("in").addEventListener("click", () => zoom(1.25));
  byId("out").addEventListener("click", () => zoom(0.8));
  byId("fit").addEventListener("click", () => fit(0));
  byId("fold").addEventListener("click", () => toggle(chosen));

  const listed = answers.slice(0, 12).join(" ; ") + (answers.length > 12 ? " ; …" : "");
  const extent = complete ? "complete" : "incomplete";
  byId("summary").textContent = `${answers.length > 0 ? listed : "No answer"} (${nodes.length} nodes, ${extent})`;
  draw();
  fit(0.7);
}
