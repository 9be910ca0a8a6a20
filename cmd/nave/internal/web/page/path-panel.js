// The Path tab: fields for a node, transforms and curves.
import { send } from "./commands.js";
import { control } from "./controls.js";
import { button, el, group, labelled, numberInput, setText } from "./dom.js";
import { addNode, deleteNode, moveNode, setNodes } from "./path.js";
import { entry } from "./sliders.js";
import { ownPositionOf, param, pathOf, refresh, store, view } from "./store.js";

function nodeFields() {
  const nodes = () => pathOf(store.selected).nodes;
  const chosen = () => nodes()[store.node];
  /**
   * @param {string} label
   * @param {string} unit
   * @param {(n: PathNode) => number} read
   * @param {(x: number) => void} put
   */
  const field = (label, unit, read, put) => {
    const p = { ...param("source.core"), label, unit, min: -1e6, max: 1e6 };
    const input = entry(p, { get: () => (chosen() ? read(chosen()) : 0), set: put, reset: () => put(0) });
    return labelled(
      label,
      view(input, () => (input.disabled = !chosen())),
    );
  };
  /** @param {Partial<PathNode>} change */
  const alter = (change) => setNodes(nodes().with(store.node, { ...chosen(), ...change }));
  /** @param {number} by */
  const step = (by) => () => {
    const { length } = nodes();
    store.node = length ? (Math.max(store.node + by, -1) + length) % length : -1;
    refresh();
  };
  const count = el("output");
  const afterLast = () => (nodes().at(-1)?.position ?? ownPositionOf(store.selected)).map((x, i) => (i ? x : x + 1));
  return [
    el(
      "div",
      { class: "row wide" },
      button("‹", step(-1), { "aria-label": "Previous node" }),
      view(count, () =>
        setText(count, chosen() ? `Node ${store.node + 1} of ${nodes().length}` : `${nodes().length} nodes`),
      ),
      button("›", step(1), { "aria-label": "Next node" }),
      button("Add", () => addNode(afterLast())),
      button("Delete", deleteNode),
      button("Clear", () => setNodes([])),
    ),
    field(
      "Time",
      "",
      (n) => n.t,
      (t) => alter({ t }),
    ),
    ...["x", "y", "z"].map((axis, i) =>
      field(
        axis,
        "m",
        (n) => n.position[i],
        (x) => moveNode(store.node, chosen().position.with(i, x)),
      ),
    ),
    field(
      "Acceleration",
      "",
      (n) => n.acceleration,
      (acceleration) => alter({ acceleration }),
    ),
  ];
}

/**
 * @param {string} label
 * @param {string} kind
 * @param {string} name
 * @param {() => number[]} [numbers]
 */
const action = (label, kind, name, numbers = () => []) =>
  button(label, () => send({ do: kind, source: store.selected, name, numbers: numbers() }));

/** @param {number} id */
export function pathPanel(id) {
  const factor = numberInput("1.25");
  const angle = numberInput("30");
  const dx = numberInput("1");
  const dy = numberInput("0");
  const radius = numberInput("3");
  const secondRadius = numberInput("5");
  const seconds = numberInput("12");
  const turns = numberInput("1");
  /** @param {...HTMLInputElement} inputs */
  const from =
    (...inputs) =>
    () =>
      inputs.map((input) => Number(input.value));
  return [
    group("Path", control("source.path_loop", id), control("source.path_clip", id)),
    group("Nodes", ...nodeFields()),
    group(
      "Transform",
      el(
        "div",
        { class: "row wide" },
        labelled("Factor", factor),
        action("Scale", "transform", "scale", from(factor)),
        labelled("Degrees", angle),
        action("Rotate", "transform", "rotate", from(angle)),
        labelled("Right, m", dx),
        labelled("Front, m", dy),
        action("Shift", "transform", "shift", from(dx, dy)),
      ),
      action("Mirror ↔", "transform", "mirror"),
      action("Mirror ↕", "transform", "mirror", () => [0, 1]),
      action("Reverse", "transform", "reverse"),
      action("Smooth", "transform", "smooth"),
      action("Subdivide", "transform", "subdivide", () => [2]),
      action("Equal time", "transform", "equal_time"),
      action("Constant speed", "transform", "constant_speed"),
    ),
    group(
      "Replace with a curve",
      labelled("Radius, m", radius),
      labelled("Second radius", secondRadius),
      labelled("Seconds", seconds),
      labelled("Turns", turns),
      action("Circle", "generate", "circle", from(seconds, turns, radius)),
      action("Ellipse", "generate", "ellipse", from(seconds, turns, radius, secondRadius)),
      action("Spiral", "generate", "spiral", from(seconds, turns, radius, secondRadius)),
    ),
  ];
}
