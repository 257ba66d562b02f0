// The chosen rig's plots. They share one zoom, which stays as new cycles come.

import { byId, grouped, write } from "./words.js";

const BLUE = "#0b62a4";
const FEWEST_CYCLES = 5;
const AXIS = { stroke: "#5d6b7a", font: "12px sans-serif", grid: { stroke: "#e2e7ec", width: 1 }, ticks: { show: false } };
const CYCLES = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7].flatMap((step) => [step, 2 * step, 5 * step]);

let lastCycle = 1;
let zoom = null; // [first, last]; with `follows`, it moves on with the test
let follows = false;

// Noise must not be magnified into a trend: the scale spans a tenth of the value or more.
function span(least) {
  return (_, low, high) => {
    if (low === null) return [0, 1];
    const half = 0.55 * Math.max(high - low, Math.abs(high + low) / 20, least);
    return [(low + high) / 2 - half, (low + high) / 2 + half];
  };
}

function plot(name, height, options) {
  const box = byId(`plot-${name}`);
  const drawn = new uPlot({ width: 300, height, padding: [8, 14, 0, 0], ...options }, options.empty, box);
  new ResizeObserver(() => box.clientWidth && drawn.setSize({ width: box.clientWidth, height })).observe(box);
  return drawn;
}

function trend(name, label, height, least, extremes = []) {
  const unseen = extremes.map((words) => ({ label: words, class: "extreme", width: 0, points: { show: false } }));
  const drawn = plot(name, height, {
    empty: [[], [], ...extremes.map(() => [])],
    legend: { show: extremes.length > 0 },
    scales: { x: { time: false, range: () => zoom ?? [0, lastCycle] }, y: { range: span(least) } },
    axes: [{ ...AXIS, size: 28, space: 70, incrs: CYCLES, values: (_, ticks) => ticks.map(grouped) }, { ...AXIS, size: 52 }],
    series: [
      { label: "cycle", value: (_, cycle) => (cycle === null ? "–" : grouped(cycle)) },
      { label, stroke: BLUE, width: 1.5, spanGaps: true },
      ...unseen,
    ].map((series) => ({ value: (_, value) => value?.toFixed(4) ?? "–", ...series })),
    bands: extremes.length ? [{ series: [3, 2], fill: `${BLUE}33` }] : [],
    cursor: { drag: { setScale: false }, y: false, bind: { dblclick: () => () => setZoom(null) } },
    hooks: { setSelect: [selected] },
  });
  return { drawn, columns: [name, ...(extremes.length ? ["mu_min", "mu_max"] : [])] };
}

function selected(drawn) {
  const { left, width } = drawn.select;
  if (width < 5) return;
  setZoom([drawn.posToVal(left, "x"), drawn.posToVal(left + width, "x")]);
  drawn.setSelect({ width: 0, height: 0 }, false);
}

const trends = [
  trend("mu", "µ", 260, 0.002, ["least", "greatest"]),
  trend("load_n", "N", 170, 0.1),
  trend("rpm", "rpm", 170, 1),
  trend("wear_um", "µm", 170, 2),
];

const loop = plot("loop", 170, {
  mode: 2,
  empty: [null, [[], []]],
  legend: { show: false },
  cursor: { show: false },
  scales: { x: { time: false, range: span(0) }, y: { range: span(0) } },
  axes: [{ ...AXIS, size: 28 }, { ...AXIS, size: 52 }],
  series: [{}, { stroke: BLUE, width: 1.5, paths: outline }],
});

function outline(drawn) {
  const stroke = new Path2D();
  const [positions, forces] = drawn.data[1];
  positions.forEach((at, n) => stroke.lineTo(drawn.valToPos(at, "x", true), drawn.valToPos(forces[n], "y", true)));
  stroke.closePath();
  return { stroke };
}

function setZoom(range) {
  const width = range && Math.max(range[1] - range[0], FEWEST_CYCLES);
  const first = range && Math.max(0, Math.min(range[0], lastCycle - width));
  zoom = range && width < lastCycle ? [first, first + width] : null;
  follows = zoom !== null && zoom[1] >= lastCycle;
  for (const id of ["back", "out", "on", "all"]) byId(`zoom-${id}`).disabled = !zoom;
  const [min, max] = zoom ?? [0, lastCycle];
  byId("plots").dataset.range = `${Math.round(min)} ${Math.round(max)}`;
  for (const { drawn } of trends) drawn.setScale("x", { min, max });
}

// Each takes the range's ends and its width. Zooming in keeps the latest cycle in view.
const MOVES = {
  in: (first, last, width) => (last >= lastCycle ? [last - width / 2, last] : [first + width / 4, last - width / 4]),
  out: (first, last, width) => [first - width / 2, last + width / 2],
  back: (first, last, width) => [first - width / 2, last - width / 2],
  on: (first, last, width) => [first + width / 2, last + width / 2],
  all: () => null,
};
for (const [name, move] of Object.entries(MOVES)) {
  byId(`zoom-${name}`).addEventListener("click", () => {
    const [first, last] = zoom ?? [0, lastCycle];
    setZoom(move(first, last, last - first));
  });
}

export function showPlots(test, isAnother) {
  const cycles = test.cycles.cycle ?? [];
  byId("plots").hidden = byId("zoom").hidden = !cycles.length;
  byId("no-cycles").hidden = cycles.length > 0;
  lastCycle = cycles.at(-1) ?? 1;
  if (isAnother) zoom = null;
  for (const { drawn, columns } of trends) drawn.setData([cycles, ...columns.map((name) => test.cycles[name] ?? [])]);
  setZoom(zoom && follows ? [lastCycle - (zoom[1] - zoom[0]), lastCycle] : zoom);
  loop.setData([null, [test.loop?.position_mm ?? [], test.loop?.force_n ?? []]]);
  write(byId("loop-title"), test.loop ? `Loop of cycle ${grouped(test.loop.cycle)}, N over mm` : "No friction loop yet");
}
