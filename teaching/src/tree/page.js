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
  /**
   * @typedef {object} Findings
   * @property {TreeNode[]} nodes
   * @property {string[]} answers
   * @property {number[]} successes The node of each answer.
   * @property {string[]} endings The errors and limits that ended the search.
   * @property {number[][]} visits For each round, the nodes in the order of the search.
   * @property {boolean} complete
   * @property {Record<string, string>} sources
   */
  const { nodes, answers, successes, endings, visits, complete, sources } = /** @type {Findings} */ (data);

  const ROW = 104;
  const LETTER = 7.9;
  const MOST_LETTERS = 56;
  /** A larger tree starts with only the branches that lead to its first answers, or to what ended it. */
  const MOST_UNFOLDED = 60;
  const MOST_LISTED = 12;
  /** Below this scale the text is too small to read. */
  const LEAST_LEGIBLE = 0.55;

  const view = byId("view");
  const canvas = svg("g");
  view.append(svg("svg", {}, [canvas]));

  /** @type {number[][]} */
  const children = nodes.map(() => []);
  nodes.forEach((node, at) => node.parent !== null && children[node.parent].push(at));
  const folded = new Set(/** @type {number[]} */ ([]));
  /** Unfolds all above a node. @param {number} at */
  const reveal = (at) => {
    for (let above = nodes[at].parent; above !== null; above = nodes[above].parent) folded.delete(above);
  };
  const ending = nodes.findIndex((node) => node.leaf === "error" || node.leaf === "cut-off");
  const telling = successes.length > 0 ? successes.slice(0, MOST_LISTED) : [ending < 0 ? nodes.length - 1 : ending];
  if (nodes.length > MOST_UNFOLDED) {
    children.forEach((own, at) => own.length > 0 && folded.add(at));
    telling.forEach(reveal);
  }

  const steps = visits.flatMap((round, number) => round.map((at, place) => ({ at, number, place })));
  const slider = /** @type {HTMLInputElement} */ (byId("position"));
  /** The nodes that the search has come to, at the step that is shown. */
  let visited = new Set(nodes.keys());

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
    const classes = [node.leaf, node.loop && "loop", isAside && "aside", at === chosen && "chosen", !visited.has(at) && "later"];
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

  const fit = () => {
    scale = Math.min(1.2, view.clientWidth / size.width, view.clientHeight / size.height);
    [left, top] = [(view.clientWidth - size.width * scale) / 2, 0];
    move();
  };

  /** Pans to a node that is out of view, and zooms in if it is too small to read. @param {number} at */
  const bringIntoView = (at) => {
    const { x, y } = placeOf(at);
    const isInside = (/** @type {number} */ place, /** @type {number} */ room) => place > 20 && place < room - 20;
    if (scale >= LEAST_LEGIBLE && isInside(left + x * scale, view.clientWidth) && isInside(top + y * scale, view.clientHeight)) return;
    scale = Math.max(scale, LEAST_LEGIBLE);
    [left, top] = [view.clientWidth / 2 - x * scale, Math.min(0, view.clientHeight * 0.8 - y * scale)];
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

  /** Sets the controls to the search after this many steps. @param {number} count */
  const setStep = (count) => {
    const { number, place } = steps[count - 1];
    visited = new Set(visits[number].slice(0, place + 1));
    [slider.max, slider.value] = [String(steps.length), String(count)];
    byId("progress").textContent = `step ${count} of ${steps.length}${visits.length > 1 ? `, round ${number + 1}` : ""}`;
    byId("back").toggleAttribute("disabled", count === 1);
    byId("next").textContent = count === steps.length ? "Replay" : "Next";
  };

  /** @param {number} at */
  const goTo = (at) => {
    reveal(at);
    draw();
    choose(at);
    bringIntoView(at);
  };

  /** A step past the last starts the search again. @param {number} count */
  const showStep = (count) => {
    const wanted = count > steps.length ? 1 : Math.max(1, count);
    setStep(wanted);
    goTo(steps[wanted - 1].at);
  };

  /** The tree as it is folded now, with the page's styles written into it. */
  const picture = () => {
    const copy = /** @type {SVGElement} */ (canvas.cloneNode(true));
    const originals = canvas.querySelectorAll("*");
    const properties = ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity", "font-size", "font-family", "text-anchor"];
    copy.removeAttribute("transform");
    copy.querySelectorAll("*").forEach((element, at) => {
      const style = getComputedStyle(originals[at]);
      for (const name of properties) element.setAttribute(name, style.getPropertyValue(name));
    });
    const { color, backgroundColor } = getComputedStyle(document.body);
    const lines = endings.map((text, at) => svg("text", { x: 10, y: size.height + 20 * at, fill: color }, [text]));
    const width = Math.max(size.width, ...endings.map((text) => LETTER * text.length));
    const paper = svg("rect", { width: "100%", height: "100%", fill: backgroundColor });
    return new XMLSerializer().serializeToString(svg("svg", { width, height: size.height + 20 * lines.length }, [paper, copy, ...lines]));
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
  byId("fit").addEventListener("click", fit);
  byId("fold").addEventListener("click", () => toggle(chosen));
  byId("back").addEventListener("click", () => showStep(slider.valueAsNumber - 1));
  byId("next").addEventListener("click", () => showStep(slider.valueAsNumber + 1));
  slider.addEventListener("input", () => showStep(slider.valueAsNumber));
  byId("save").addEventListener("click", () => {
    html("a", { download: "tree.svg", href: URL.createObjectURL(new Blob([picture()], { type: "image/svg+xml" })) }).click();
  });

  answers.slice(0, MOST_LISTED).forEach((answer, at) => {
    byId("answers").appendChild(html("button", {}, [answer])).addEventListener("click", () => goTo(successes[at]));
  });
  if (answers.length > MOST_LISTED) byId("answers").append("…");
  byId("summary").textContent = `answers: ${answers.length}, nodes: ${nodes.length}; the tree is ${complete ? "complete" : "incomplete"}`;
  byId("endings").textContent = endings.join("\n");
  setStep(steps.length);
  draw();
  const place = () => {
    fit();
    bringIntoView(telling[0]);
  };
  place();
  // In a frame, the script may run before the page has its size.
  let width = view.clientWidth;
  new ResizeObserver(() => {
    if (view.clientWidth !== width) place();
    width = view.clientWidth;
  }).observe(view);
}
