// The boxes for a cue's number, name, time and fade, which its row and its editor share.
import { send } from "./commands.js";
import { field } from "./fields.js";
import { toast } from "./messages.js";
import { clock, parseClock } from "./scale.js";
import { store } from "./store.js";

/** @param {number} id */
export const placeOfCue = (id) => store.cuePlaces.get(id) ?? 0;
/**
 * Its views are taken out of the document before they could find it gone.
 * @param {number} id
 */
export const cueOf = (id) => store.cues[placeOfCue(id) - 1];

/** @param {Cue} cue */
function timeText({ at_s: atS, after_s: afterS, after_end: afterEnd }) {
  if (afterEnd) return "after end";
  if (afterS !== null) return `after ${afterS} s`;
  return atS === null ? "" : clock(atS);
}

/**
 * @param {string} command
 * @param {number} id
 * @param {string} typed
 */
function sendSeconds(command, id, typed) {
  const value = parseClock(typed);
  const advice = "Type seconds, or minutes and seconds as in 1:30.";
  if (Number.isFinite(value)) send({ do: command, id, value });
  else toast(`“${typed}” is not a time. ${advice}`, true, `${id} ${command}`);
}

/** @param {number} id @param {string} typed such as "1:30", "after 30", "+30" or "end" */
function sendTime(id, typed) {
  const after = /^(?:after|\+)\s*(.*)$/i.exec(typed);
  if (/^(on )?(go)?$/i.test(typed)) send({ do: "cue_time", id });
  else if (/\bend$/i.test(typed)) send({ do: "cue_after", id });
  else if (after) sendSeconds("cue_after", id, after[1]);
  else sendSeconds(cueOf(id).after_s === null ? "cue_time" : "cue_after", id, typed);
}

/** @param {string} typed @returns {number} NaN unless it is all of a number */
export const parseCueNumber = (typed) => Number(typed.replace(",", ".") || NaN);

/** @param {number} id @param {string} typed */
function sendNumber(id, typed) {
  const value = parseCueNumber(typed);
  if (Number.isFinite(value)) send({ do: "cue_number", id, value });
  else toast(`“${typed}” is not a number, such as 2 or 2.5.`, true, `${id} cue_number`);
}

/** @param {number} id */
export const cueFields = (id) => ({
  number: field(
    { class: "number", "aria-label": "Number of the cue", inputmode: "decimal" },
    () => String(cueOf(id).number),
    (typed) => sendNumber(id, typed),
  ),
  name: field(
    { class: "name", "aria-label": "Name of the cue" },
    () => cueOf(id).name,
    (typed) => send({ do: "rename_cue", id, name: typed }),
  ),
  time: field(
    { class: "time", "aria-label": "When it fires", placeholder: "on Go" },
    () => timeText(cueOf(id)),
    (typed) => sendTime(id, typed),
  ),
  fade: field(
    { class: "fade", "aria-label": "Fade" },
    () => `${cueOf(id).fade_s} s`,
    (typed) => sendSeconds("cue_fade", id, typed || "0"),
  ),
});
