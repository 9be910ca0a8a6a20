// How a parameter's range lies along a control, and how its values read.
import { clamp } from "./dom.js";

/** @param {Param} p */
export const isGain = (p) => p.unit === "dB" && p.min <= -120 && p.max > 0;

/**
 * Such an angle counts to the left, so its knob runs backwards, and turns as the thing does.
 * @param {Param} p
 */
export const isAzimuth = (p) => p.unit === "°" && p.min < -180;

/**
 * Returns the maps between a value and a share of the control's travel.
 * @param {Param} p
 */
export function scaleOf(p) {
  /** @type {number[][]} a fader's law for gains */
  let marks = [
    [0, p.min],
    [1, p.max],
  ];
  if (isGain(p))
    marks = [
      [0, p.min],
      [0.06, -60],
      [0.35, -20],
      [0.7, 0],
      [0.94, 15],
      [1, 24],
    ];
  if (isAzimuth(p)) {
    return {
      share: (/** @type {number} */ x) => clamp(0.5 - x / 360, 0, 1),
      value: (/** @type {number} */ u) => roundToStep(p, 180 - 360 * clamp(u, 0, 1)),
    };
  }
  /** @param {number} x @param {number} from @param {number} to */
  const interpolate = (x, from, to) => {
    const i = clamp(
      marks.findLastIndex((mark) => mark[from] <= x),
      0,
      marks.length - 2,
    );
    const a = marks[i];
    const b = marks[i + 1];
    return a[to] + (b[to] - a[to]) * clamp((x - a[from]) / (b[from] - a[from]), 0, 1);
  };
  const power = p.min === 0 && p.max >= 500 ? 3 : 1;
  return {
    /** @param {number} x */
    share: (x) =>
      p.log ? clamp(Math.log(x / p.min) / Math.log(p.max / p.min), 0, 1) : interpolate(x, 1, 0) ** (1 / power),
    /** @param {number} u */
    value: (u) =>
      roundToStep(p, p.log ? p.min * (p.max / p.min) ** clamp(u, 0, 1) : interpolate(clamp(u, 0, 1) ** power, 0, 1)),
  };
}

/**
 * The finest step that is worth making from a value.
 * @param {Param} p
 * @param {number} x
 */
export function stepOf(p, x) {
  if (p.kind === "integer") return 1;
  if (p.unit === "dB" || p.unit === "°") return 0.1;
  return Math.max(10 ** (Math.floor(Math.log10(Math.abs(x) || 1e-9)) - 2), p.unit === "ms" ? 0.1 : 0.01);
}

/** @param {Param} p @param {number} x */
export const roundToStep = (p, x) => Number((Math.round(x / stepOf(p, x)) * stepOf(p, x)).toFixed(3));

/** @param {Param} p @param {number} x */
export function format(p, x) {
  if (isGain(p) && x <= p.min) return "−∞ dB";
  if (p.unit === "Hz" && x >= 1000) return `${Number((x / 1000).toFixed(2))} kHz`;
  const digits = p.unit === "dB" ? x.toFixed(1) : String(Number(x.toFixed(Math.abs(x) >= 100 ? 1 : 2)));
  return digits.replace("-", "−") + (p.unit === "°" || !p.unit ? p.unit : ` ${p.unit}`);
}

/**
 * Reads what was typed, such as "-6", "2,5k" or "1.2 s".
 * @param {Param} p
 * @param {string} text
 */
export function parse(p, text) {
  const plain = text.trim().toLowerCase().replace("−", "-").replace(",", ".");
  if (/^-(inf|∞)/.test(plain)) return p.min;
  const thousands = /\d\s*k/.test(plain) || (p.unit === "ms" && /\d\s*s$/.test(plain));
  if (thousands) return parseFloat(plain) * 1000;
  const thousandths = p.unit === "s" && plain.endsWith("ms");
  return parseFloat(plain) * (thousandths ? 0.001 : 1);
}

/** @param {number} deg @returns {number} the same angle from −180 to 180 */
export const wrap = (deg) => (Math.abs(deg) <= 180 ? deg : deg - 360 * Math.round(deg / 360));

/** @param {number} seconds */
export function clock(seconds) {
  const tenths = Math.floor(seconds * 10 + 1e-6);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}

/** @param {number} seconds a whole number */
export const wholeClock = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

/**
 * Reads a time such as "90", "2,5 s", "1:30" or "1:02:30".
 * @param {string} text
 * @returns {number} seconds, or NaN
 */
export function parseClock(text) {
  const plain = text.replace(",", ".").replace(/\s*s$/, "");
  if (!/^(\d+:){0,2}(\d+\.?\d*|\.\d+)$/.test(plain)) return NaN;
  return plain.split(":").reduce((seconds, part) => 60 * seconds + Number(part), 0);
}

/**
 * How much of a meter a level fills.
 * @param {number} db
 */
export const meterShare = (db) => clamp(1 + db / 66, 0, 1);
