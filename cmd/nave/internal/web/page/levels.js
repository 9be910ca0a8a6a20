// Keeps a slip from making anything much louder. A hand on a fader is no slip, up to 0 dB.
import { showDialog } from "./dialogs.js";
import { el } from "./dom.js";
import { format } from "./scale.js";

const mostRiseDB = 12;
/** Above 0 dB, a drag or a held key takes at least this long for each such rise. */
const riseMs = 600;
/** A jump to below this needs no question. */
const inaudibleDB = -60;

/**
 * 1 if a higher value is louder, −1 if it is quieter, and 0 if the parameter is no level.
 * @param {Param} p
 */
function senseOf(p) {
  if (p.unit !== "dB" || p.key === "room.algorithmic.min_gain") return 0;
  return p.key === "room.algorithmic.ratio" ? -1 : 1;
}

/**
 * Asks whether something may get much louder. The answer that Enter gives is no.
 * @param {string} name
 * @param {number} riseDB
 * @param {string} change
 */
export async function confirmRise(name, riseDB, change) {
  if (riseDB <= mostRiseDB) return true;
  const text = el("p", {}, `${name}: ${change}.`);
  return showDialog(`Raise the level by ${Math.round(riseDB)} dB?`, "Raise", [text]);
}

/**
 * Makes a jump from one value to another, after a question if it is far up.
 * @param {Param} p
 * @param {string} name
 * @param {number} from
 * @param {number} to
 * @param {() => void} jump
 */
export async function guardJump(p, name, from, to, jump) {
  const riseDB = senseOf(p) * (to - from);
  const harmless = riseDB <= mostRiseDB || to <= inaudibleDB;
  if (harmless || (await confirmRise(name, riseDB, `from ${format(p, from)} to ${format(p, to)}`))) jump();
}

/**
 * Returns a function that holds a level back to a rise that the ear can follow.
 * @param {Param} p
 * @returns {(from: number, wanted: number) => number}
 */
export function riseLimiter(p) {
  const sense = senseOf(p);
  /** @type {{ms: number, db: number}[]} */
  let recent = [];
  return (from, wanted) => {
    if (!sense) return wanted;
    const nowMs = performance.now();
    recent = [...recent.filter(({ ms }) => nowMs - ms < riseMs), { ms: nowMs, db: sense * from }];
    const lowestDB = Math.max(Math.min(...recent.map(({ db }) => db)), sense > 0 ? 0 : inaudibleDB);
    const highestDB = Math.max(Number((lowestDB + mostRiseDB).toFixed(1)), sense * from);
    return sense * Math.min(sense * wanted, highestDB);
  };
}
