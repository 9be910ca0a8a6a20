// Draws the room's facets on its walls, lit as they sound.
import { line } from "./canvas.js";
import { clamp } from "./dom.js";
import { toScreen, withRoom } from "./geometry.js";
import { wrap } from "./scale.js";
import { store } from "./store.js";

const radians = Math.PI / 180;

/** @param {{elevation_deg: number}} facet */
export const isOverhead = (facet) => facet.elevation_deg > 30;

/**
 * Half of the angle that each of some directions has to itself.
 * @param {{azimuth_deg: number}[]} directions
 */
export function halfWidthDeg(directions) {
  const azimuths = new Set(directions.map((one) => Math.round(one.azimuth_deg)));
  return 180 / Math.max(azimuths.size, 4);
}

/**
 * Where a level ray from the listener meets the walls, or ends before them.
 * @param {number} azimuthDeg
 */
function onWall(azimuthDeg, longestM = Infinity) {
  const { low, high } = store.room;
  const ray = [-Math.sin(azimuthDeg * radians), Math.cos(azimuthDeg * radians)];
  const reach = ray.map((x, i) => (x === 0 ? Infinity : (x > 0 ? high[i] : low[i]) / x));
  return ray.map((x) => x * Math.min(longestM, ...reach));
}

/**
 * The stretch of wall from one azimuth leftwards to another, round any corners.
 * @param {number} fromDeg
 * @param {number} toDeg
 */
function wallBetween(fromDeg, toDeg) {
  const { low, high } = store.room;
  const cornersDeg = [low[0], high[0]].flatMap((x) => [low[1], high[1]].map((y) => Math.atan2(-x, y) / radians));
  const passed = cornersDeg.map((deg) => fromDeg + 180 + wrap(deg - fromDeg - 180)).filter((deg) => deg < toDeg);
  return [fromDeg, ...passed.sort((a, b) => a - b), toDeg].map((deg) => onWall(deg));
}

/** @param {number} lit from 0 to 1 */
const glow = (lit, opacity = 1) => `hsl(36 ${12 + 80 * lit}% ${27 + 43 * lit}% / ${opacity})`;

/** @param {CanvasRenderingContext2D} context */
export function drawFacets(context) {
  const { facets } = store.meters;
  const turned = (/** @type {Point} */ point) => toScreen(withRoom(point));
  // Brightness is relative to the loudest, and all of them fade with the tail.
  const topDB = Math.max(-50, ...facets.map((facet) => facet.peak_db));
  const halfDeg = 0.86 * halfWidthDeg(facets.filter((facet) => !isOverhead(facet)));
  for (const facet of facets) {
    const lit = clamp(1 + (facet.peak_db - topDB) / 15, 0, 1);
    const azimuthDeg = facet.azimuth_deg;
    if (isOverhead(facet)) {
      const at = turned(onWall(azimuthDeg, store.room.high[2] / Math.tan(facet.elevation_deg * radians)));
      const diamond = [0, 1, 2, 3, 4].map((k) => [Math.sin, Math.cos].map((f, i) => at[i] + 5 * f(90 * k * radians)));
      line(context, diamond, glow(lit, 0.8), 1.5);
      continue;
    }
    const patch = wallBetween(azimuthDeg - halfDeg, azimuthDeg + halfDeg).map(turned);
    line(context, patch, glow(lit, 0.13 * lit), 4 + 6 * lit);
    line(context, patch, glow(lit), 3);
  }
}
