// Drawing on a canvas, and the colours to draw in.
import { groupOf, numberOf, store } from "./store.js";

/**
 * Clears a canvas, and returns a context that works in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 */
export function clearCanvas(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const w = Math.round(width * devicePixelRatio);
  const h = Math.round(height * devicePixelRatio);
  if (canvas.width !== w || canvas.height !== h) Object.assign(canvas, { width: w, height: h });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.font = `10px ${typeface}`;
  return { context, width, height };
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number[][]} points
 * @param {string} colour
 */
export function line(context, points, colour, width = 1, dashed = false) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dashed ? [3, 4] : []);
  context.stroke();
  context.setLineDash([]);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number[]} at
 * @param {number} radius
 * @param {string} colour
 */
export function disc(context, [x, y], radius, colour) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = colour;
  context.fill();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} text
 * @param {number[]} at
 * @param {string} colour
 * @param {CanvasTextAlign} [align]
 */
export function caption(context, text, [x, y], colour, align = "center") {
  context.fillStyle = colour;
  context.textAlign = align;
  context.textBaseline = "middle";
  context.fillText(text, x, y);
}

export const typeface = 'system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif';
export const palette = {
  text: "#dde3ec",
  dim: "#9ba6b6",
  grid: "#ffffff12",
  gold: "#f0b45a",
  teal: "#55c8d8",
  ground: "#0b0e13",
  muted: "#8590a3",
};

/**
 * The colour of a source or a group. A group's sources have its colour.
 * @param {number} id
 */
export function colourOf(id) {
  const colours = ["#ff8f70", "#7fb4ff", "#8fdc8a", "#d9a0ff", "#f5dc6e", "#ff8fc0", "#7de3c8", "#b9bfd0"];
  const groupId = groupOf(id) || id;
  const group = store.groups.findIndex((one) => one.id === groupId);
  if (group >= 0) return colours[group % colours.length];
  // While there are few groups, the other sources keep off their colours.
  const free = colours.slice(Math.min(store.groups.length, colours.length - 1));
  return free[(numberOf(id) + free.length - 1) % free.length];
}
