// The five responses, with the split into early and late and the envelope drawn on them.
import { caption, clearCanvas, line, palette } from "./canvas.js";
import { request, set } from "./commands.js";
import { clamp, el } from "./dom.js";
import { roundToStep } from "./scale.js";
import { get, param, refresh, store, view } from "./store.js";

const leftPx = 52;
const topPx = 20;
const bottomPx = 18;
const rangeDB = 66;
const shapeKeys = [
  "use",
  "size",
  "merge_ms",
  "crossover_ms",
  "crossfade",
  "balance",
  "predelay_ms",
  "stretch",
  "begin_ms",
  "end_ms",
  "attack_ms",
  "decay",
  "channels",
];
/** @type {Responses | undefined} */
let responses;
let fetched = "";
let fetching = false;

/** @param {string} key */
const setting = (key) => Number(get(`room.${key}`));

/** Asks again when the shape has changed, one request at a time. */
async function fetchIfChanged() {
  const wanted = JSON.stringify([store.room, shapeKeys.map((key) => store.settings[`room.${key}`])]);
  if (fetching || wanted === fetched) return;
  fetched = wanted;
  fetching = true;
  // The engine reports a shape that cannot be made, and goes back to the last one.
  responses = await request("responses").catch(() => responses);
  setTimeout(() => {
    fetching = false;
    refresh();
  }, 60);
  refresh();
}

/**
 * The markers that can be dragged: where each stands, and its value at another time.
 * @param {Responses} r
 */
function markers(r) {
  const predelay = setting("predelay_ms");
  const stretch = setting("stretch");
  const begin = predelay + setting("begin_ms") * stretch;
  /** @type {{label: string, key: string, ms: number, value: (ms: number) => number}[]} */
  const all = [
    {
      label: "merge",
      key: "merge_ms",
      ms: predelay + Number(get("room.merge_ms") ?? store.room.merge_ms),
      value: (ms) => ms - predelay,
    },
    {
      label: "end",
      key: "end_ms",
      ms: predelay + Math.min(Number(get("room.end_ms") ?? Infinity), r.stored_ms) * stretch,
      value: (ms) => (ms - predelay) / stretch,
    },
    { label: "attack", key: "attack_ms", ms: begin + setting("attack_ms"), value: (ms) => ms - begin },
  ];
  return { all, begin };
}

/** @param {HTMLCanvasElement} canvas */
const spanOf = (canvas) => canvas.clientWidth - leftPx - 10;

/**
 * Time runs as a square root, which gives the early part room.
 * @param {HTMLCanvasElement} canvas
 * @param {number} share of the length
 */
const timeToX = (canvas, share) => leftPx + spanOf(canvas) * Math.sqrt(Math.min(share, 1));

/** @param {HTMLCanvasElement} canvas @param {Responses} r */
function draw(canvas, r) {
  const { context, width, height } = clearCanvas(canvas);
  const span = spanOf(canvas);
  const bottom = height - bottomPx;
  /** @param {number} ms */
  const xOf = (ms) => timeToX(canvas, ms / r.length_ms);
  let lastX = -Infinity;
  for (const ms of [0, 10, 50, 100, 250, 500, 1000, 2000, 3000, 5000, 10000, 20000, 60000]) {
    if (ms > r.length_ms * 0.97 || xOf(ms) - lastX < 44) continue;
    lastX = xOf(ms);
    line(
      context,
      [
        [lastX, topPx],
        [lastX, bottom],
      ],
      palette.grid,
    );
    caption(context, ms < 1000 ? `${ms} ms` : `${ms / 1000} s`, [lastX, bottom + 9], palette.dim);
  }
  const top = Math.max(...r.stored_db.flat());
  const lane = (bottom - topPx) / 5;
  ["Left", "Right", "Front", "Back", "Ceiling"].forEach((wall, w) => {
    const middle = topPx + lane * (w + 0.5);
    caption(context, wall, [leftPx - 8, middle], palette.dim, "right");
    /** @type {[number[], string][]} */
    const layers = [
      [r.stored_db[w], "#ffffff14"],
      [r.late_db[w], `${palette.teal}b8`],
      [r.early_db[w], `${palette.gold}e0`],
    ];
    for (const [levels, colour] of layers) {
      const edge = levels.map((db, k) => [
        leftPx + (span * k) / levels.length,
        clamp(1 + (db - top) / rangeDB, 0, 1) ** 1.5 * lane * 0.48,
      ]);
      context.beginPath();
      for (const [x, half] of edge) context.lineTo(x, middle - half);
      for (const [x, half] of edge.reverse()) context.lineTo(x, middle + half);
      context.fillStyle = colour;
      context.fill();
    }
  });
  const { all, begin } = markers(r);
  const [merge, end, attack] = all.map((marker) => xOf(marker.ms));
  const [from, to] = [-0.5, 0.5].map((side) => xOf(Math.max(all[0].ms + side * setting("crossover_ms"), 0)));
  context.fillStyle = "#ffffff18";
  context.fillRect(from, topPx, to - from, bottom - topPx);
  line(
    context,
    [
      [merge, topPx],
      [merge, bottom],
    ],
    "#fff",
    1,
    true,
  );
  line(
    context,
    [
      [xOf(begin), bottom],
      [attack, topPx],
      [end, topPx],
      [end, bottom],
    ],
    "#ffffff80",
  );
  for (const { label, ms } of all) {
    context.fillStyle = "#fff";
    context.fillRect(xOf(ms) - 3, topPx - 3, 6, 6);
    const x = Math.min(xOf(ms), width - 14);
    if (label === "attack") caption(context, label, [x + 3, 9], palette.text, "right");
    else caption(context, label === "merge" ? "early | late  " : label, [x, 9], palette.text);
  }
}

export function responsePicture() {
  const canvas = el("canvas", {
    class: "screen",
    id: "responses",
    role: "img",
    "aria-label": "The five responses, with their early and late parts",
  });
  /** @param {MouseEvent} event */
  const markerAt = ({ offsetX }) => {
    if (!responses) return undefined;
    const lengthMs = responses.length_ms;
    return markers(responses).all.find(({ ms }) => Math.abs(timeToX(canvas, ms / lengthMs) - offsetX) < 14);
  };
  /** @type {ReturnType<typeof markerAt>} */
  let dragged;
  canvas.onpointerdown = (event) => {
    dragged = markerAt(event);
    if (dragged) canvas.setPointerCapture(event.pointerId);
  };
  canvas.onlostpointercapture = () => (dragged = undefined);
  canvas.onpointermove = (event) => {
    canvas.style.cursor = dragged || markerAt(event) ? "ew-resize" : "";
    if (!dragged || !responses) return;
    const p = param(`room.${dragged.key}`);
    const ms = responses.length_ms * clamp((event.offsetX - leftPx) / spanOf(canvas), 0, 1) ** 2;
    set(p.key, clamp(roundToStep(p, dragged.value(ms)), p.min, p.max));
  };
  canvas.ondblclick = (event) => {
    const marker = markerAt(event);
    if (marker) set(`room.${marker.key}`, param(`room.${marker.key}`).default);
  };
  return view(canvas, () => {
    fetchIfChanged();
    if (responses) draw(canvas, responses);
  });
}
