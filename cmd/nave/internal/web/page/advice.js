// Which rotation excites the playback room's standing waves least.
import { request, set } from "./commands.js";
import { button, el, group, labelled, messageOf, numberInput } from "./dom.js";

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

const adviseButton = button("Find the best angle", advise, { id: "advise" });

async function advise() {
  const [width, depth, height, t60, x, y] = inputs.map(({ input }) => Number(input.value));
  adviseButton.disabled = true;
  result.replaceChildren(el("p", { class: "note" }, "Trying every angle…"));
  try {
    showAdvice(await request("advice", { size: [width, depth, height], t60_s: t60, offset: [x, y, 0] }));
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
  return [group("Advice for the playback room", el("p", { class: "note" }, note), ...fields, adviseButton), result];
}
