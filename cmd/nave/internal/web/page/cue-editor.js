// Editing a cue without firing it: when it fires, how it fades, and each thing that it does.
import { lockable, removeButton } from "./buttons.js";
import { send } from "./commands.js";
import { cueFields, cueOf, placeOfCue } from "./cue-fields.js";
import { button, el, keepChildren, labelled, setText } from "./dom.js";
import { field, menu } from "./fields.js";
import { loadLibrary } from "./library.js";
import { showError } from "./messages.js";
import { entry } from "./sliders.js";
import { desk, get, nameOf, param, refresh, sourceOf, store, view } from "./store.js";

/** @param {number} id */
function whenMenu(id) {
  const options = () => [
    ["go", "on Go"],
    ["end", "when the cue before has played out"],
    ["after", "some time after the cue before"],
    ["at", "at a time on the transport"],
  ];
  /** @type {Record<string, () => Command>} */
  const commands = {
    go: () => ({ do: "cue_time", id }),
    end: () => ({ do: "cue_after", id }),
    after: () => ({ do: "cue_after", id, value: 5 }),
    at: () => ({ do: "cue_time", id, value: Math.floor(desk().seconds) }), // which has passed, and so fires nothing
  };
  const chosen = () => {
    const cue = cueOf(id);
    if (cue.after_end) return "end";
    if (cue.after_s !== null) return "after";
    return cue.at_s === null ? "go" : "at";
  };
  return menu({ class: "when" }, options, { get: chosen, set: (when) => send(commands[when]()) });
}

/** @param {number} id */
function curveMenu(id) {
  const options = () => [
    ["s", "S-curve"],
    ["db", "even in dB"],
  ];
  return menu({ class: "curve" }, options, {
    get: () => cueOf(id).curve,
    set: (name) => send({ do: "cue_curve", id, name }),
  });
}

/**
 * @param {Pick<Binding<string>, "get" | "set">} binding
 * @param {string} name
 */
function roomMenu(binding, name) {
  /** @type {string[][]} */
  let rooms = [];
  loadLibrary().then((library) => {
    rooms = library.rooms.flatMap(({ use, title, download }) => (download ? [] : [[use, title]]));
    refresh();
  }, showError);
  const own = () => (rooms.some(([use]) => use === binding.get()) ? [] : [[binding.get(), binding.get()]]);
  return menu({ "aria-label": name }, () => [...own(), ...rooms], binding);
}

/**
 * The controls for the value that a cue gives a parameter.
 * @param {number} id
 * @param {CueSetting} setting
 * @returns {Node[]}
 */
function valueControls(id, { key, target }) {
  const p = param(key);
  const name = `${p.label} in the cue`;
  const value = () => cueOf(id).settings.find((one) => one.key === key && one.target === target)?.value ?? null;
  /** @param {Value} value */
  const put = (value) => void send({ do: "cue_set", id, key, source: target, value });
  const text = { get: () => String(value()), set: put };
  const reset = () => put(p.default);
  const first = value();
  if (key === "room.use") return [roomMenu(text, name)];
  if (p.kind === "choice") return [menu({ "aria-label": name }, () => (p.choices ?? []).map((x) => [x, x]), text)];
  if (p.kind === "switch") {
    const options = () => [
      ["true", "on"],
      ["false", "off"],
    ];
    return [menu({ "aria-label": name }, options, { ...text, set: (on) => put(on === "true") })];
  }
  if (p.kind === "number" || p.kind === "integer") {
    return [entry(p, { get: () => Number(value()), set: put, reset, automatic: () => value() === null }, name)];
  }
  if (p.kind === "text" || p.kind === "file") return [field({ "aria-label": name, list: "files" }, text.get, put)];
  if (p.kind === "walls" || !Array.isArray(first)) return [];
  const range = p.kind === "position" ? { ...p, min: -p.max } : p;
  const list = () => [value()].flat().map(Number);
  return first.map((_, i) => entry(range, { get: () => list()[i], set: (x) => put(list().with(i, x)), reset }, name));
}

/**
 * A line for each start, stop and setting.
 * @param {number} id
 */
function actionList(id) {
  const list = el("ul");
  const update = keepChildren(list);
  const actions = () => {
    const { start, stop, settings } = cueOf(id);
    return [...[...start, ...stop].map((target) => ({ key: "", target, name: "", value: null })), ...settings];
  };
  /** @param {CueSetting} action */
  const line = (action) => {
    const { key, target } = action;
    const words = el("span");
    const remove = removeButton("×", () => send({ do: "cue_unset", id, key, source: target }));
    view(words, () => {
      const index = actions().findIndex((one) => one.key === key && one.target === target);
      setText(words, cueOf(id).words[index]);
      remove.title = remove.ariaLabel = `Take “${words.textContent}” out of the cue`;
    });
    return el("li", {}, words, ...(key ? valueControls(id, action) : []), remove);
  };
  return view(list, () => update(actions().map((action) => [`${action.target} ${action.key}`, () => line(action)])));
}

/**
 * Adds a start, a stop, or a setting at its present value.
 * @param {number} id
 */
function addMenu(id) {
  /** @param {number} target */
  const optionsFor = (target) => {
    const name = sourceOf(target) ? nameOf(target) : String(get("group.name", target));
    const keys = sourceOf(target) ? ["gain", "mute", "send", "position"] : ["gain", "mute", "offset", "rotation"];
    const settings = keys.map((key) => `${sourceOf(target) ? "source" : "group"}.${key}`);
    return [
      ...["start", "stop"].map((act) => [`${target} ${act}`, `${name}: ${act}`]),
      ...settings.map((key) => [`${target} ${key}`, `${name}: ${param(key).label.toLowerCase()}`]),
    ];
  };
  const ofScene = ["room.use", "room.gain", "room.decay", "room.rotation", "output.gain"];
  const options = () => [
    ["", "Add…"],
    ...[...store.groups, ...store.sources].flatMap((one) => optionsFor(one.id)),
    ...ofScene.map((key) => [`0 ${key}`, param(key).label]),
  ];
  /** @param {string} choice */
  const add = (choice) => {
    const [target, key] = choice.split(" ");
    const source = Number(target);
    if (key === "start" || key === "stop") send({ do: `cue_${key}`, id, source });
    else if (key && !cueOf(id).settings.some((one) => one.key === key && one.target === source)) {
      send({ do: "cue_set", id, key, source, value: get(key, source) });
    }
  };
  return menu({ class: "add", "aria-label": "Add to the cue" }, options, { get: () => "", set: add });
}

/** @param {number} id */
export function cueEditor(id) {
  const { number, name, time, fade } = cueFields(id);
  for (const box of [number, name, time, fade]) box.onfocus = () => box.select();
  const timeField = labelled("Time", time);
  view(timeField, () => (timeField.hidden = cueOf(id).at_s === null && cueOf(id).after_s === null));
  /** @param {number} step @param {string} label @param {string} kind */
  const move = (step, label, kind) =>
    lockable(
      button(label, () => send({ do: "move_cue", id, value: placeOfCue(id) + step }), { class: kind }),
      () => Boolean(store.cues[placeOfCue(id) + step - 1]),
    );
  const remove = removeButton("Delete cue", () => send({ do: "delete_cue", id }), { class: "danger delete" });
  const heading = [labelled("Number", number), labelled("Name", name), labelled("Fires", whenMenu(id)), timeField];
  return el(
    "div",
    { class: "editor" },
    el("div", { class: "row" }, ...heading, labelled("Fade", fade), labelled("Curve", curveMenu(id))),
    actionList(id),
    el("div", { class: "row" }, addMenu(id), move(-1, "Move up", "up"), move(1, "Move down", "down"), remove),
  );
}
