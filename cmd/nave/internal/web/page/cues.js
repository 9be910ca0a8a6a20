// The Cues tab: storing cues, and the list in which they are edited.
import { lockable, removeButton } from "./buttons.js";
import { send } from "./commands.js";
import { showDialog } from "./dialogs.js";
import { button, el, keepChildren, labelled, setText, toast } from "./dom.js";
import { clock, parseClock } from "./scale.js";
import { presentCue } from "./show.js";
import { desk, refresh, store, view } from "./store.js";

/** @param {string[]} items @param {number} most */
const abridged = (items, most) =>
  items.slice(0, most).join(" · ") + (items.length > most ? ` · and ${items.length - most} more` : "");

/** @param {CueSetting} setting */
function settingText({ name, value }) {
  const parts = [value ?? "auto"].flat().map((x) => (typeof x === "number" ? Number(x.toFixed(2)) : x));
  return `${name} ${parts.join(", ") || '""'}`;
}

/**
 * A box that shows a text, and hands on what is typed in its place.
 * @param {Record<string, string>} attributes
 * @param {() => string} read
 * @param {(typed: string) => void} write
 */
function field(attributes, read, write) {
  const input = el("input", { autocomplete: "off", spellcheck: "false", ...attributes });
  let typing = false;
  input.onfocus = () => input.select();
  input.oninput = () => (typing = true);
  input.onkeydown = ({ key }) => {
    if (key === "Escape") typing = false;
    if (key === "Enter" || key === "Escape") input.blur();
  };
  input.onblur = () => {
    if (typing && input.value !== read()) write(input.value.trim());
    typing = false;
    refresh();
  };
  return view(lockable(input), () => {
    if (!typing && input.value !== read()) input.value = read();
  });
}

/**
 * @param {string} command
 * @param {number} id
 * @param {string} typed
 */
function sendSeconds(command, id, typed) {
  const value = parseClock(typed);
  if (Number.isFinite(value)) send({ do: command, id, value });
  else toast(`“${typed}” is not a time. Type seconds, or minutes and seconds as in 1:30.`, true);
}

/** @param {Cue} first the cue as it is when its row is made */
function row(first) {
  const { id } = first;
  const number = () => store.cueNumbers.get(id) ?? 0;
  const cue = () => store.cues[number() - 1] ?? first;
  /** @param {number} to */
  const move = (to) => {
    if (Number.isInteger(to)) send({ do: "move_cue", id, value: Math.min(Math.max(to, 1), store.cues.length) });
  };
  const place = field(
    { class: "number", "aria-label": "Place in the list", inputmode: "numeric" },
    () => String(number()),
    (typed) => move(parseInt(typed)),
  );
  const name = field(
    { class: "name", "aria-label": "Name of the cue" },
    () => cue().name,
    (typed) => send({ do: "rename_cue", id, name: typed }),
  );
  const time = field(
    { class: "time", "aria-label": "Time on the transport", placeholder: "on Go" },
    () => (cue().at_s === null ? "" : clock(Number(cue().at_s))),
    (typed) => (/^(on )?(go)?$/i.test(typed) ? send({ do: "cue_time", id }) : sendSeconds("cue_time", id, typed)),
  );
  const fade = field(
    { class: "fade", "aria-label": "Fade" },
    () => `${cue().fade_s} s`,
    (typed) => sendSeconds("cue_fade", id, typed || "0"),
  );
  const up = button("↑", () => move(number() - 1), { class: "up", "aria-label": "Move up" });
  const down = button("↓", () => move(number() + 1), { class: "down", "aria-label": "Move down" });
  const actions = el(
    "div",
    { class: "actions" },
    button("Recall", () => send({ do: "recall", id }), { class: "recall", title: "Go to this cue now" }),
    lockable(up, () => number() > 1),
    lockable(down, () => number() < store.cues.length),
    removeButton("×", () => send({ do: "delete_cue", id }), { "aria-label": "Delete", title: "Delete" }),
  );
  const summary = el("p");
  const node = el("li", { class: "cue" }, place, name, time, fade, actions, summary);
  let summarised = /** @type {Cue | undefined} */ (undefined);
  view(summary, () => {
    if (summarised === cue()) return;
    summarised = cue();
    const settings = cue().settings.map(settingText);
    setText(summary, abridged(settings, 6) || "Sets nothing");
    summary.title = settings.join("\n");
  });
  return view(node, () => {
    const present = presentCue()?.id === id;
    const next = store.cues[desk().cue]?.id === id;
    const arrived = (next && !node.matches(".next")) || (present && !node.matches(".present"));
    if (arrived) node.scrollIntoView({ block: "nearest" });
    node.classList.toggle("present", present);
    node.classList.toggle("next", next);
  });
}

/** @param {string} name */
const isTaken = (name) => store.cues.some((cue) => cue.name === name);

async function storeCue() {
  const name = el("input", { placeholder: `cue ${desk().cue + 1}`, autocomplete: "off" });
  // The server would store into the cue that has the name.
  name.oninput = () => name.setCustomValidity(isTaken(name.value.trim()) ? "A cue has this name already." : "");
  const takes = desk().changed.length ? `It sets ${abridged(desk().changed, 8)}.` : "Nothing has changed yet.";
  const content = [labelled("Name", name), el("p", { class: "note" }, takes)];
  if (await showDialog("Store a cue", "Store", content)) send({ do: "store_cue", name: name.value.trim() });
}

function toolbar() {
  const add = button("Store cue…", storeCue, { id: "store", title: "A new cue after the present one" });
  const update = button("Update", () => send({ do: "update_cue" }), {
    id: "update",
    title: "Put the changes into the present cue",
  });
  const changes = el("p", { id: "changes" });
  view(changes, () => {
    const { cue, changed } = desk();
    setText(update, cue ? `Update cue ${cue}` : "Update");
    setText(changes, changed.length ? `Changed: ${abridged(changed, 4)}` : "Nothing has changed.");
  });
  const canUpdate = () => desk().cue > 0 && desk().changed.length > 0;
  return el("header", {}, lockable(add), lockable(update, canUpdate), changes);
}

export function cuePanel() {
  const list = el("ol", { "aria-label": "Cues" });
  const headings = ["No.", "Cue", "Time", "Fade"].map((text) => el("h2", {}, text));
  const head = el("div", { class: "cue headings", "aria-hidden": "true" }, ...headings);
  const help = "A cue holds what has changed since the one before it. Move a source or choose a room, then store it.";
  const note = el("p", { class: "note" }, help);
  const update = keepChildren(list);
  view(list, () => {
    update(store.cues.map((cue) => [cue.id, () => row(cue)]));
    note.hidden = store.cues.length > 0;
    head.hidden = !note.hidden;
  });
  return [el("div", { id: "cues" }, toolbar(), note, head, list)];
}
