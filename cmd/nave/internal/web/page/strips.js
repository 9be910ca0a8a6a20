// The strips of sources and groups, tall or compact.
import { colourOf } from "./canvas.js";
import { control, textBox } from "./controls.js";
import { button, el, setText } from "./dom.js";
import { guarded } from "./fields.js";
import { pieceControls } from "./pieces.js";
import { meterShare } from "./scale.js";
import { fader, faderScale, meterScale } from "./sliders.js";
import { get, isSilenced, membersOf, meterView, nameOf, numberOf, openTab } from "./store.js";
import { param, select, selectGroup, store, view } from "./store.js";

/** @param {number} id */
const peakDB = (id) => store.sourceMeters.get(id)?.peak_db ?? -120;

/** @param {() => number} levelDB @param {boolean} level whether it lies on its side */
function meter(levelDB, level) {
  const cover = el("i");
  let drawn = -1;
  return meterView(el("div", { class: "meter", "aria-hidden": "true" }, cover), () => {
    const percent = Math.round(100 * meterShare(levelDB()));
    if (percent === drawn) return;
    drawn = percent;
    cover.style.transform = `scale${level ? "X" : "Y"}(${1 - drawn / 100})`;
  });
}

/**
 * What the strip of a source and that of a group differ in.
 * @typedef {object} Channel
 * @property {"source" | "group"} table
 * @property {string} tab the one that has its settings
 * @property {string} label for screen readers
 * @property {() => string} number
 * @property {() => string} name
 * @property {() => string} feed
 * @property {() => number} levelDB
 * @property {() => boolean} silenced
 * @property {() => boolean} selected
 * @property {() => void} select
 * @property {() => HTMLElement} knob
 * @property {HTMLElement[]} keys
 */

/**
 * A tall strip has a box for its name, and a compact one a button that opens its settings.
 * @param {number} id
 * @param {Channel} channel
 * @param {boolean} compact
 */
function titleOf(id, channel, compact) {
  if (!compact) return guarded(textBox(param(`${channel.table}.name`), id, `${channel.label} name`));
  const node = button("", () => openTab(channel.tab), { class: "bare name" });
  return view(node, () => {
    setText(node, channel.name());
    node.title = `${channel.name()}: ${channel.feed()}`;
  });
}

/** @param {number} id @param {Channel} channel @param {boolean} compact */
function strip(id, channel, compact) {
  const [gain, typed] = fader(`${channel.table}.gain`, id, `${channel.label} level`, compact);
  const number = el("b");
  const { keys, time } = pieceControls(id, channel.label, compact);
  const levels = [gain, meter(channel.levelDB, compact)];
  const node = el(
    "div",
    { class: `strip of-${channel.table}`, role: "group", "data-id": String(id) },
    el("header", {}, number, titleOf(id, channel, compact)),
    keys,
    el("div", { class: "throw" }, ...(compact ? levels : [faderScale(), ...levels, meterScale()])),
    typed,
    el("footer", {}, ...channel.keys),
  );
  (compact ? node.children[0] : keys).append(time);
  if (!compact) {
    const feed = button("", () => openTab(channel.tab), { class: "bare feed", title: "Show its settings" });
    node.append(feed, channel.knob());
    view(feed, () => setText(feed, channel.feed()));
  }
  node.onpointerdown = channel.select;
  node.addEventListener("focusin", channel.select);
  return view(node, () => {
    const selected = channel.selected();
    setText(number, channel.number());
    node.ariaLabel = channel.name();
    node.style.setProperty("--accent", colourOf(id));
    const wasSelected = node.classList.contains("selected");
    // One that is being touched must stay under the finger.
    if (selected && !wasSelected && !node.matches(":hover, :active")) {
      node.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
    node.classList.toggle("selected", selected);
    node.classList.toggle("silenced", channel.silenced());
  });
}

/** @param {number} id */
function feedOf(id) {
  const file = String(get("source.file", id)).split(/[\\/]/).at(-1);
  const channel = get("source.channel", id);
  const input = get("source.input", id);
  if (file) return channel ? `${channel} of ${file}` : file;
  return input ? String(get("source.connect", id) || `input ${input}`) : "no input";
}

/** @param {number} id @param {boolean} compact */
export function sourceStrip(id, compact) {
  const label = `Source ${numberOf(id)}`;
  /** @type {Channel} */
  const channel = {
    table: "source",
    tab: "Source",
    label,
    number: () => String(numberOf(id)),
    name: () => nameOf(id),
    feed: () => (get("source.safe", id) ? "safe · " : "") + feedOf(id),
    levelDB: () => peakDB(id),
    silenced: () => isSilenced(id),
    selected: () => id === store.selected && !store.selectedGroup,
    select: () => select(id),
    knob: () => control("source.send", id, "Send", `${label} send`),
    keys: [control("source.mute", id, "M", `${label} mute`), control("source.solo", id, "S", `${label} solo`)],
  };
  return strip(id, channel, compact);
}

/** @param {number} id @param {boolean} compact */
export function groupStrip(id, compact) {
  const name = () => String(get("group.name", id));
  const label = `Group ${name()}`;
  /** @type {Channel} */
  const channel = {
    table: "group",
    tab: "Group",
    label,
    number: () => `G${store.groups.findIndex((group) => group.id === id) + 1}`,
    name,
    feed: () => `group of ${membersOf(id).length}`,
    levelDB: () => Math.max(-120, ...membersOf(id).map(peakDB)),
    silenced: () => get("group.mute", id) === true,
    selected: () => id === store.selectedGroup,
    select: () => selectGroup(id),
    knob: () => control("group.rotation", id, "Rotation", `${label} rotation`),
    keys: [control("group.mute", id, "M", `${label} mute`)],
  };
  return strip(id, channel, compact);
}
