// The tabs beside the stage, and which parameter stands where.
import { advicePanel } from "./advice.js";
import { colourOf } from "./canvas.js";
import { control, controls } from "./controls.js";
import { cuePanel } from "./cues.js";
import { button, byId, el, group, labelled } from "./dom.js";
import { equaliserCurve } from "./equaliser.js";
import { importButton } from "./files.js";
import { roomCard } from "./library.js";
import { pathPanel } from "./path-panel.js";
import { reflectionPicture } from "./reflections.js";
import { responsePicture } from "./responses.js";
import { addGroupButton, groupPanel, sourcePanel } from "./source-panel.js";
import { get, groupOf, nameOf, openTab, store, view } from "./store.js";

function facetSwitch() {
  const node = /** @type {HTMLButtonElement} */ (control("room.facets"));
  const help = node.title;
  return view(node, () => {
    node.disabled = store.room.facets === 0;
    node.title = node.disabled ? "This room has no facets, and plays its five walls." : help;
  });
}

function outputPanel() {
  const facts = {
    Renderer: `${get("output.renderer")}${store.rig.preview ? ", heard binaurally" : ""}`,
    Layout: String(get("output.layout")),
    Loudspeakers: String(store.rig.speakers.length),
    Rate: `${store.rig.rate} Hz`,
    "Engine latency": `${store.rig.latency_ms.toFixed(1)} ms`,
  };
  return [
    group("Protection", ...controls("output", "gain:Level, limiter_db:Threshold, limiter")),
    group("Headphones", control("output.yaw", 0, "Head")),
    group(
      "Fixed while playing",
      ...Object.entries(facts).map(([label, text]) => labelled(label, el("output", {}, text))),
    ),
  ];
}

/** @type {Record<string, (id: number) => Node[]>} */
const panels = {
  Cues: cuePanel,
  Room: () => [
    el("div", { class: "chooser" }, roomCard(), importButton(), facetSwitch(), control("room.reverb", 0, "")),
    el("div", { class: "pictures" }, responsePicture(), reflectionPicture()),
    group("Envelope", ...controls("room", "predelay_ms, begin_ms, attack_ms, end_ms, decay, stretch")),
    group("Early and late", ...controls("room", "merge_ms:Merge, crossover_ms, balance:Balance, crossfade:Shape")),
    group("Size", ...controls("room", "size")),
    group("Sends", ...controls("room", "timing, send_law, late_follows_early")),
  ],
  Walls: () => [
    equaliserCurve(),
    group("Low", ...controls("room.low", "type:Type, hz:Frequency, db:Shelf")),
    group("High", ...controls("room.high", "type:Type, hz:Frequency, db:Shelf")),
    group("Channel matrix", control("room.channels")),
  ],
  Algorithmic: () => [
    group("Which rooms sound", control("room.reverb"), ...controls("room.algorithmic", "fit, anti_phase")),
    group("Tail", ...controls("room.algorithmic", "t60:T60, damping, diffusion, ratio:Direct ratio, gain:Level")),
    group("Echoes", ...controls("room.algorithmic", "early_ms:Length, min_gain:Quietest")),
    group("Absorption", control("room.algorithmic.absorption")),
    group("Distance", ...controls("room.algorithmic", "near:Near, far:Far, shelf_db:Shelf, shelf_hz:Corner")),
  ],
  Rotation: () => [
    group("Turn the room", ...controls("room", "rotation, drift, drift_period:Period")),
    ...advicePanel(),
  ],
  Source: sourcePanel,
  Path: pathPanel,
  Group: groupPanel,
  Output: outputPanel,
};

/** The source or group that the open tab is about. Its ID is 0 if there is none, and undefined for other tabs. */
function subject() {
  if (store.tab === "Source" || store.tab === "Path") return { id: store.selected, name: nameOf(store.selected) };
  if (store.tab !== "Group") return { id: undefined, name: "" };
  const id = store.selectedGroup || groupOf(store.selected) || (store.groups[0]?.id ?? 0);
  return { id, name: String(get("group.name", id)) };
}

function emptyPanel() {
  if (store.tab !== "Group") return [el("p", { class: "note" }, "Add a source in the mixer, or drop a file here.")];
  return [el("p", { class: "note" }, "A group moves, turns, fades and mutes its sources as one."), addGroupButton()];
}

export function buildRack() {
  const panel = byId("panel");
  const names = Object.keys(panels);
  const tabs = names.map((name, i) => {
    const tab = button(name, () => openTab(name), { role: "tab", "aria-controls": "panel", "data-tab": name });
    tab.onkeydown = ({ key }) => {
      const next = tabs[i + Number(key === "ArrowRight") - Number(key === "ArrowLeft")];
      if (!next || next === tab) return;
      next.focus();
      next.click();
    };
    return view(tab, () => (tab.ariaSelected = String(store.tab === name)));
  });
  byId("tabs").append(...tabs);
  let shown = "";
  view(panel, () => {
    const { id, name } = subject();
    panel.ariaLabel = id ? `${store.tab}: ${name}` : store.tab;
    panel.style.setProperty("--accent", id ? colourOf(id) : null);
    const wanted = `${store.tab} ${id}`;
    if (wanted === shown) return;
    shown = wanted;
    panel.replaceChildren(...(id === 0 ? emptyPanel() : panels[store.tab](id ?? 0)));
  });
}
