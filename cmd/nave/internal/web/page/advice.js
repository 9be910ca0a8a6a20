// Which rotation excites the playback room's standing waves least.
import { request, set } from "./commands.js";
import { button, el, group, labelled, numberInput } from "./dom.js";
import { messageOf } from "./messages.js";
import { store, view } from "./store.js";

// These outlive the tab, so that the answer is still there on coming back.
const defaults = {
  "Width, m": "6",
  "Depth, m": "8",
  "Height, m": "3",
  "T60, s": "0.5",
  "Array right, m": "0",
  "Array front, m": "0",
};
const inputs = Object.entries(defaults).map(([label, value]) => ({ label, input: numberInput(value) }));
const result = el("div", { class: "advice", "aria-live": "polite" });

/** All that the answer depends on. The angle itself is what it advises on. */
function premises() {
  const settings = Object.entries(store.settings).filter(
    ([key]) => /^(room|output\.(layout|renderer))/.test(key) && !/^room\.(rotation|drift)/.test(key),
  );
  return JSON.stringify([settings, inputs.map(({ input }) => input.value)]);
}
let advisedOn = "";

function withdrawIfStale() {
  if (!advisedOn || advisedOn === premises()) return;
  advisedOn = "";
  result.replaceChildren(el("p", { class: "note" }, "The room has changed, so the advice is withdrawn. Ask again."));
}
for (const { input } of inputs) input.oninput = withdrawIfStale;

const adviseButton = button("Find the best angle", advise, { id: "advise" });

async function advise() {
  const [width, depth, height, t60, x, y] = inputs.map(({ input }) => Number(input.value));
  adviseButton.disabled = true;
  result.replaceChildren(el("p", { class: "note" }, "Trying every angle…"));
  const asked = premises();
  advisedOn = "";
  try {
    showAdvice(await request("advice", { size: [width, depth, height], t60_s: t60, offset: [x, y, 0] }));
    advisedOn = asked;
    withdrawIfStale();
  } catch (error) {
    result.replaceChildren(el("p", { class: "failed" }, messageOf(error)));
  }
  adviseButton.disabled = false;
}

/** @param {Advice} advice */
function showAdvice(advice) {
  const apply = () => set("room.rotation", advice.best_deg);
  const alt = "The worst peak against the angle, and the spectrum before and after";
  result.replaceChildren(
    advice.helps ? button(`Apply ${advice.best_deg}°`, apply, { class: "primary", id: "apply" }) : el("span"),
    el("p", {}, [advice.summary, ...(advice.warnings ?? [])].join("\n")),
    el("img", { src: `data:image/png;base64,${advice.plot}`, alt }),
  );
}

export function advicePanel() {
  const note =
    "Describe the real room that the array stands in. " +
    "nave finds the rotation that excites its standing waves least.";
  const fields = inputs.map(({ label, input }) => labelled(label, input));
  const form = group("Advice for the playback room", el("p", { class: "note" }, note), ...fields, adviseButton);
  return [view(form, withdrawIfStale), result];
}
