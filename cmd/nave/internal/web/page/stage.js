// The plan's pointers and keys: dragging sources, groups, walls and nodes, panning and zooming.
import { set } from "./commands.js";
import { byId, el, setText } from "./dom.js";
import { fitCamera, framingButtons, moveCamera } from "./framing.js";
import { toMetres, toScreen, toScreenClamped, wallHandles } from "./geometry.js";
import { groupAt } from "./groups.js";
import { addNode, deleteNode, moveNode, shiftPath } from "./path.js";
import { drawPlan } from "./plan.js";
import { wrap } from "./scale.js";
import { get, groupOf, membersOf, meterView, nameOf, offsetOf, ownPositionOf, pathOf, place } from "./store.js";
import { positionOf, refresh, select, selectGroup, store, unplace } from "./store.js";

const canvas = /** @type {HTMLCanvasElement} */ (byId("plan"));
const reachPx = 22;

/** @param {number[]} a @param {number[]} b */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
/** @param {number} x */
const centimetres = (x) => Math.round(x * 100) / 100;

/** @param {Point} p */
const azimuth = ([x, y]) => (Math.atan2(-x, y) * 180) / Math.PI;

/** @param {number} deg an azimuth */
function directionText(deg) {
  if (deg === 0) return "in front";
  if (Math.abs(deg) === 180) return "behind";
  return `${Math.abs(deg)}° ${deg < 0 ? "right" : "left"}`;
}

/**
 * The index of the nearest spot within reach, or −1.
 * @param {number[][]} spots
 * @param {number[]} pixel
 */
function nearest(spots, pixel) {
  const distances = spots.map((spot) => distance(spot, pixel));
  const least = Math.min(reachPx, ...distances);
  return distances.lastIndexOf(least);
}

/** @param {number[]} pixel */
function hitTest(pixel) {
  const nodes = store.tab === "Path" ? pathOf(store.selected).nodes : [];
  const nodeSpots = nodes.map((node) => toScreen(place(store.selected, node.position)));
  const sourceSpots = store.sources.map(({ id }) => toScreenClamped(positionOf(id)));
  const node = nearest(nodeSpots, pixel);
  const group = groupAt(pixel);
  const source = store.sources[nearest(sourceSpots, pixel)]?.id ?? 0;
  const wall = nearest(wallHandles().map(toScreenClamped), pixel);
  return { node, group, source, wall, empty: node < 0 && !group && !source && wall < 0 };
}

/**
 * The point of the selected source's path that is heard under a pixel.
 * @param {number[]} pixel
 */
const pathPointAt = (pixel) => unplace(store.selected, toMetres(pixel)).map(centimetres);

/** @typedef {(dx: number, dy: number) => void} Mover moves something by an offset from where it was heard */

/**
 * Moves a source, or its whole path.
 * @param {number} id
 * @returns {Mover}
 */
function sourceMover(id) {
  const path = pathOf(id);
  const [x, y, z] = ownPositionOf(id);
  const origin = unplace(id, [0, 0]);
  return (...heard) => {
    const [dx, dy] = unplace(id, heard).map((end, i) => end - origin[i]);
    if (path.nodes.length) shiftPath(id, path, dx, dy);
    else set("source.position", [centimetres(x + dx), centimetres(y + dy), z], id);
  };
}

/** @param {number} id @returns {Mover} */
function groupMover(id) {
  const [x, y, z] = offsetOf(id);
  return (dx, dy) => set("group.offset", [centimetres(x + dx), centimetres(y + dy), z], id);
}

/**
 * Takes hold of what is under a pixel.
 * @param {number[]} pixel
 * @param {boolean} whole a source takes its group along
 * @returns {(to: number[]) => void}
 */
function startDrag(pixel, whole) {
  const { node, group, source, wall } = hitTest(pixel);
  const from = toMetres(pixel);
  if (node >= 0) {
    store.node = node;
    refresh();
    return (to) => moveNode(node, pathPointAt(to));
  }
  const held = group || (whole ? groupOf(source) : 0);
  if (held) {
    selectGroup(held);
    const move = groupMover(held);
    return (to) => move(toMetres(to)[0] - from[0], toMetres(to)[1] - from[1]);
  }
  if (source) {
    select(source);
    const move = sourceMover(source);
    // One that is marked at the edge jumps to the pointer.
    const origin = distance(toScreen(positionOf(source)), pixel) > reachPx ? positionOf(source) : from;
    return (to) => move(toMetres(to)[0] - origin[0], toMetres(to)[1] - origin[1]);
  }
  if (wall >= 0) {
    const offset = Number(get("room.rotation")) - azimuth(from);
    return (to) => set("room.rotation", Math.round(2 * wrap(offset + azimuth(toMetres(to)))) / 2);
  }
  return (to) => moveCamera(from, to);
}

/**
 * A mouse button or a finger that is down.
 * @typedef {object} Pointer
 * @property {number[]} start
 * @property {number[]} at
 * @property {(to: number[]) => void} drag
 * @property {boolean} moved
 * @property {boolean} empty it went down on nothing that can be dragged
 */

/** @type {Map<number, Pointer>} */
const pointers = new Map();

function followPointers() {
  canvas.onpointerdown = (event) => {
    const at = [event.offsetX, event.offsetY];
    const { empty } = hitTest(at);
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { start: at, at, drag: startDrag(at, event.shiftKey), moved: false, empty });
  };
  canvas.onpointermove = (event) => {
    const at = [event.offsetX, event.offsetY];
    const pointer = pointers.get(event.pointerId);
    if (!pointer) {
      if (!hitTest(at).empty) canvas.style.cursor = "grab";
      else canvas.style.cursor = store.tab === "Path" ? "crosshair" : "";
      return;
    }
    pointer.moved ||= distance(at, pointer.start) > 3;
    const other = [...pointers.values()].find((one) => one !== pointer && one.empty);
    if (other && pointer.empty) {
      other.moved = true;
      moveCamera(toMetres(other.at), other.at, (distance(at, other.at) + 1) / (distance(pointer.at, other.at) + 1));
      for (const one of [pointer, other]) one.drag = () => {};
    } else if (pointer.moved) pointer.drag(at);
    pointer.at = at;
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    const pointer = pointers.get(event.pointerId);
    const clickedEmpty = event.type === "pointerup" && pointer?.empty && !pointer.moved;
    if (clickedEmpty && store.tab === "Path") addNode(pathPointAt(pointer.at));
    pointers.delete(event.pointerId);
  };
  canvas.ondblclick = (event) => {
    if (hitTest([event.offsetX, event.offsetY]).wall >= 0) set("room.rotation", 0);
  };
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      moveCamera(
        toMetres([event.offsetX, event.offsetY]),
        [event.offsetX, event.offsetY],
        Math.exp(-event.deltaY / 500),
      );
    },
    { passive: false },
  );
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const direction = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
  const step = direction?.map((x) => x * (event.shiftKey ? 0.01 : 0.1));
  const node = store.tab === "Path" ? pathOf(store.selected).nodes[store.node] : undefined;
  if (step && store.selectedGroup) groupMover(store.selectedGroup)(step[0], step[1]);
  else if (step && store.selected) {
    if (node)
      moveNode(
        store.node,
        step.map((x, i) => centimetres(x + node.position[i])),
      );
    else sourceMover(store.selected)(step[0], step[1]);
  } else if (node && (event.key === "Delete" || event.key === "Backspace")) deleteNode();
  else return;
  event.preventDefault();
}

function readoutText() {
  const group = store.selectedGroup;
  if (group) return `${get("group.name", group)}\ngroup of ${membersOf(group).length}`;
  if (!store.selected) return "";
  const [x, y] = positionOf(store.selected);
  return `${nameOf(store.selected)}\n${Math.hypot(x, y).toFixed(2)} m, ${directionText(Math.round(azimuth([x, y])))}`;
}

function hintText() {
  if (store.tab === "Path") return "Click to add a node.\nDrag one to move it.";
  if (store.groups.length) return "Drag a source, a group's\nlabel, or a wall.";
  return "Drag a source to move it,\nor a wall to turn the room.";
}

export function buildStage() {
  followPointers();
  canvas.onkeydown = onKey;
  const readout = el("p", { class: "readout" });
  const hint = el("p", { class: "hint" });
  canvas.after(framingButtons(), readout, hint);
  meterView(canvas, () => {
    if (!canvas.clientWidth) return; // another part of the desk has the screen
    fitCamera(canvas, pointers.size > 0);
    drawPlan(canvas);
    setText(readout, readoutText());
    setText(hint, hintText());
  });
}
