// The plan's geometry: metres and pixels, path segments and image sources.
import { clamp } from "./dom.js";
import { store, turn } from "./store.js";

/** The part of the plan that is shown: its middle in metres, and pixels to the metre. */
export const camera = { x: 0, y: 0, zoom: 30, width: 1, height: 1 };
/** @param {Point} p */
export const toScreen = ([x, y]) => [
  camera.width / 2 + (x - camera.x) * camera.zoom,
  camera.height / 2 - (y - camera.y) * camera.zoom,
];
/** @param {number[]} pixel */
export const toMetres = ([u, v]) => [
  camera.x + (u - camera.width / 2) / camera.zoom,
  camera.y - (v - camera.height / 2) / camera.zoom,
];
/**
 * What is out of sight is marked at the edge.
 * @param {Point} p
 */
export function toScreenClamped(p) {
  const [u, v] = toScreen(p);
  return [clamp(u, 18, camera.width - 18), clamp(v, 18, camera.height - 26)];
}

/** Among many sources the plan has no room for their names. */
export const isCrowded = () => store.sources.length > 16;

/**
 * The point a share u of the way along the segment from a to b.
 * @param {PathNode} a
 * @param {PathNode} b
 * @param {number} u
 */
export const pointOnSegment = (a, b, u) =>
  a.position.map((x, i) => x + (b.position[i] - x) * u + u * (1 - u) * ((1 - u) * a.bend[0][i] + u * a.bend[1][i]));

/**
 * Turns a point of the room as the room is turned.
 * @param {Point} point
 */
export const withRoom = (point) => turn(point, store.meters.rotation_deg);

export function roomCorners(rotationDeg = store.meters.rotation_deg) {
  const { low, high } = store.room;
  return [[low[0], high[1]], high, [high[0], low[1]], low].map((corner) => turn(corner, rotationDeg));
}

/** The middle of the left, right, front and back walls, as the listener sees them. */
export function wallHandles() {
  const { low, high } = store.room;
  const middles = [
    [low[0], 0],
    [high[0], 0],
    [0, high[1]],
    [0, low[1]],
  ];
  return middles.map(withRoom);
}

/**
 * A source's first images in the left, right, front and back walls, before the room is turned.
 * @param {Point} place
 */
export function imagesOf(place) {
  const { low, high } = store.room;
  const x = clamp(place[0], low[0], high[0]);
  const y = clamp(place[1], low[1], high[1]);
  return [
    [2 * low[0] - x, y],
    [2 * high[0] - x, y],
    [x, 2 * high[1] - y],
    [x, 2 * low[1] - y],
  ];
}
