// The coefficient by cycle, and the last friction loop, both as the firmware measured them.

import { all, byId, fixed, say, set } from "./dom.js";
import { positionMm } from "./linkage.js";
import { events, rig } from "./server.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [36, 14, 9, 18];
const LEAST_MU_RANGE = 0.04;
let drawn, placeDot;

function add(svg, tag, attributes, text = "") {
  const shape = set(document.createElementNS(svg.namespaceURI, tag), attributes);
  shape.textContent = text;
  return svg.appendChild(shape);
}

/** Round values that cover least to greatest in about `count` steps. */
function ticks(least, greatest, count) {
  const rough = (greatest - least) / Math.max(2, count);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * 0.999);
  const first = Math.floor(least / step);
  return Array.from({ length: Math.ceil(greatest / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** Draws the grid, and gives the function from a point's values to its place. */
function axes(svg, xRange, yRange) {
  const [width, height] = [svg.clientWidth - LEFT - RIGHT, svg.clientHeight - TOP - BOTTOM];
  const [xs, ys] = [ticks(...xRange, width / 45), ticks(...yRange, height / 20)];
  const along = (value, values) => (value - values[0]) / (values.at(-1) - values[0]);
  const place = (x, y) => [LEFT + width * along(x, xs), TOP + height * (1 - along(y, ys))];
  const label = (value, values) => fixed(value, Math.max(0, Math.ceil(-Math.log10(values[1] - values[0]) - 1e-6)));
  svg.replaceChildren();
  for (const value of xs) {
    const [x, y] = place(value, ys[0]);
    add(svg, "path", { class: "grid", d: `M${x} ${y}v${-height}` });
    add(svg, "text", { x, y: y + 14 }, label(value, xs));
  }
  for (const value of ys) {
    const [x, y] = place(xs[0], value);
    add(svg, "path", { class: "grid", d: `M${x} ${y}h${width}` });
    add(svg, "text", { x: x - 5, y: y + 4, class: "end" }, label(value, ys));
  }
  return place;
}

const through = (places) => `M${places.join("L")}`;

function sayEmpty(svg) {
  add(svg, "text", { class: "empty", x: "54%", y: "50%" }, "No cycle yet");
}

function drawTrace({ points, mu }) {
  const svg = byId("trace");
  say(byId("mu"), points.length ? fixed(mu, 3) : "");
  if (!points.length) {
    axes(svg, [0, 100], [0, 0.3]);
    return sayEmpty(svg);
  }
  const [least, greatest] = [Math.min(...points.map((p) => p[2])), Math.max(...points.map((p) => p[3]))];
  const margin = Math.max(0, LEAST_MU_RANGE - (greatest - least)) / 2;
  const lastCycle = points.at(-1)[0];
  const place = axes(svg, [0, Math.max(20, lastCycle)], [Math.max(0, least - margin), greatest + margin]);
  const column = (index) => points.map((point) => place(point[0], point[index]));
  add(svg, "path", { class: "band", d: through([...column(2), ...column(3).reverse()]) });
  add(svg, "path", { class: "line", d: through(column(1)) });
  const [cx, cy] = place(lastCycle, mu);
  add(svg, "circle", { class: "dot", r: 4, cx, cy });
}

function drawLoop({ loop_n }, setup) {
  const svg = byId("loop");
  const peak_n = loop_n.length ? Math.max(1, ...loop_n.map(Math.abs)) : 200;
  const place = axes(svg, [0, setup.stroke_mm], [-peak_n, peak_n]);
  placeDot = null;
  if (!loop_n.length) return sayEmpty(svg);
  const places = loop_n.map((force_n, i) => place(positionMm(setup, (360 * (i + 0.5)) / loop_n.length), force_n));
  add(svg, "path", { class: "loop", d: `${through(places)}Z` });
  const dot = add(svg, "circle", { class: "dot", r: 4 });
  placeDot = () => {
    const [cx, cy] = place(positionMm(setup, rig.angle_deg), rig.friction_n);
    set(dot, { cx, cy, visibility: rig.rpm ? "visible" : "hidden" });
  };
}

function draw() {
  if (rig.trace !== drawn) {
    drawn = rig.trace;
    for (const label of all(".whose")) say(label, drawn.whose);
    drawTrace(drawn);
    drawLoop(drawn, rig.setup);
  }
  placeDot?.();
}

events.addEventListener("state", draw);
new ResizeObserver(() => (drawn = null)).observe(byId("trace"));
