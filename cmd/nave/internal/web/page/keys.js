// The keys that work anywhere on the page.
import { send, set } from "./commands.js";
import { closeDialog } from "./dialogs.js";
import { frame } from "./framing.js";
import { retrace } from "./header.js";
import { focusMixer } from "./mixer.js";
import { back, go, moveStandby, panic, togglePlay } from "./show.js";
import { get, openTab } from "./store.js";

/** @type {Record<string, (event: KeyboardEvent) => void>} */
const plainKeys = {
  " ": go,
  b: back,
  p: togglePlay,
  m: () => set("output.mute", !get("output.mute")),
  f: () => frame("Fit all"),
  x: focusMixer,
  c: () => {
    openTab("Cues");
    requestAnimationFrame(() => /** @type {HTMLElement | null} */ (document.querySelector("#cues ol"))?.focus());
  },
  arrowup: () => moveStandby(-1),
  arrowdown: () => moveStandby(1),
  escape: () => closeDialog() || panic(),
};

/** @type {Record<string, (event: KeyboardEvent) => void>} */
const controlKeys = {
  z: ({ shiftKey }) => retrace(shiftKey ? "redo" : "undo"),
  y: () => retrace("redo"),
  s: () => send({ do: "save" }),
};

/**
 * Keys belong to a text that is being typed, to a list, and to a dialog. Mute-all works behind a dialog too.
 * @param {KeyboardEvent} event
 */
function isForTheDesk({ target, key }) {
  const inDialog = document.querySelector("dialog[open]") !== null;
  if (inDialog && key === "Escape") return true;
  if (target instanceof HTMLInputElement && target.type !== "range" && !target.readOnly) {
    // No number begins with one of the desk's keys, so a box that has only been clicked lets them pass.
    if (inDialog || key === "Escape" || !target.matches(".value:not(.typing)")) return false;
  }
  if (target instanceof HTMLSelectElement) {
    if (key === "Escape") target.blur();
    return false;
  }
  if (key.startsWith("Arrow") && target instanceof Element && target.matches("[role=slider], canvas, [type=range]")) {
    return false;
  }
  return !inDialog || key.toLowerCase() === "m";
}

export function acceptKeys() {
  // Ahead of the controls, since a box that has taken its Escape is no longer being typed into.
  addEventListener(
    "keydown",
    (event) => {
      const keys = event.ctrlKey || event.metaKey ? controlKeys : plainKeys;
      const act = keys[event.key.toLowerCase()];
      if (!act || event.altKey || !isForTheDesk(event)) return;
      event.preventDefault();
      // A key that is held must not run through the cues, or turn a panic into a cut.
      if (!event.repeat || event.key.startsWith("Arrow")) act(event);
    },
    true,
  );
  // Firefox presses the button that has the focus when the space bar comes up.
  addEventListener("keyup", (event) => {
    if (event.key === " " && isForTheDesk(event)) event.preventDefault();
  });
}
