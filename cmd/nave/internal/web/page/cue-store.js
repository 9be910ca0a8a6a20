// Storing what a hand has done as a new cue, or in the present one.
import { lockable } from "./buttons.js";
import { send } from "./commands.js";
import { parseCueNumber } from "./cue-fields.js";
import { showDialog } from "./dialogs.js";
import { button, el, labelled, setText } from "./dom.js";
import { parseClock } from "./scale.js";
import { presentCue } from "./show.js";
import { desk, store, view } from "./store.js";

/** @param {string[]} items @param {number} most */
export const abridged = (items, most) =>
  items.slice(0, most).join("; ") + (items.length > most ? `; and ${items.length - most} more` : "");

/**
 * @param {Record<string, string>} attributes
 * @param {(typed: string) => string} objection
 */
function checkedInput(attributes, objection) {
  const input = el("input", { autocomplete: "off", ...attributes });
  input.oninput = () => input.setCustomValidity(objection(input.value.trim()));
  return input;
}

/** @param {string} typed */
function numberObjection(typed) {
  const number = parseCueNumber(typed);
  if (!(number > 0)) return "Type a number above 0, such as 2 or 2.5.";
  return store.cues.some((cue) => cue.number === number) ? "A cue has this number already." : "";
}

async function storeCue() {
  const { changed_words: words, free_number: freeNumber } = desk();
  // The server would store into the cue that has the name.
  const name = checkedInput({ name: "name" }, (typed) =>
    typed && store.cues.some((cue) => cue.name === typed) ? "A cue has this name already." : "",
  );
  const number = checkedInput({ name: "number", value: String(freeNumber), inputmode: "decimal" }, numberObjection);
  const fade = checkedInput({ name: "fade", value: "0", inputmode: "decimal" }, (typed) =>
    Number.isFinite(parseClock(typed || "0")) ? "" : "Type a number of seconds.",
  );
  const content = [
    labelled("Name", name),
    el("div", { class: "row" }, labelled("Number", number), labelled("Fade, s", fade)),
    el("p", { class: "note" }, words.length ? `The cue: ${abridged(words, 12)}.` : "Nothing has changed yet."),
  ];
  if (!(await showDialog("Store a cue", "Store", content))) return;
  const numbers = [parseCueNumber(number.value.trim())];
  send({ do: "store_cue", name: name.value.trim(), numbers, value: parseClock(fade.value.trim() || "0") });
}

export function storeBar() {
  const add = button("Store cue…", storeCue, { id: "store", title: "A new cue after the present one" });
  const update = button("Update", () => send({ do: "update_cue" }), {
    id: "update",
    title: "Put the changes into the present cue",
  });
  const changes = el("p", { id: "changes" });
  view(changes, () => {
    const words = desk().changed_words;
    setText(update, presentCue() ? `Update cue ${presentCue()?.number}` : "Update");
    setText(changes, words.length ? `Changed: ${abridged(words, 6)}` : "Nothing has changed.");
    changes.title = words.join("\n");
  });
  const canUpdate = () => desk().cue > 0 && desk().changed_words.length > 0;
  return el("header", {}, lockable(add), lockable(update, canUpdate), changes);
}
