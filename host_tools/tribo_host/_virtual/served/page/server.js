// The two requests that the page makes.

const GLANCE_MS = 30;
const RETRY_MS = 1000;
const PATIENCE_MS = 15000;

/** The latest state, with the latest `setup` and `trace`. Empty until the first answer. */
export const rig = {};
export const events = new EventTarget();

let earlierActions = Promise.resolve();

/** Sends at once, and even while the page closes. */
export async function actNow(action) {
  try {
    const response = await fetch("/action", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(action),
      keepalive: true,
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    const { error } = await response.json();
    if (action.do !== "hold") events.dispatchEvent(new CustomEvent("answer", { detail: error }));
  } catch {
    events.dispatchEvent(new Event("offline"));
  }
}

/** Sends in order: a release must not overtake its press. */
export function act(action) {
  earlierActions = earlierActions.then(() => actNow(action));
}

async function look() {
  try {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const response = await fetch(`/state?seen=${rig.revision ?? ""}`, { signal });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

export async function watch() {
  for (;;) {
    const state = await look();
    if (state) Object.assign(rig, state, { seenMs: performance.now() });
    events.dispatchEvent(new Event(state ? "state" : "offline"));
    await new Promise((wake) => setTimeout(wake, state && !document.hidden ? GLANCE_MS : RETRY_MS));
  }
}
