// What stays on view until it is dealt with: problems, and work that can be recovered.
import { send } from "./commands.js";
import { button, byId, el } from "./dom.js";
import { desk, meterView } from "./store.js";

/** @param {Offer} offer */
const offerRow = ({ id, kind, path, text }) =>
  el(
    "div",
    { class: "offer", "data-kind": kind },
    el("p", { title: path }, text),
    button("Recover", () => send({ do: "accept", id }), { class: "primary" }),
    button("Dismiss", () => send({ do: "dismiss", id }), { title: "No file is deleted" }),
  );

/** @param {string} text */
const problemRow = (text) => el("div", { class: "problem" }, el("p", {}, text));

export function buildAlerts() {
  const list = byId("alerts");
  let shown = "";
  meterView(list, () => {
    const { offers, problems } = desk();
    const wanted = JSON.stringify([offers, problems]);
    if (wanted === shown) return;
    shown = wanted;
    list.replaceChildren(...offers.map(offerRow), ...problems.map(problemRow));
  });
}
