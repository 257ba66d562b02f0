// Asks the server again and again, and says so when it does not answer.

import { showEvents, showRuns } from "./lists.js";
import { showPlots } from "./plots.js";
import { showRigs } from "./rigs.js";
import { byId, make, moment, write } from "./words.js";

const PATIENCE_MS = 8000;
let rigs = [];
let troubles = [];
let answeredAt = new Date();
let isLost = false;
let shown = {}; // whose test, and which revision of it

async function ask(path) {
  // Not relative to the page's own address, which a bookmark may have given a password.
  const url = new URL(path, location.origin + location.pathname);
  const answer = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (!answer.ok) throw new Error(`${path}: ${answer.status}`);
  return answer.json();
}

function chosen() {
  const id = location.hash.slice(1) || shown.id;
  return rigs.find((rig) => rig.unique_id === id) ?? rigs.find((rig) => rig.run) ?? rigs[0];
}

async function choose(id) {
  history.replaceState(null, "", `#${id}`);
  showRigs(rigs, id, choose);
  await showTest().catch(() => {});
  byId("test").scrollIntoView({ behavior: "smooth", block: "nearest" });
}

async function showTest() {
  const rig = chosen();
  byId("test").hidden = !rig;
  if (!rig) return;
  const test = await ask(`api/rigs/${rig.unique_id}?seen=${shown.id === rig.unique_id ? shown.revision : ""}`);
  if (rig.unique_id !== chosen()?.unique_id) return;
  if (test.cycles) {
    showPlots(test, shown.id !== rig.unique_id || shown.run !== test.run);
    showEvents(test.events);
    shown = { id: rig.unique_id, run: test.run, revision: test.revision };
  }
  write(byId("test-title"), [rig.rig_name, rig.test ?? (shown.run && `run ${shown.run}`)].filter(Boolean).join(" · "));
}

function showBanners() {
  const lost = `No answer from tribo watch since ${moment(answeredAt)}: what is shown may be out of date.`;
  const lines = isLost ? [lost] : troubles.map((text) => `${text[0].toUpperCase()}${text.slice(1)}.`);
  if (byId("banners").textContent !== lines.join("")) {
    byId("banners").replaceChildren(...lines.map((text) => make("p", isLost ? "bad" : "warn", text)));
  }
  document.body.classList.toggle("stale", isLost);
}

async function showLab() {
  try {
    rigs = await ask("api/rigs");
    [isLost, answeredAt] = [false, new Date()];
    showRigs(rigs, chosen()?.unique_id, choose);
  } catch {
    isLost = true;
  }
  showBanners();
}

async function repeat(work, pauseMs) {
  for (;;) {
    await work().catch(() => {}); // `showLab` tells of a server that has gone
    await new Promise((resume) => setTimeout(resume, pauseMs));
  }
}

repeat(showLab, 700);
repeat(showTest, 1000);
repeat(async () => (troubles = await ask("api/troubles")), 2000);
repeat(async () => showRuns(await ask("api/runs")), 3000);
