// The hall that the loudspeakers stand in: its folder, the switch, and what it does to the church.
import { answerTo, plot, settingsLike } from "./answer.js";
import { lockable } from "./buttons.js";
import { request, set } from "./commands.js";
import { control } from "./controls.js";
import { el, group, labelled } from "./dom.js";
import { menu } from "./fields.js";
import { loadLibrary } from "./library.js";
import { showError } from "./messages.js";
import { get, param, refresh, store, view } from "./store.js";

const chosen = () => String(get("output.venue") ?? "");

// This outlives the tab, so that the verdict is still there on coming back.
const { askButton, result, withdrawIfStale } = answerTo({
  id: "judge-venue",
  label: "What does this hall do?",
  waiting: "Playing the room in each of the hall's seats…",
  withdrawn: "The room or the hall has changed, so the verdict is withdrawn. Ask again.",
  premises: () => JSON.stringify([store.engines, settingsLike(/^(room\.|output\.(venue|crossover))/)]),
  async ask() {
    /** @type {VenueVerdict} */
    const answer = await request("venue", {});
    const lines = [...answer.verdict, ...(answer.warnings ?? []).map((text) => `Warning: ${text}`)];
    return [
      el("div", { id: "verdict" }, ...lines.map((text) => el("p", {}, text))),
      plot(answer.plot, "The hall's decay in each octave, and the room's errors without and with compensation"),
    ];
  },
});

function chooser() {
  /** @type {string[]} */
  let folders = [];
  loadLibrary().then(({ venues }) => {
    folders = venues;
    refresh();
  }, showError);
  const options = () => [...new Set(["", ...folders, chosen()])].map((name) => [name, name || "None"]);
  const attributes = { id: "venue", title: param("output.venue").help };
  return lockable(menu(attributes, options, { get: chosen, set: (name) => set("output.venue", name) }));
}

function hint() {
  if (!chosen()) return "Measure the hall with “nave venue measure”, into a folder beside the scene. Choose it here.";
  if (store.rig.preview) return "Headphones have no hall, so the compensation is heard only on the loudspeakers.";
  return "The room gives up what the hall adds. Switch Compensate off to compare.";
}

export function venuePanel() {
  const compensate = control("output.compensate");
  const note = el("p", { class: "note" });
  const form = group("The hall", labelled("Venue", chooser()), compensate, askButton, note);
  const update = () => {
    compensate.hidden = askButton.hidden = result.hidden = !chosen();
    note.textContent = hint();
    withdrawIfStale();
  };
  return [view(form, update), result];
}
