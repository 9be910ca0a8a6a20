// The Room tab.
import { set } from "./commands.js";
import { control, controls } from "./controls.js";
import { el, group, keepChildren, more } from "./dom.js";
import { importButton } from "./files.js";
import { roomCard, roomFacts } from "./library.js";
import { reflectionPicture } from "./reflections.js";
import { responsePicture } from "./responses.js";
import { knobOf } from "./sliders.js";
import { get, param, refresh, store, view } from "./store.js";

const timeLabel = "Reverberation time";

/**
 * The decay in seconds.
 * @param {number} ownS what the room has with a decay of 1
 */
function timeKnob(ownS) {
  const decay = param("room.decay");
  const help = `At 500 Hz and 1 kHz. A double click gives the room its own ${ownS.toFixed(2)} s.`;
  const range = { min: decay.min * ownS, max: decay.max * ownS, default: ownS };
  const p = { ...decay, ...range, key: "room.time", label: timeLabel, unit: "s", help };
  return knobOf(p, {
    get: () => Number((ownS * Number(get("room.decay"))).toFixed(2)),
    set: (seconds) => set("room.decay", Number((seconds / ownS).toFixed(4))),
    reset: () => set("room.decay", decay.default),
  });
}

function reverberationTime() {
  const node = el("div", { id: "reverb-time" });
  const update = keepChildren(node);
  let measured = "";
  /** @type {number | undefined} */
  let storedS;
  return view(node, () => {
    const use = String(store.settings["room.use"]);
    if (use !== measured || storedS === undefined) {
      [measured, storedS] = [use, NaN];
      roomFacts(use).then((facts) => {
        if (use === measured) storedS = facts?.decay_s ?? 0;
        refresh();
      });
    }
    const ownS = storedS * Number(get("room.stretch"));
    const waiting = Number.isNaN(ownS) ? "Measuring…" : "This room has no reverberation time.";
    if (get("room.reverb") === "algorithmic") update([["t60", () => control("room.algorithmic.t60")]]);
    else update([ownS > 0 ? [ownS, () => timeKnob(ownS)] : [waiting, () => el("p", { class: "note" }, waiting)]]);
  });
}

function facetSwitch() {
  const node = /** @type {HTMLButtonElement} */ (control("room.facets"));
  const help = node.title;
  return view(node, () => {
    node.disabled = store.room.facets === 0;
    node.title = node.disabled ? "This room has no facets, and plays its five walls." : help;
  });
}

export const roomPanel = () => [
  el(
    "section",
    { class: "group lead", "aria-label": "The room" },
    reverberationTime(),
    el("div", { class: "row" }, ...controls("room", "gain:Level, predelay_ms, balance:Early/late, rotation")),
  ),
  el("div", { class: "chooser" }, roomCard(), importButton(), control("room.reverb", 0, "")),
  el("div", { class: "pictures" }, responsePicture(), reflectionPicture()),
  more(
    "Research settings",
    group("Envelope", ...controls("room", "begin_ms, attack_ms, end_ms, decay, stretch")),
    group("Early and late", ...controls("room", "merge_ms:Merge, crossover_ms, crossfade:Shape")),
    group("Size", ...controls("room", "size")),
    group("Sends", ...controls("room", "timing, send_law, late_follows_early"), facetSwitch()),
  ),
];
