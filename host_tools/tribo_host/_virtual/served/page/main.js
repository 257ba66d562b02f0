// The header and the hint. Each other module looks after its own part of the page.

import { reveal } from "./bench.js";
import { all, byId, fixed, say, set } from "./dom.js";
import "./keyboard.js";
import "./mechanism.js";
import "./plots.js";
import { act, events, rig, watch } from "./server.js";

const NOTE_MS = 3500;
let note = { untilMs: 0 };
let pointedAt = "";

function guide(kind, text, alert) {
  say(byId("guide-kind"), kind);
  say(byId("hint"), text);
  byId("guide").classList.toggle("alert", alert);
}

function tell(kind, text, alert) {
  note = { words: [kind, text, alert], untilMs: performance.now() + NOTE_MS };
}

function showHint() {
  const { text, control } = rig.hint;
  const faulted = rig.state === "fault";
  if (performance.now() < note.untilMs) guide(...note.words);
  else guide(faulted ? "Fault" : "Next", text, faulted);
  if (control === pointedAt) return;
  for (const element of all(".next")) element.classList.remove("next");
  pointedAt = control;
  if (!control) return;
  byId(control).classList.add("next");
  reveal(byId(control));
}

function showHeader() {
  const { board, drive, rig_name, serial_port } = rig.setup;
  say(byId("about"), `Simulated: ${rig_name} · ${board} · ${drive}`);
  say(byId("port"), serial_port);
  const seconds = Math.floor(rig.time_s);
  const clock = `${Math.floor(seconds / 3600)}:${new Date(1000 * seconds).toISOString().slice(14, 19)}`;
  const choices = all("[data-speed]");
  for (const button of choices) set(button, { "aria-pressed": +button.dataset.speed === rig.speed });
  const asChosen = choices.some((button) => +button.dataset.speed === rig.speed) && rig.reached_speed > 0.85 * rig.speed;
  say(byId("clock"), asChosen ? clock : `${clock} at ${fixed(rig.reached_speed, 1)}×`);
}

for (const button of all("[data-speed]")) {
  button.addEventListener("click", () => act({ do: "speed", times: +button.dataset.speed }));
}
byId("copy").addEventListener("click", () => {
  const words = byId("copy").textContent;
  navigator.clipboard.writeText(words).then(
    () => tell("Copied", `In a terminal, try: tribo status ${words}`, false),
    () => tell("Not copied", `The browser keeps its clipboard shut. Type ${words}`, true),
  );
});

events.addEventListener("answer", ({ detail: refusal }) => {
  if (refusal) tell("Not now", refusal, true);
  else if (note.words?.[2]) note = { untilMs: 0 };
});
events.addEventListener("offline", () => {
  document.body.classList.add("offline");
  guide("Offline", "The rig does not answer. Start “tribo sim serve” again, and this page follows.", true);
});
events.addEventListener("state", () => {
  document.body.classList.remove("offline");
  showHeader();
  showHint();
});
watch();
