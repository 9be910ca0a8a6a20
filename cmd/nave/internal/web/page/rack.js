// The tabs beside the stage, and which parameter stands where.
import { advicePanel } from "./advice.js";
import { colourOf } from "./canvas.js";
import { control, controls } from "./controls.js";
import { cuePanel } from "./cues.js";
import { button, byId, el, group, more } from "./dom.js";
import { equaliserCurve } from "./equaliser.js";
import { outputPanel } from "./output-panel.js";
import { pathPanel } from "./path-panel.js";
import { roomPanel } from "./room-panel.js";
import { addGroupButton, groupPanel, sourcePanel } from "./source-panel.js";
import { get, groupOf, nameOf, openTab, store, view } from "./store.js";

/** @type {Record<string, (id: number) => Node[]>} */
const panels = {
  Cues: cuePanel,
  Room: roomPanel,
  Walls: () => [
    equaliserCurve(),
    group("Low", ...controls("room.low", "type:Type, hz:Frequency, db:Shelf")),
    group("High", ...controls("room.high", "type:Type, hz:Frequency, db:Shelf")),
    more("Research settings", group("Channel matrix", control("room.channels"))),
  ],
  Algorithmic: () => [
    group("Which rooms sound", control("room.reverb"), control("room.algorithmic.fit")),
    group("Tail", ...controls("room.algorithmic", "t60:T60, damping, diffusion, ratio:Direct ratio, gain:Level")),
    more(
      "Research settings",
      group("Echoes", ...controls("room.algorithmic", "early_ms:Length, min_gain:Quietest, anti_phase")),
      group("Absorption", control("room.algorithmic.absorption")),
      group("Distance", ...controls("room.algorithmic", "near:Near, far:Far, shelf_db:Shelf, shelf_hz:Corner")),
    ),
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
    return view(tab, () => {
      tab.ariaSelected = String(store.tab === name);
      tab.tabIndex = store.tab === name ? 0 : -1;
    });
  });
  byId("tabs").append(...tabs);
  let shown = "";
  view(panel, () => {
    const { id, name } = subject();
    panel.ariaLabel = id ? `${store.tab}: ${name}` : store.tab;
    panel.style.setProperty("--accent", id ? colourOf(id) : null);
    const wanted = `${store.tab} ${id} ${store.engines}`;
    if (wanted === shown) return;
    shown = wanted;
    panel.replaceChildren(...(id === 0 ? emptyPanel() : panels[store.tab](id ?? 0)));
  });
}
