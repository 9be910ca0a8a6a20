// Draws the loudspeakers on the plan, lit by their level.
import { caption, disc, line, palette } from "./canvas.js";
import { clamp } from "./dom.js";
import { camera, toScreen } from "./geometry.js";
import { get, positionOf, store } from "./store.js";

/**
 * Without an array to meter, the loudspeakers light by the rule that chooses them: those between
 * a source and the listener, or behind a focused source.
 * @param {Speaker[]} speakers
 * @returns {number[]} decibels
 */
function estimateLevels(speakers) {
  const powers = speakers.map(() => 0);
  const panned = get("output.renderer") !== "wfs";
  for (const { id } of store.sources) {
    const level = store.sourceMeters.get(id)?.peak_db ?? -120;
    if (level < -70 || !get("source.direct", id)) continue;
    const [x, y] = positionOf(id);
    const distance = Math.hypot(x, y) || 1;
    const far = get("source.type", id) === "plane" || panned ? 1000 / distance : 1;
    const facing = speakers.map(({ position: [px, py], normal, role }) => {
      const dx = px - x * far;
      const dy = py - y * far;
      return role === "array" ? (dx * normal[0] + dy * normal[1]) / (Math.hypot(dx, dy) || 1) : 0;
    });
    const focused = facing.every((cosine) => cosine <= 0);
    speakers.forEach(({ position: [px, py] }, i) => {
      const behind = ((px - x) * x + (py - y) * y) / distance / (Math.hypot(px - x, py - y) || 1);
      const weight = Math.max(focused ? -facing[i] * behind : facing[i], 0) ** (panned ? 64 : 1);
      powers[i] += (10 ** (level / 10) * weight ** 4) / Math.max(distance, 1);
    });
  }
  return powers.map((power) => 10 * Math.log10(power));
}

/** @param {CanvasRenderingContext2D} context */
export function drawSpeakers(context) {
  const { speakers, channels, preview } = store.rig;
  const metered = new Map(channels.map((channel, i) => [channel, store.meters.outputs_db[i]]));
  const levels = preview ? estimateLevels(speakers) : speakers.map(({ channel }) => metered.get(channel) ?? -120);
  // Brightness is relative to the loudest, or the reverb would light them all alike.
  const top = Math.max(-50, ...levels);
  const spacingM =
    speakers.length > 1 ? Math.hypot(...speakers[0].position.map((x, i) => x - speakers[1].position[i])) : 1;
  const size = clamp(spacingM * camera.zoom * 0.4, 1.2, 6);
  speakers.forEach(({ position, normal, role, channel }, i) => {
    const [u, v] = toScreen(position);
    const lit = clamp(1 + (levels[i] - top) / 24, 0, 1);
    const colour = lit > 0 ? `hsl(188 ${20 + 65 * lit}% ${42 + 32 * lit}%)` : "#566277";
    if (lit > 0) disc(context, [u, v], size + 9 * lit, `rgb(85 200 216 / ${0.1 * lit})`);
    if (role !== "array") disc(context, [u, v], role === "subwoofer" ? 6 : 3.5, colour);
    else
      line(
        context,
        [
          [u, v],
          [u - normal[0] * (6 + 6 * lit), v + normal[1] * (6 + 6 * lit)],
        ],
        colour,
        2 * size,
      );
    if (spacingM * camera.zoom > 16)
      caption(context, String(channel), [u - normal[0] * 22, v + normal[1] * 22], palette.dim);
  });
}
