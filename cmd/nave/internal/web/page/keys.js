// The keys that work anywhere on the page.
import { send, set } from "./commands.js";
import { fitAll } from "./framing.js";
import { retrace } from "./header.js";
import { back, go, togglePlay } from "./show.js";
import { get } from "./store.js";

/** @type {Record<string, () => void>} */
const plainKeys = {
  " ": go,
  b: back,
  p: togglePlay,
  m: () => set("output.mute", !get("output.mute")),
  f: fitAll,
};

/** @type {Record<string, (shift: boolean) => void>} */
const controlKeys = {
  z: (shift) => retrace(shift ? "redo" : "undo"),
  y: () => retrace("redo"),
  s: () => send({ do: "save" }),
};

/**
 * Keys belong to a text that is being typed, and to a dialog. Mute-all works behind a dialog too.
 * @param {KeyboardEvent} event
 */
function isForTheDesk({ target, key }) {
  if (target instanceof HTMLInputElement && target.type !== "range") return false;
  if (!document.querySelector("dialog[open]")) return true;
  return key.toLowerCase() === "m" && !(target instanceof HTMLSelectElement);
}

export function acceptKeys() {
  addEventListener("keydown", (event) => {
    const keys = event.ctrlKey || event.metaKey ? controlKeys : plainKeys;
    const act = keys[event.key.toLowerCase()];
    if (!act || event.altKey || !isForTheDesk(event)) return;
    event.preventDefault();
    // A key that is held must not run through the cues.
    if (!event.repeat) act(event.shiftKey);
  });
  // Firefox presses the button that has the focus when the space bar comes up.
  addEventListener("keyup", (event) => {
    if (event.key === " " && isForTheDesk(event)) event.preventDefault();
  });
}
