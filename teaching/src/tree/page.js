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
   * @property {number} deepest_stack
   * @property {string} [chosen] What came of the clauses that the user chose.
   * @property {Record<string, string>} sources
   */
  const { nodes, answers, successes, endings, visits, complete, sources, ...findings } = /** @type {Findings} */ (data);

  const ROW = 104;
  /** In an outline each node has a row, and stands a little to the right of its parent. */
  const [OUTLINE_ROW, INDENT] = [44, 22];
  const LETTER = 7.9;
  const MOST_LETTERS = 56;
  /** A larger tree starts with only the branches that lead to its first answers, or to what ended it. */
  const MOST_UNFOLDED = 60;
  const MOST_LISTED = 12;
  /** Below this scale the text is under 12 px. */
  const LEAST_LEGIBLE = 0.93;
  /** A tree of so many nodes opens whole, even if the page has to grow for it. */
  const MOST_WHOLE = 12;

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

  let [isOutline, mostLetters] = [false, MOST_LETTERS];

  /** @param {string} text @param {number} most */
  const cut = (text, most) => (text.length > most ? `${text.slice(0, Math.max(0, most - 1))}…` : text);
  /** @param {string} text */
  const clipped = (text) => cut(text, mostLetters);
  /** In an outline the resolvent and the remark share a line. @param {number} at */
  const labelsOf = (at) => {
    const [edge, state, remark] = nodes[at].labels;
    if (!isOutline) return [edge, state, remark].map(clipped);
    const shown = cut(state, Math.max(mostLetters / 2, mostLetters - remark.length));
    return [clipped(edge), shown, cut(remark, mostLetters - shown.length)];
  };
  /** @param {number} at */
  const shownChildren = (at) => (folded.has(at) ? [] : children[at]);
  /** @param {number} at */
  const placeOf = (at) => places.get(at) ?? { x: 0, y: 0 };

  /** The nodes are in depth-first order, which is that of the rows. */
  const layOutRows = () => {
    places = new Map();
    size = { width: 0, height: 0 };
    nodes.forEach(({ parent }, at) => {
      if (parent !== null && (!places.has(parent) || folded.has(parent))) return;
      const [x, y] = [parent === null ? 10 : placeOf(parent).x + INDENT, 22 + places.size * OUTLINE_ROW];
      const [edge, state, remark] = labelsOf(at);
      places.set(at, { x, y });
      size = { width: Math.max(size.width, x + LETTER * Math.max(edge.length, state.length + remark.length + 2) + 30), height: y + 18 };
    });
  };

  /** Gives each subtree a strip of its own. Parents come before their children, so two passes do. */
  const layOut = () => {
    if (isOutline) return layOutRows();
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
    const [edge, state, remark] = labelsOf(at);
    const width = LETTER * state.length + 18;
    const isAside = node.step === "subsidiary" || node.leaf === "pruned";
    const classes = [node.leaf, node.loop && "loop", isAside && "aside", at === chosen && "chosen", !visited.has(at) && "later"];
    const group = svg("g", { "data-node": at, class: classes.filter(Boolean).join(" ") }, [
      svg("rect", { x: isOutline ? x : x - width / 2, y: y - 13, width, height: 24, rx: 6 }),
      svg("text", { x: isOutline ? x + 9 : x, y: y + 4 }, [state]),
      svg("text", { x: isOutline ? x + width + 8 : x, y: isOutline ? y + 4 : y + 26, class: "remark" }, [folded.has(at) ? `${remark} ⊕` : remark]),
    ]);
    if (node.parent !== null) {
      const from = placeOf(node.parent);
      const start = from.y + (nodes[node.parent].labels[2] ? 32 : 12);
      group.append(
        svg("path", { d: isOutline ? `M${from.x + 10} ${from.y + 11}V${y}H${x}` : `M${from.x} ${start}V${y - 56}H${x}V${y - 36}` }),
        svg("text", { x, y: y - (isOutline ? 18 : 22), class: "edge" }, [edge]),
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
    canvas.classList.toggle("outline", isOutline);
    move();
  };

  const fittingScale = () => Math.min(1.2, view.clientWidth / size.width, view.clientHeight / size.height);

  /** @param {boolean} wanted */
  const setOutline = (wanted) => {
    /** @type {(at: number | null) => number} */
    const depthOf = (at) => (at === null ? 0 : 1 + depthOf(nodes[at].parent));
    const indent = nodes.length > MOST_WHOLE ? 0 : INDENT * Math.max(...nodes.map((_, at) => depthOf(at)));
    isOutline = wanted;
    mostLetters = wanted ? Math.max(MOST_LETTERS, Math.floor((view.clientWidth - indent - 60) / LETTER)) : MOST_LETTERS;
    byId("outline").textContent = wanted ? "Tree" : "Outline";
    draw();
  };

  const fit = () => {
    scale = fittingScale();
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
    if (file !== null && line !== null) showClause(sources[file].split("\n"), line);
    // The details stay at the bottom of the window, where they may cover the node.
    const hidden = view.getBoundingClientRect().top + top + (placeOf(at).y + 34) * scale - byId("details").getBoundingClientRect().top;
    if (hidden > 0) top -= hidden;
    move();
  };

  /** @param {string[]} lines @param {number} line */
  const showClause = (lines, line) => {
    const end = line + Math.max(0, lines.slice(line - 1).findIndex((text) => /\.\s*(%.*)?$/.test(text)));
    for (let number = Math.max(1, line - 1); number <= Math.min(lines.length, end + 1); number++) {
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
    bringIntoView(at);
    choose(at);
  };

  /** A step past the last starts the search again. @param {number} count */
  const showStep = (count) => {
    const wanted = count > steps.length ? 1 : Math.max(1, count);
    setStep(wanted);
    goTo(steps[wanted - 1].at);
  };

  /** The whole tree, with its labels in full and the page's styles written into it. */
  const picture = () => {
    const [lettersBefore, foldedBefore] = [mostLetters, [...folded]];
    mostLetters = Infinity;
    folded.clear();
    draw();
    const copy = /** @type {SVGElement} */ (canvas.cloneNode(true));
    const originals = canvas.querySelectorAll("*");
    const properties = ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity", "font-size", "font-family", "text-anchor"];
    copy.removeAttribute("transform");
    copy.querySelectorAll("*").forEach((element, at) => {
      const style = getComputedStyle(originals[at]);
      for (const name of properties) element.setAttribute(name, style.getPropertyValue(name));
    });
    const { color, backgroundColor } = getComputedStyle(document.body);
    const legend = [...document.querySelectorAll(".legend i")].map((sample) => ({ text: `▢ ${sample.parentElement?.textContent}`, fill: getComputedStyle(sample).color }));
    const notes = [...endings.map((text) => ({ text, fill: color })), ...legend];
    const lines = notes.map(({ text, fill }, at) => svg("text", { x: 10, y: size.height + 20 * (at + 1), fill, "font-size": 13, "font-family": "monospace" }, [text]));
    const [width, height] = [Math.max(size.width, ...notes.map(({ text }) => LETTER * text.length + 20)), size.height + 20 * lines.length + 10];
    const paper = svg("rect", { width: "100%", height: "100%", fill: backgroundColor });
    mostLetters = lettersBefore;
    foldedBefore.forEach((at) => folded.add(at));
    draw();
    return new XMLSerializer().serializeToString(svg("svg", { viewBox: `0 0 ${width} ${height}`, width, height }, [paper, copy, ...lines]));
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
  // The first click of two may move its node from under the pointer.
  let clicked = -1;
  view.addEventListener("click", (event) => {
    if (event.detail > 1) return;
    clicked = -1;
    onNode((at) => choose((clicked = at)))(event);
  });
  view.addEventListener("dblclick", (event) => (clicked < 0 ? onNode(toggle)(event) : toggle(clicked)));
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
  byId("outline").addEventListener("click", () => {
    setOutline(!isOutline);
    fit();
    bringIntoView(Math.max(0, chosen));
  });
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
  byId("summary").after(`; deepest stack: ${findings.deepest_stack}`, findings.chosen ? `; ${findings.chosen}` : "");
  byId("endings").textContent = endings.join("\n");
  setStep(steps.length);
  const place = () => {
    view.style.height = "";
    setOutline(false);
    if (nodes.length <= MOST_WHOLE && fittingScale() < LEAST_LEGIBLE) {
      setOutline(true);
      if (view.clientHeight < size.height * LEAST_LEGIBLE) view.style.height = `${size.height}px`;
    }
    fit();
    if (scale < LEAST_LEGIBLE) bringIntoView(places.has(chosen) ? chosen : telling[0]);
  };
  place();
  // In a frame, the script may run before the page has its size.
  let width = view.clientWidth;
  new ResizeObserver(() => {
    if (view.clientWidth !== width) place();
    width = view.clientWidth;
  }).observe(view);
}
