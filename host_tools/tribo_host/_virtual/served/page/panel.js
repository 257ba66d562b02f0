// The controller's face: display, buttons, lamp, buzzer and power switch.

import { all, byId, say, set } from "./dom.js";
import { act, actNow, events, rig } from "./server.js";

const RENEW_MS = 250; // the server lets go of a button that is not renewed for a second
const LIT = [190, 230, 255, 255];
const TONE_HZ = 2300;

const display = byId("display");
const holders = new Map(); // the button under each key or pointer
const isHeld = (button) => [...holders.values()].includes(button);
let shownPixels, seenBeeps, sound;

export function hold(holder, button) {
  if (holders.has(holder)) return;
  if (!isHeld(button)) act({ do: "press", button });
  holders.set(holder, button);
  showButtons();
}

export function letGo(holder, send = act) {
  const button = holders.get(holder);
  if (holders.delete(holder) && !isHeld(button)) send({ do: "release", button });
  showButtons();
}

function letGoOfAll(send) {
  for (const holder of [...holders.keys()]) letGo(holder, send);
}

function showButtons() {
  for (const key of all("[data-button]")) {
    const { button } = key.dataset;
    key.classList.toggle("held", isHeld(button) || Boolean(rig.held?.includes(button)));
  }
}

function showPixels() {
  if (rig.pixels === shownPixels) return;
  shownPixels = rig.pixels;
  const bytes = atob(rig.pixels);
  const image = new ImageData(display.width, display.height);
  for (let pixel = 0; pixel < 8 * bytes.length; pixel++) {
    if (bytes.charCodeAt(pixel >> 3) & (0x80 >> (pixel & 7))) image.data.set(LIT, 4 * pixel);
  }
  display.getContext("2d").putImageData(image, 0, 0);
}

function buzz(on) {
  byId("buzzer").classList.toggle("on", on);
  if (!sound) return;
  // The tone ends by itself, so that a page that stalls does not whistle on.
  const now = sound.context.currentTime;
  sound.gain.cancelScheduledValues(now).setTargetAtTime(on ? 0.05 : 0, now, 0.003);
  sound.gain.setTargetAtTime(0, now + 0.15, 0.003);
}

function toggleSound() {
  if (sound) {
    sound.context.close();
    sound = null;
  } else {
    const context = new AudioContext();
    const tone = new OscillatorNode(context, { frequency: TONE_HZ });
    const volume = new GainNode(context, { gain: 0 });
    tone.connect(volume).connect(context.destination);
    tone.start();
    sound = { context, gain: volume.gain };
  }
  set(byId("sound"), { "aria-pressed": Boolean(sound) });
  say(byId("sound-state"), sound ? "sound on" : "muted");
}

for (const key of all("[data-button]")) {
  const { button } = key.dataset;
  key.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    key.setPointerCapture(event.pointerId);
    hold(event.pointerId, button);
  });
  key.addEventListener("contextmenu", (event) => event.preventDefault());
  key.addEventListener("click", (event) => {
    if (event.detail || event.pointerType) return; // what is left comes from a screen reader
    hold("click", button);
    letGo("click");
  });
}
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, (event) => letGo(event.pointerId));
addEventListener("blur", () => letGoOfAll(act));
// While Command is down, macOS reports no other key's release.
addEventListener("keydown", (event) => event.metaKey && letGoOfAll(act));
addEventListener("pagehide", () => letGoOfAll(actNow));
document.addEventListener("visibilitychange", () => letGoOfAll(act));
setInterval(() => new Set(holders.values()).forEach((button) => act({ do: "hold", button })), RENEW_MS);

byId("sound").addEventListener("click", toggleSound);
byId("power").addEventListener("click", () => act({ do: "power", on: !rig.switched_on }));

events.addEventListener("state", () => {
  showPixels();
  showButtons();
  set(display, { "aria-label": rig.screen_text.join(" · ") || "The firmware is not running" });
  set(byId("lamp"), { class: rig.lamp ? "on" : "", "aria-label": rig.lamp ? "lit" : "dark" });
  set(byId("power"), { "aria-checked": rig.switched_on });
  buzz(rig.buzzer || rig.beeps > seenBeeps);
  seenBeeps = rig.beeps;
});
