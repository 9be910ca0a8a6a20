// Groups on the plan: an outline round their sources, and a label to drag them by.
import { caption, colourOf, palette, typeface } from "./canvas.js";
import { clamp } from "./dom.js";
import { camera, isCrowded, toScreenClamped } from "./geometry.js";
import { get, membersOf, positionOf, store } from "./store.js";

const marginPx = 15;
const labelHeightPx = 18;

/**
 * The convex hull of some pixels, by Andrew's monotone chain.
 * @param {number[][]} points
 */
function hull(points) {
  /** @param {number[][]} ordered */
  const half = (ordered) => {
    /** @type {number[][]} */
    const chain = [];
    for (const c of ordered) {
      while (chain.length > 1) {
        const [a, b] = chain.slice(-2);
        if ((b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])) break;
        chain.pop();
      }
      chain.push(c);
    }
    return chain;
  };
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...half(sorted), ...half(sorted.toReversed())];
}

/** The groups that have sources, as they stand on the screen. */
export function groupShapes() {
  return store.groups.flatMap(({ id }) => {
    const points = membersOf(id).map((source) => toScreenClamped(positionOf(source)));
    if (!points.length) return [];
    const name = String(get("group.name", id)).slice(0, 18);
    const widthPx = 16 + 7 * name.length;
    const [u, v] = points.reduce((highest, point) => (point[1] < highest[1] - 1 ? point : highest));
    const us = points.flatMap((point) => (point[1] < v + marginPx ? [point[0]] : []));
    const abovePx = isCrowded() ? 22 : 44;
    const label = [
      clamp((Math.min(u, ...us) + Math.max(u, ...us)) / 2, widthPx / 2, camera.width - widthPx / 2),
      v - abovePx < labelHeightPx ? v + 26 : v - abovePx,
    ];
    return [{ id, name, points, label, widthPx }];
  });
}

/**
 * The group whose label is under a pixel, or 0.
 * @param {number[]} pixel
 */
export function groupAt([u, v]) {
  const hit = groupShapes().findLast(
    ({ label, widthPx }) => Math.abs(u - label[0]) < widthPx / 2 + 4 && Math.abs(v - label[1]) < labelHeightPx / 2 + 4,
  );
  return hit?.id ?? 0;
}

/** @param {number} id */
const colourOfGroup = (id) => (get("group.mute", id) ? palette.muted : colourOf(id));

/** @param {CanvasRenderingContext2D} context @param {ReturnType<typeof groupShapes>} shapes */
export function drawGroupOutlines(context, shapes) {
  context.save();
  context.lineJoin = context.lineCap = "round";
  context.lineWidth = 2 * marginPx;
  for (const { id, points } of shapes) {
    context.beginPath();
    for (const [u, v] of hull(points)) context.lineTo(u, v);
    context.strokeStyle = colourOfGroup(id) + (id === store.selectedGroup ? "38" : "14");
    context.stroke();
  }
  context.restore();
}

/** @param {CanvasRenderingContext2D} context @param {ReturnType<typeof groupShapes>} shapes */
export function drawGroupLabels(context, shapes) {
  context.font = `11px ${typeface}`;
  context.lineWidth = 1;
  for (const { id, name, label, widthPx } of shapes) {
    const chosen = id === store.selectedGroup;
    context.beginPath();
    context.roundRect(label[0] - widthPx / 2, label[1] - labelHeightPx / 2, widthPx, labelHeightPx, 9);
    context.strokeStyle = colourOfGroup(id);
    context.fillStyle = chosen ? colourOfGroup(id) : palette.ground;
    context.fill();
    context.stroke();
    caption(context, name, [label[0], label[1] + 0.5], chosen ? palette.ground : colourOfGroup(id));
  }
}
