// Which rotation excites the playback room's standing waves least.
import { answerTo, plot, settingsLike } from "./answer.js";
import { request, set } from "./commands.js";
import { button, el, group, labelled, numberInput } from "./dom.js";
import { view } from "./store.js";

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
const { askButton, result, withdrawIfStale } = answerTo({
  id: "advise",
  label: "Find the best angle",
  waiting: "Trying every angle…",
  withdrawn: "The room has changed, so the advice is withdrawn. Ask again.",
  premises: () =>
    JSON.stringify([settingsLike(/^(room|output\.(layout|renderer))/), inputs.map(({ input }) => input.value)]),
  async ask() {
    const [width, depth, height, t60, x, y] = inputs.map(({ input }) => Number(input.value));
    /** @type {Advice} */
    const advice = await request("advice", { size: [width, depth, height], t60_s: t60, offset: [x, y, 0] });
    const apply = () => set("room.rotation", advice.best_deg);
    return [
      advice.helps ? button(`Apply ${advice.best_deg}°`, apply, { class: "primary", id: "apply" }) : el("span"),
      el("p", {}, [advice.summary, ...(advice.warnings ?? [])].join("\n")),
      plot(advice.plot, "The worst peak against the angle, and the spectrum before and after"),
    ];
  },
});
for (const { input } of inputs) input.oninput = withdrawIfStale;

export function advicePanel() {
  const note =
    "Describe the real room that the array stands in. " +
    "nave finds the rotation that excites its standing waves least.";
  const fields = inputs.map(({ label, input }) => labelled(label, input));
  const form = group("Advice for the playback room", el("p", { class: "note" }, note), ...fields, askButton);
  return [view(form, withdrawIfStale), result];
}
