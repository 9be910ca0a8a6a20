// Where the room's early reflections come from: direction round a circle, and time outwards.
import { caption, clearCanvas, disc, palette } from "./canvas.js";
import { request } from "./commands.js";
import { clamp, el, setText } from "./dom.js";
import { halfWidthDeg, isOverhead } from "./facets.js";
import { get, refresh, store, view } from "./store.js";

const rangeDB = 32;
/** @type {Reflections | undefined} */
let reflections;
let fetched = "";

async function fetchIfChanged() {
  const wanted = JSON.stringify([store.room, store.settings["room.facets"]]);
  if (wanted === fetched) return;
  fetched = wanted;
  /** @type {Reflections | undefined} */
  const answer = await request("reflections").catch(() => undefined);
  if (wanted === fetched) reflections = answer;
  refresh();
}

/** @param {Direction} direction */
function sideOf(direction) {
  if (isOverhead(direction)) return "above";
  const azimuth = ((direction.azimuth_deg + Number(get("room.rotation"))) * Math.PI) / 180;
  if (Math.abs(Math.sin(azimuth)) > 0.71) return Math.sin(azimuth) > 0 ? "left" : "right";
  return Math.cos(azimuth) > 0 ? "front" : "back";
}

/** @param {Reflections} r @param {string} side */
function percentFrom(r, side) {
  const shares = r.directions.flatMap((direction) => (sideOf(direction) === side ? direction.shares : []));
  return `${Math.round(100 * shares.reduce((sum, share) => sum + share, 0))}%`;
}

/** @param {HTMLCanvasElement} canvas @param {Reflections} r */
function draw(canvas, r) {
  const { context, width, height } = clearCanvas(canvas);
  const [u, v] = [width / 2, height / 2];
  const outer = Math.min(u - 32, v - 19);
  const inner = 7;
  if (outer < 2 * inner) return;
  const level = r.directions.filter((direction) => !isOverhead(direction));
  const half = (0.92 * halfWidthDeg(level) * Math.PI) / 180;
  const top = Math.max(1e-9, ...level.flatMap((direction) => direction.shares));
  for (const { azimuth_deg: azimuthDeg, shares } of level) {
    const angle = (-(90 + azimuthDeg + Number(get("room.rotation"))) * Math.PI) / 180;
    context.lineWidth = (outer - inner) / shares.length;
    shares.forEach((share, step) => {
      const lit = clamp(1 + (10 * Math.log10(share / top)) / rangeDB, 0, 1);
      context.beginPath();
      context.arc(u, v, inner + (step + 0.5) * context.lineWidth, angle - half, angle + half);
      context.strokeStyle = `hsl(36 ${85 * Math.sqrt(lit)}% ${55 + 25 * lit}% / ${0.07 + 0.93 * lit ** 1.4})`;
      context.stroke();
    });
  }
  disc(context, [u, v], 3, "#aab4c4");
  caption(context, `front ${percentFrom(r, "front")}`, [u, v - outer - 9], palette.text);
  caption(context, `back ${percentFrom(r, "back")}`, [u, v + outer + 10], palette.text);
  caption(context, percentFrom(r, "left"), [u - outer - 4, v], palette.text, "right");
  caption(context, percentFrom(r, "right"), [u + outer + 4, v], palette.text, "left");
}

export function reflectionPicture() {
  const canvas = el("canvas", { id: "reflections", role: "img" });
  const note = el("span");
  const title = "The stored room's early sound by direction. Time runs outwards, and brighter is louder.";
  view(canvas, () => {
    fetchIfChanged();
    const r = reflections;
    if (!r) return;
    draw(canvas, r);
    const sides = ["front", "left", "right", "back", "above"].map((side) => `${side} ${percentFrom(r, side)}`);
    canvas.ariaLabel = `Early reflections from ${r.directions.length} directions: ${sides.join(", ")}`;
    setText(note, `First ${r.length_ms} ms · ${sides[4]}`);
  });
  return el("figure", { class: "screen reflections", title }, el("h2", {}, "Early reflections"), canvas, note);
}
