// A card for each rig.

import { byId, counted, duration, figure, fixed, moment, write } from "./words.js";

const BUSY = ["starting", "homing", "running", "stopping"];
const WAITING = ["zeroing", "loading", "paused", "weighing", "resumable"];
const cards = new Map();

function condition(rig) {
  if (!rig.online) return rig.lent ? ["quiet", "port in use"] : ["warn", "offline"];
  if (rig.crank === "runaway") return ["bad", "runaway"];
  if (rig.state === "fault") return ["bad", `fault: ${rig.stop_reason ?? "unknown"}`];
  if (rig.scuffing) return ["warn", "scuffing"];
  if (rig.state === "done") return ["good", "done"];
  return [BUSY.includes(rig.state) ? "busy" : WAITING.includes(rig.state) ? "warn" : "quiet", rig.state];
}

function situation(rig) {
  if (rig.online) {
    // The board's words begin with the state, which the badge has.
    const words = rig.situation.replace(/^(done|fault) \([^)]*\)\. |^idle$/, "");
    return [words, rig.problem && `Not collected: ${rig.problem}`].filter(Boolean).join(" ");
  }
  const last = rig.heard_at ? `Last heard ${moment(new Date(1000 * rig.heard_at))}, ${rig.state}. ` : "";
  return last + rig.problem;
}

function fill(card, rig, isChosen) {
  const [tone, label] = condition(rig);
  const part = (name) => card.querySelector(`.${name}`);
  const hasTest = rig.test !== null || rig.cycles !== null;
  card.className = `rig ${tone}${rig.online ? "" : " offline"}`;
  card.setAttribute("aria-pressed", isChosen);
  write(part("name"), rig.rig_name);
  write(part("badge"), label);
  const about = [rig.test, rig.run && `run ${rig.run}`, rig.simulated && "simulated"];
  write(part("test"), about.filter(Boolean).join(" · "));
  part("under-way").hidden = !hasTest;
  card.querySelector("progress").value = rig.progress ?? 0;
  const share = rig.progress === null ? "" : `${Math.floor(100 * rig.progress)} % · `;
  write(part("done"), share + counted(rig.cycles ?? 0, "cycle"));
  write(part("left"), rig.time_left_s === null ? "" : `${duration(rig.time_left_s)} left`);
  write(part("mu"), fixed(rig.mu, 4));
  write(part("load"), figure(rig.load_n));
  write(part("rpm"), fixed(rig.rpm, 1));
  write(part("situation"), situation(rig));
}

export function showRigs(rigs, chosenId, choose) {
  const shelf = byId("rigs");
  const present = new Set(rigs.map((rig) => rig.unique_id));
  for (const [id, card] of cards) {
    if (!present.has(id) && cards.delete(id)) card.remove();
  }
  rigs.forEach((rig, place) => {
    if (!cards.has(rig.unique_id)) {
      const card = byId("rig-card").content.firstElementChild.cloneNode(true);
      card.addEventListener("click", () => choose(rig.unique_id));
      cards.set(rig.unique_id, card);
    }
    const card = cards.get(rig.unique_id);
    fill(card, rig, rig.unique_id === chosenId);
    if (shelf.children[place] !== card) shelf.insertBefore(card, shelf.children[place] ?? null);
  });
  byId("no-rigs").hidden = rigs.length > 0;
  const count = (tone) => rigs.filter((rig) => condition(rig)[0] === tone).length;
  const tally = { running: count("busy"), "to look at": count("warn"), "on a fault": count("bad") };
  const parts = Object.entries(tally).filter(([, n]) => n).map(([words, n]) => `${n} ${words}`);
  write(byId("tally"), [counted(rigs.length, "rig"), ...parts].join(" · "));
  document.title = `${count("bad") ? `(${count("bad")} on a fault) ` : ""}tribo watch`;
}
