// A phone shows one part of the desk at a time. This is the bar that chooses it.
import { button, byId } from "./dom.js";
import { openTab, refresh, store, view } from "./store.js";

export function buildScreens() {
  const showsCues = () => store.screen === "rack" && store.tab === "Cues";
  /** @param {Screenful} screen */
  const show = (screen) => {
    store.screen = screen;
    refresh();
  };
  const screens = [
    { label: "Cues", shown: showsCues, open: () => openTab("Cues") },
    { label: "Stage", shown: () => store.screen === "stage", open: () => show("stage") },
    { label: "Mixer", shown: () => store.screen === "mixer", open: () => show("mixer") },
    {
      label: "Settings",
      shown: () => store.screen === "rack" && !showsCues(),
      open: () => openTab(store.tab === "Cues" ? "Room" : store.tab),
    },
  ];
  const bar = byId("screens");
  for (const { label, shown, open } of screens) {
    const node = button(label, open, { "data-screen": label });
    bar.append(view(node, () => (node.ariaPressed = String(shown()))));
  }
  view(bar, () => (document.body.dataset.shows = showsCues() ? "cues" : store.screen));
}
