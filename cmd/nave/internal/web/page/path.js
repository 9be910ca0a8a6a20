// Edits to the selected source's path. Its points are the source's own, before its group moves them.
import { send } from "./commands.js";
import { camera, pointOnSegment } from "./geometry.js";
import { ownPositionOf, pathOf, store } from "./store.js";

const straight = [
  [0, 0, 0],
  [0, 0, 0],
];

/** @param {PathNode[]} nodes */
export function setNodes(nodes) {
  send({ do: "path", source: store.selected, path: { ...pathOf(store.selected), nodes } });
}

/**
 * @param {number} source
 * @param {Path} path
 * @param {number} dx
 * @param {number} dy
 */
export function shiftPath(source, path, dx, dy) {
  const nodes = path.nodes.map((n) => ({ ...n, position: [n.position[0] + dx, n.position[1] + dy, n.position[2]] }));
  send({ do: "path", source, path: { ...path, nodes } });
}

/**
 * The two ends of a closed path move together.
 * @param {number} index
 * @param {number[]} to x, y and perhaps z
 */
export function moveNode(index, to) {
  const { nodes } = pathOf(store.selected);
  const last = nodes.length - 1;
  if (index > last) return;
  const closed = last > 1 && nodes[0].position.every((x, i) => Math.abs(x - nodes[last].position[i]) < 1e-6);
  const isEnd = index === 0 || index === last;
  const moved = closed && isEnd ? [0, last] : [index];
  setNodes(nodes.map((n, i) => (moved.includes(i) ? { ...n, position: n.position.map((x, k) => to[k] ?? x) } : n)));
}

/**
 * Returns the nodes that take the place of a, when its segment is cut at a share u.
 * Each half takes its part of the cubic, so the curve keeps its shape.
 * @param {PathNode} a
 * @param {PathNode} b
 * @param {number} u
 */
function splitSegment(a, b, u) {
  /** @param {number} v */
  const bendAt = (v) => a.bend[0].map((start, axis) => start + v * (a.bend[1][axis] - start));
  /** @param {number} from @param {number} to */
  const bendOfPart = (from, to) =>
    [2 * from + to - 1, from + 2 * to - 1].map((v) => bendAt(v).map((x) => (to - from) ** 2 * x));
  return [
    { ...a, bend: bendOfPart(0, u) },
    { ...a, t: a.t + u * (b.t - a.t), position: pointOnSegment(a, b, u), bend: bendOfPart(u, 1) },
  ];
}

/**
 * Adds a node on the segment under a place, or else after the last.
 * @param {number[]} place
 */
export function addNode([x, y]) {
  if (!store.selected) return;
  const path = pathOf(store.selected);
  const nodes = path.nodes.length
    ? path.nodes
    : [{ t: 0, position: ownPositionOf(store.selected), acceleration: 0, bend: straight }];
  for (let i = 1; i < nodes.length; i++) {
    const a = nodes[i - 1];
    const b = nodes[i];
    for (let u = 0.02; u < 0.99; u += 0.02) {
      const position = pointOnSegment(a, b, u);
      if (Math.hypot(position[0] - x, position[1] - y) * camera.zoom > 9) continue;
      store.node = i;
      return setNodes(nodes.toSpliced(i - 1, 1, ...splitSegment(a, b, u)));
    }
  }
  const last = nodes[nodes.length - 1];
  const walkSeconds = Math.max(1, Math.round(Math.hypot(x - last.position[0], y - last.position[1]) / 1.5));
  const added = { t: last.t + walkSeconds, position: [x, y, last.position[2]], acceleration: 0, bend: straight };
  const timeScale = nodes.length / (nodes.length + 1);
  store.node = nodes.length;
  setNodes(path.share ? [...nodes.map((n) => ({ ...n, t: n.t * timeScale })), { ...added, t: 1 }] : [...nodes, added]);
}

export function deleteNode() {
  const { nodes } = pathOf(store.selected);
  if (!nodes[store.node]) return;
  setNodes(nodes.toSpliced(store.node, 1));
  store.node = Math.min(store.node, nodes.length - 2);
}
