// The curve of the two filters on the walls.
import { caption, clearCanvas, disc, line, palette } from "./canvas.js";
import { set } from "./commands.js";
import { clamp, el } from "./dom.js";
import { riseLimiter } from "./levels.js";
import { roundToStep } from "./scale.js";
import { get, param, store, view } from "./store.js";

const lowestHz = 20;
const decades = 3;
const topDB = 26;
const bottomDB = -42;
const bands = ["low", "high"];

/**
 * The gain of one of the engine's second-order Butterworth filters.
 * @param {string} band
 * @param {number} hz
 */
function gainDB(band, hz) {
  /** @param {number} f */
  const warp = (f) => Math.tan(Math.PI * Math.min(f / store.rig.rate, 0.49));
  const ratio = (warp(hz) / warp(Number(get(`room.${band}.hz`)))) ** (band === "low" ? 4 : -4);
  const shelf = 10 ** (Number(get(`room.${band}.db`)) / 20);
  const type = get(`room.${band}.type`);
  if (type === "off") return 0;
  const power = type === "shelf" ? (shelf * (shelf + ratio)) / (1 + shelf * ratio) : ratio / (1 + ratio);
  return 10 * Math.log10(power);
}

export function equaliserCurve() {
  const canvas = el("canvas", {
    class: "screen",
    role: "img",
    "aria-label": "The frequency response of the wall filters",
  });
  /** @param {number} hz */
  const xOf = (hz) => (canvas.clientWidth * Math.log10(hz / lowestHz)) / decades;
  /** @param {number} x */
  const hzAt = (x) => lowestHz * 10 ** ((decades * x) / canvas.clientWidth);
  /** @param {number} db */
  const yOf = (db) => (canvas.clientHeight * (topDB - db)) / (topDB - bottomDB);
  /** @param {number} y */
  const dbAt = (y) => topDB - (y / canvas.clientHeight) * (topDB - bottomDB);
  /** @param {string} band */
  const handle = (band) => [
    xOf(Number(get(`room.${band}.hz`))),
    yOf(get(`room.${band}.type`) === "shelf" ? Number(get(`room.${band}.db`)) : 0),
  ];
  /** @param {number} x @param {number} y */
  const bandAt = (x, y) => bands.find((band) => Math.hypot(handle(band)[0] - x, handle(band)[1] - y) < 24);
  // A finger scrolls the panel, unless it is on a handle.
  canvas.addEventListener("touchstart", (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    const [{ clientX, clientY }] = event.changedTouches;
    if (event.cancelable && bandAt(clientX - left, clientY - top)) event.preventDefault();
  });
  canvas.onpointerdown = (down) => {
    const band = bandAt(down.offsetX, down.offsetY);
    if (!band) return;
    const limit = riseLimiter(param(`room.${band}.db`));
    canvas.setPointerCapture(down.pointerId);
    canvas.onpointermove = ({ offsetX, offsetY }) => {
      const hz = param(`room.${band}.hz`);
      const db = param(`room.${band}.db`);
      if (get(`room.${band}.type`) === "off") set(`room.${band}.type`, "shelf");
      set(hz.key, clamp(roundToStep(hz, hzAt(offsetX)), hz.min, hz.max));
      const wantedDB = clamp(roundToStep(db, dbAt(offsetY)), db.min, db.max);
      if (get(`room.${band}.type`) === "shelf") set(db.key, limit(Number(get(db.key)), wantedDB));
    };
  };
  canvas.onlostpointercapture = () => (canvas.onpointermove = null);
  return view(canvas, () => {
    const { context, width, height } = clearCanvas(canvas);
    if (!width) return;
    for (const hz of [50, 100, 200, 500, 1000, 2000, 5000, 10000]) {
      line(
        context,
        [
          [xOf(hz), 0],
          [xOf(hz), height - 18],
        ],
        palette.grid,
      );
      const label = hz < 1000 ? `${hz} Hz` : `${hz / 1000} kHz`;
      if (width > 480 || Number.isInteger(Math.log10(hz))) caption(context, label, [xOf(hz), height - 9], palette.dim);
    }
    for (const db of [12, 0, -12, -24]) {
      line(
        context,
        [
          [0, yOf(db)],
          [width, yOf(db)],
        ],
        palette.grid,
      );
      caption(context, `${db} dB`.replace("-", "−"), [6, yOf(db) - 7], palette.dim, "left");
    }
    const curve = Array.from({ length: width + 1 }, (_, x) => [
      x,
      yOf(gainDB("low", hzAt(x)) + gainDB("high", hzAt(x))),
    ]);
    line(context, curve, palette.gold, 2);
    context.lineTo(width, height);
    context.lineTo(0, height);
    context.fillStyle = `${palette.gold}14`;
    context.fill();
    for (const band of bands) {
      disc(context, handle(band), 9, get(`room.${band}.type`) === "off" ? palette.dim : palette.gold);
      caption(context, band[0].toUpperCase(), handle(band), palette.ground);
    }
  });
}
