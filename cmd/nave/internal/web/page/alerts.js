// What stays on view until it is dealt with: problems, a panic, and what an earlier run has left.
import { send } from "./commands.js";
import { button, byId, el } from "./dom.js";
import { desk, meterView, store } from "./store.js";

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
const placeRow = (text) =>
  el(
    "div",
    { class: "offer", "data-kind": "place" },
    el("p", {}, `${text}. It is silent now.`),
    button("Resume", () => send({ do: "resume" }), { class: "primary", title: "Recovers all, and plays on" }),
    button("Start afresh", () => send({ do: "dismiss_place" }), { title: "Waits before the first cue" }),
  );

/** @param {string} text */
const problemRow = (text) => el("div", { class: "problem" }, el("p", {}, text));

export function buildAlerts() {
  const list = byId("alerts");
  let shown = "";
  meterView(list, () => {
    const { offers, problems, place } = desk();
    const lost = store.online ? problems : ["nave does not answer. Trying again…"];
    const wanted = JSON.stringify([store.online, offers, lost, place]);
    if (wanted === shown) return;
    shown = wanted;
    const left = store.online ? [...(place ? [placeRow(place)] : []), ...offers.map(offerRow)] : [];
    list.replaceChildren(...left, ...lost.map(problemRow));
    document.body.classList.toggle("offline", !store.online);
  });
}
