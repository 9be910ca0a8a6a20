// The Source and Group tabs.
import { lockable, removeButton } from "./buttons.js";
import { send, sendAndWait, set } from "./commands.js";
import { control, controls } from "./controls.js";
import { button, el, group, keepChildren, labelled, more, setText } from "./dom.js";
import { menu } from "./fields.js";
import { confirmRise } from "./levels.js";
import { clock } from "./scale.js";
import { desk, get, groupOf, meterView, nameOf, numberOf } from "./store.js";
import { openTab, selectGroup, store, view } from "./store.js";

/**
 * A list for a parameter of a source.
 * @param {string} key
 * @param {number} id
 * @param {() => string[][]} options
 * @param {(value: string) => void} choose
 */
const sourceMenu = (key, id, options, choose) =>
  menu({ "data-key": key }, options, { get: () => String(get(key, id) ?? ""), set: choose });

/** @param {number} id */
function portMenu(id) {
  const options = () => {
    const patched = String(get("source.connect", id) ?? "");
    const absent = patched && !store.ports.includes(patched) ? [[patched, `${patched} (absent)`]] : [];
    const none = ["", store.ports.length ? "not patched" : "no ports to choose"];
    return [none, ...absent, ...store.ports.map((port) => [port, port])];
  };
  return lockable(sourceMenu("source.connect", id, options, (name) => send({ do: "patch", source: id, name })));
}

/** @param {number} group its ID, or 0 for none */
const gainOf = (group) => (group ? Number(get("group.gain", group)) : 0);

/**
 * Puts a source into a group, or with 0 into none. That may make it much louder.
 * @param {number} id
 * @param {number} group
 */
async function join(id, group) {
  const name = group ? String(get("group.name", group)) : "";
  const change = group ? `joins ${name}` : "leaves its group";
  if (await confirmRise(nameOf(id), gainOf(group) - gainOf(groupOf(id)), change)) set("source.group", name, id);
}

/** @param {number} id */
function groupMenu(id) {
  const names = () => store.groups.map((one) => String(get("group.name", one.id)));
  const options = () => [["", "none"], ...names().map((name) => [name, name])];
  return sourceMenu("source.group", id, options, (name) => join(id, store.groups[names().indexOf(name)]?.id ?? 0));
}

/**
 * A source has a pause and a place of its own only when it has left the transport.
 * @param {number} id
 */
function ownClock(id) {
  const seek = el("input", { type: "range", min: "0", step: "0.01", "aria-label": "Place in the file" });
  const paused = control("source.paused", id);
  const time = el("output");
  seek.oninput = () => send({ do: "seek", source: id, value: seek.valueAsNumber });
  meterView(seek, () => {
    const { seconds = 0, length_s: length = 0 } = store.sourceMeters.get(id) ?? {};
    const independent = get("source.independent", id) === true;
    paused.hidden = !independent && (desk().stopped || !get("source.paused", id));
    seek.hidden = !independent;
    seek.max = String(length);
    seek.disabled = length === 0 || desk().locked;
    if (!seek.matches(":active")) seek.value = String(seconds);
    setText(time, `${clock(seconds)} of ${clock(length)}${independent ? "" : ", on the transport"}`);
  });
  const switches = controls("source", "loop, wait, independent:Own clock", id);
  return el("div", { class: "row wide" }, ...switches, paused, seek, time);
}

/** @param {number} id */
export function sourcePanel(id) {
  const file = control("source.file", id);
  file.querySelector("input")?.setAttribute("list", "files");
  const number = el("output", { class: "number", title: "Its number in OSC and ADM" });
  view(number, () => setText(number, String(numberOf(id))));
  const remove = removeButton("Remove this source", () => send({ do: "remove", source: id }), { id: "remove" });
  return [
    group("Source", labelled("Number", number), control("source.name", id), labelled("Group", groupMenu(id)), remove),
    group("Signal", file, ...controls("source", "channel, input", id), labelled("Port", portMenu(id)), ownClock(id)),
    group("Level", ...controls("source", "gain:Level, send:Send, mute, solo, safe", id)),
    group("Place", ...controls("source", "position, type, motion, direct", id)),
    more(
      "Research settings",
      group("Distance", ...controls("source", "core, exponent:Exponent, air", id)),
      group("Directivity", ...controls("source", "back:Back, facing", id)),
    ),
  ];
}

/**
 * Every source, lit if it is in a group. A click takes it in or out.
 * @param {number} id
 */
function members(id) {
  const list = el("div", { class: "row members" });
  /** @param {number} source */
  const chip = (source) => {
    const node = button("", () => join(source, groupOf(source) === id ? 0 : id), { class: "toggle" });
    return view(node, () => {
      setText(node, `${numberOf(source)} ${nameOf(source)}`);
      node.ariaPressed = String(groupOf(source) === id);
    });
  };
  const update = keepChildren(list);
  return view(list, () => update(store.sources.map((source) => [source.id, () => chip(source.id)])));
}

/** @param {Record<string, string>} [attributes] */
export function addGroupButton(attributes) {
  const add = async () => {
    const receipt = await sendAndWait({ do: "add_group" });
    if (!receipt?.group) return;
    selectGroup(receipt.group);
    openTab("Group");
  };
  return lockable(button("+ Group", add, attributes));
}

/** @param {number} id */
export function groupPanel(id) {
  const remove = removeButton("Remove this group", () => send({ do: "remove_group", id }), {
    id: "ungroup",
    title: "Its sources stay where and as loud as they are",
  });
  return [
    group("Group", control("group.name", id), control("group.mute", id), remove),
    group("On top of its sources", ...controls("group", "gain, rotation", id)),
    group("Offset", control("group.offset", id)),
    group("Sources", members(id)),
  ];
}
