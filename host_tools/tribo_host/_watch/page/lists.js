// The chosen rig's events, and the finished runs.

import { byId, figure, fixed, grouped, make, moment } from "./words.js";

const RUNS_AT_ONCE = 20;
let shownRuns = RUNS_AT_ONCE;
let allRuns = [];
let drawnAs = "";

export function showEvents(events) {
  const rows = events.map((event) => {
    const words = [event.title || event.kind, event.detail].filter(Boolean).join(": ");
    return make("li", "", make("span", "muted", `Cycle ${grouped(event.cycle)}`), words);
  });
  byId("events").replaceChildren(...(rows.length ? rows.reverse() : [make("li", "muted", "None yet.")]));
}

function runRow(run) {
  const name = make(run.report ? "a" : "span", "", run.name ?? run.folder);
  if (run.report) Object.assign(name, { href: run.report, title: "Its report" });
  const origin = [run.rig_name, run.run && `run ${run.run}`, run.source !== "board" && run.source];
  const figures = `µ ${fixed(run.mu, 4)} · ${figure(run.load_n)} N · ${fixed(run.rpm, 1)} rpm`;
  const tone = run.fault ? "bad" : run.stop_reason === "completed" ? "good" : "warn";
  return make(
    "li",
    "",
    make("span", "muted", run.date ? moment(new Date(run.date)) : "no date"),
    name,
    make("span", "muted", origin.filter(Boolean).join(" · ")),
    make("span", "", run.problem ?? figures),
    make("span", `badge ${tone}`, run.stop_reason ?? "damaged"),
  );
}

export function showRuns(runs = allRuns) {
  allRuns = runs;
  const shown = runs.slice(0, shownRuns);
  byId("no-runs").hidden = runs.length > 0;
  byId("more-runs").hidden = runs.length <= shownRuns;
  if (JSON.stringify(shown) === drawnAs) return; // or a link would lose the focus
  drawnAs = JSON.stringify(shown);
  byId("runs").replaceChildren(...shown.map(runRow));
}

byId("more-runs").addEventListener("click", () => {
  shownRuns += 5 * RUNS_AT_ONCE;
  showRuns();
});
