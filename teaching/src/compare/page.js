// @ts-check
/* global byId, data, html, svg */

/** @typedef {{ depth: number, label: string, failed: boolean, below: number, solutions: number }} TreeNode */
/** @typedef {{ name: string, complete: boolean, effort: number, tree: TreeNode[] }} Run */
/** @typedef {{ text: string, values: string[] | null }} Domain */
/** @typedef {{ kind: string, text: string, failed: boolean, changes: [number, Domain][] }} Step */
/** @typedef {{ vars: { name: string, domain: Domain }[], steps: Step[], whole: boolean }} Branch */
/** @typedef {{ value: number | null, heading: string, rows: string[][], notes: string[], runs: Run[], branch: Branch | null }} Point */

const report = /** @type {{ parameter: string | null, measure: string, points: Point[] }} */ (data);
const slider = /** @type {HTMLInputElement} */ (byId("position"));
let shown = report.points[0];

function drawPlot() {
  const [width, height, left, top, bottom] = [480, 280, 50, 24, 36];
  const efforts = report.points.flatMap((point) => point.runs.map((run) => run.effort));
  const decades = Math.ceil(Math.log10(Math.max(10, ...efforts)));
  const x = (/** @type {number} */ at) => left + ((at + 0.5) * (width - left)) / report.points.length;
  const y = (/** @type {number} */ effort) => height - bottom - (Math.log10(Math.max(1, effort)) / decades) * (height - top - bottom);
  const plot = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${report.measure} by ${report.parameter}` });
  for (let decade = 0; decade <= decades; decade += Math.ceil(decades / 8)) {
    const level = y(10 ** decade);
    const power = svg("tspan", { dy: -5, "font-size": 9 }, [String(decade)]);
    plot.append(svg("line", { x1: left, x2: width, y1: level, y2: level }), svg("text", { x: left - 6, y: level + 4, "text-anchor": "end" }, ["10", power]));
  }
  report.points.forEach((point, at) => {
    if (at % Math.ceil(report.points.length / 14) === 0) plot.append(svg("text", { x: x(at), y: height - 20, "text-anchor": "middle" }, [String(point.value)]));
  });
  plot.append(svg("text", { x: 0, y: 10 }, [report.measure]), svg("text", { x: (left + width) / 2, y: height - 2 }, [report.parameter ?? ""]));
  shown.runs.forEach(({ name }, series) => {
    const runs = report.points.map((point) => point.runs[series]);
    const line = svg("polyline", { points: runs.map((run, at) => `${x(at)},${y(run.effort)}`).join(" ") });
    const dots = runs.map((run, at) => svg("circle", { cx: x(at), cy: y(run.effort), r: 3.5, class: run.complete ? "" : "limited" }));
    plot.append(svg("g", { class: `series-${series % 4}` }, [line, ...dots]));
    byId("legend").append(html("li", { class: `series-${series % 4}` }, [name]));
  });
  byId("plot").append(plot);
}

/**
 * Spreads the leaves evenly, and puts each parent over its children.
 * @param {TreeNode[]} nodes In depth-first order.
 * @returns {{ parents: number[], places: number[], leaves: number }} The root comes first. Places are in 0..1.
 */
function layOut(nodes) {
  const [parents, path] = [[-1], [0]];
  nodes.forEach((node, at) => {
    path.length = Math.min(path.length, node.depth);
    parents.push(path[path.length - 1]);
    path.push(at + 1);
  });
  const leaves = parents.map((_, at) => at).filter((at) => !parents.includes(at));
  const places = parents.map((_, at) => (leaves.indexOf(at) + 0.5) / leaves.length);
  for (let at = nodes.length; at >= 0; at--) {
    if (parents.includes(at)) places[at] = (places[parents.indexOf(at)] + places[parents.lastIndexOf(at)]) / 2;
  }
  return { parents, places, leaves: leaves.length };
}

/**
 * @param {Run} run
 * @param {number} largest The most nodes that any triangle on the page stands for.
 */
function drawTree(run, largest) {
  const [width, height, tallest] = [520, 250, 90];
  const { parents, places, leaves } = layOut(run.tree);
  const levelHeight = Math.min(45, (height - tallest - 20) / Math.max(1, ...run.tree.map((node) => node.depth)));
  const x = (/** @type {number} */ at) => places[at] * width;
  const y = (/** @type {number} */ at) => 8 + (at === 0 ? 0 : run.tree[at - 1].depth) * levelHeight;
  const half = Math.min(14, (0.45 * width) / leaves);
  const edges = run.tree.map((_, at) => svg("line", { x1: x(parents[at + 1]), y1: y(parents[at + 1]), x2: x(at + 1), y2: y(at + 1) }));
  const marks = run.tree.map((node, before) => {
    const [at, state] = [before + 1, node.solutions > 0 ? "solved" : node.failed ? "failed" : ""];
    const tip = `${node.label}: ${node.below.toLocaleString("en")} nodes below, ${node.solutions} solutions`;
    const mark = svg("g", { class: state }, [svg("title", {}, [tip]), svg("circle", { cx: x(at), cy: y(at), r: Math.min(4, half + 0.5) })]);
    if (node.below > 0 && !parents.includes(at)) {
      const base = y(at) + 8 + ((tallest - 8) * Math.log(1 + node.below)) / Math.log(2 + largest);
      mark.append(svg("polygon", { points: `${x(at)},${y(at)} ${x(at) - half},${base} ${x(at) + half},${base}` }));
    }
    if (node.depth === 1 && run.tree.filter((other) => other.depth === 1).length <= 8) mark.append(svg("text", { x: Math.min(Math.max(x(at), 3.2 * node.label.length), width - 3.2 * node.label.length), y: y(at) - 7 }, [node.label]));
    return mark;
  });
  const root = svg("g", {}, [svg("circle", { cx: x(0), cy: y(0), r: 4 })]);
  return html("figure", {}, [html("figcaption", {}, [run.name]), svg("svg", { viewBox: `0 0 ${width} ${height}` }, [...edges, root, ...marks])]);
}

/** @param {number} count The number of steps to have taken. */
function showStep(count) {
  const branch = shown.branch;
  if (branch === null) return;
  const after = (/** @type {number} */ steps) => {
    const domains = branch.vars.map((variable) => variable.domain);
    for (const [at, domain] of branch.steps.slice(0, steps).flatMap((step) => step.changes)) domains[at] = domain;
    return domains;
  };
  const [before, now, step] = [after(Math.max(0, count - 1)), after(count), branch.steps[count - 1]];
  const rows = branch.vars.map(({ name, domain }, at) => {
    const stateOf = (/** @type {string} */ value) => {
      if (now[at].values?.includes(value)) return now[at].values?.length === 1 ? "only" : "";
      return before[at].values?.includes(value) ? "leaving" : "gone";
    };
    const former = before[at] === now[at] ? [] : [html("span", { class: "leaving" }, [before[at].text])];
    const cells = domain.values?.map((value) => html("span", { class: stateOf(value) }, [value])) ?? [html("span", {}, [now[at].text]), ...former];
    return html("tr", {}, [html("th", {}, [name]), html("td", {}, cells)]);
  });
  byId("domains").replaceChildren(...rows);
  const isLast = count === branch.steps.length;
  const verb = step?.kind === "choice" ? "the search chooses " : step?.failed ? "this constraint fails: " : "values are removed by ";
  const words = step === undefined ? ["The declared domains."] : [`Step ${count} of ${branch.steps.length}: ${verb}`, html("code", {}, [step.text])];
  byId("cause").replaceChildren(...words, isLast && !branch.whole ? " (the rest of the branch is left out)" : "");
  [slider.max, slider.value] = [String(branch.steps.length), String(count)];
  byId("back").toggleAttribute("disabled", count === 0);
  byId("next").toggleAttribute("disabled", isLast);
}

/** @param {Point} point */
function show(point) {
  shown = point;
  byId("heading").textContent = point.heading;
  byId("figures").replaceChildren(...point.rows.map((row, at) => html("tr", {}, row.map((cell) => html(at === 0 ? "th" : "td", {}, [cell])))));
  byId("notes").replaceChildren(...point.notes.map((note) => html("p", {}, [note])));
  const largest = Math.max(0, ...point.runs.flatMap((run) => run.tree.map((node) => node.below)));
  byId("trees").replaceChildren(...point.runs.map((run) => drawTree(run, largest)));
  byId("trees-section").hidden = point.runs.every((run) => run.tree.length === 0);
  byId("branch").hidden = point.branch === null;
  [...byId("points").children].forEach((button, at) => button.setAttribute("aria-pressed", String(report.points[at] === point)));
  showStep(0);
}

if (report.parameter !== null) {
  byId("sweep").hidden = false;
  drawPlot();
  for (const point of report.points) {
    byId("points").appendChild(html("button", {}, [`${report.parameter} = ${point.value}`])).addEventListener("click", () => show(point));
  }
}
byId("back").addEventListener("click", () => showStep(slider.valueAsNumber - 1));
byId("next").addEventListener("click", () => showStep(slider.valueAsNumber + 1));
slider.addEventListener("input", () => showStep(slider.valueAsNumber));
show(shown);
