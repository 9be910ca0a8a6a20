// A control for every kind of parameter.
import { lockable } from "./buttons.js";
import { set } from "./commands.js";
import { button, el, labelled } from "./dom.js";
import { field } from "./fields.js";
import { entry, knobOf, numberBinding } from "./sliders.js";
import { get, param, store, view } from "./store.js";

/**
 * @param {Param} p
 * @param {number} source
 * @param {string} label
 * @param {string} name
 */
function toggle(p, source, label, name) {
  const node = button(label, () => set(p.key, !get(p.key, source), source), {
    class: "toggle",
    title: p.help,
    "data-key": p.key,
    "aria-label": name,
  });
  return view(node, () => (node.ariaPressed = String(get(p.key, source) === true)));
}

/** @param {Param} p @param {number} source @param {string} label */
function choice(p, source, label) {
  const buttons = (p.choices ?? []).map((one) => {
    const node = button(one, () => set(p.key, one, source));
    return view(node, () => (node.ariaPressed = String(get(p.key, source) === one)));
  });
  const caption = el("span", {}, label);
  caption.ondblclick = () => set(p.key, p.default, source);
  return el(
    "div",
    { class: "field", title: p.help },
    caption,
    el("div", { class: "segments", role: "group", "aria-label": p.label, "data-key": p.key }, ...buttons),
  );
}

/** @param {Param} p @param {number} source */
export function textBox(p, source, name = p.label) {
  const read = () => String(get(p.key, source) ?? "");
  return lockedWith(
    p,
    field({ "aria-label": name, "data-key": p.key }, read, (typed) => set(p.key, typed, source)),
  );
}

/** @param {Param} p @param {HTMLInputElement} input */
const lockedWith = (p, input) => (store.rig.locked_keys.includes(p.key) ? lockable(input) : input);

/**
 * One control for each number of a list.
 * @param {Param} p
 * @param {number} source
 * @param {string[]} names
 */
function numbers(p, source, names) {
  const roomSize = () => store.room.high.map((x, i) => x - store.room.low[i]);
  /** @param {Value} value */
  const asList = (value) =>
    names.map((_, i) => Number(Array.isArray(value) ? (value[i] ?? 0) : (value ?? roomSize()[i])));
  const range = p.kind === "position" ? { ...p, min: -p.max } : p;
  return el(
    "div",
    { class: "row" },
    ...names.map((name, i) => {
      /** @param {number} x */
      const setOne = (x) => set(p.key, asList(get(p.key, source)).with(i, x), source);
      const binding = {
        get: () => asList(get(p.key, source))[i],
        set: setOne,
        reset: () => (p.optional ? set(p.key, null, source) : setOne(asList(p.default)[i])),
      };
      return p.kind === "position"
        ? labelled(name, entry(range, binding, name))
        : knobOf(range, binding, name, `${p.label}: ${name}`);
    }),
  );
}

/**
 * Which response feeds which wall.
 * @param {Param} p
 */
function matrix(p) {
  const walls = p.choices ?? [];
  const feeds = () => /** @type {string[]} */ (get(p.key));
  const rows = walls.map((wall, i) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, wall),
      ...walls.map((response) => {
        const cell = button("", () => set(p.key, feeds().with(i, response)), {
          "aria-label": `The ${response} response feeds the ${wall} wall`,
        });
        cell.ondblclick = () => set(p.key, feeds().with(i, wall));
        return el(
          "td",
          {},
          view(cell, () => (cell.ariaPressed = String(feeds()[i] === response))),
        );
      }),
    ),
  );
  return el(
    "table",
    { class: "matrix", title: p.help },
    el("tr", {}, el("th", {}, "wall ╲ response"), ...walls.map((wall) => el("th", { scope: "col" }, wall))),
    ...rows,
  );
}

/**
 * Returns the control that suits a parameter.
 * @param {string} key
 * @returns {HTMLElement}
 */
export function control(key, source = 0, label = param(key).label, name = param(key).label) {
  const p = param(key);
  switch (p.kind) {
    case "number":
      return knobOf(p, numberBinding(p, source), label, name);
    case "integer":
      return labelled(label, lockedWith(p, entry(p, numberBinding(p, source), name)));
    case "switch":
      return toggle(p, source, label, name);
    case "choice":
      return choice(p, source, label);
    case "position":
      return numbers(p, source, ["x (right)", "y (front)", "z (up)"]);
    case "size":
      return numbers(p, source, ["Width", "Depth", "Height"]);
    case "surfaces":
      return numbers(p, source, ["Left", "Right", "Front", "Back", "Ceiling", "Floor"]);
    case "walls":
      return matrix(p);
    default:
      return labelled(label, textBox(p, source, name));
  }
}

/**
 * Controls for keys with a prefix. After a colon comes a shorter label.
 * @param {string} prefix
 * @param {string} keys
 */
export const controls = (prefix, keys, source = 0) =>
  keys.split(", ").map((item) => {
    const [key, label] = item.split(":");
    return control(`${prefix}.${key}`, source, label);
  });
