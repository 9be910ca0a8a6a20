// Draws the stage from above: room, turned walls, loudspeakers, paths and sources.
import { caption, clearCanvas, colourOf, disc, line, palette, typeface } from "./canvas.js";
import { clamp } from "./dom.js";
import { drawFacets } from "./facets.js";
import { camera, imagesOf, isCrowded, pointOnSegment, roomCorners, toScreen, toScreenClamped } from "./geometry.js";
import { wallHandles, withRoom } from "./geometry.js";
import { drawGroupLabels, drawGroupOutlines, groupShapes } from "./groups.js";
import { meterShare } from "./scale.js";
import { drawSpeakers } from "./speakers.js";
import { get, isSilenced, nameOf, numberOf, pathOf, place, positionOf, store, turnOf } from "./store.js";

/** @param {HTMLCanvasElement} canvas */
export function drawPlan(canvas) {
  const { context } = clearCanvas(canvas);
  const groups = groupShapes();
  drawRoom(context);
  drawFacets(context);
  if (store.selected && !store.selectedGroup && get("room.reverb") !== "off") drawImages(context);
  drawWalls(context);
  drawSpeakers(context);
  drawListener(context);
  drawGroupOutlines(context, groups);
  for (const { id } of store.sources) drawPath(context, id);
  for (const { id } of store.sources) if (id !== store.selected) drawSource(context, id);
  if (store.selected) drawSource(context, store.selected);
  if (!isCrowded()) drawNames(context);
  drawGroupLabels(context, groups);
  if (store.tab === "Path") drawNodes(context);
}

/** @param {CanvasRenderingContext2D} context */
function drawRoom(context) {
  const corners = roomCorners().map(toScreen);
  const [u, v] = toScreen([0, 0]);
  const reachPx = Math.max(...corners.map(([x, y]) => Math.hypot(x - u, y - v)));
  const floor = context.createRadialGradient(u, v, 0, u, v, 1.2 * reachPx);
  floor.addColorStop(0, "#1c2533");
  floor.addColorStop(1, "#11161e");
  context.fillStyle = floor;
  context.beginPath();
  for (const [x, y] of corners) context.lineTo(x, y);
  context.fill();
  const step = [0.1, 0.5, 1, 2, 5, 10, 50, 100].find((m) => m * camera.zoom >= 26) ?? 500;
  const pitch = step * camera.zoom;
  for (let x = u % pitch; x < camera.width; x += pitch)
    line(
      context,
      [
        [x, 0],
        [x, camera.height],
      ],
      "#ffffff08",
    );
  for (let y = v % pitch; y < camera.height; y += pitch)
    line(
      context,
      [
        [0, y],
        [camera.width, y],
      ],
      "#ffffff08",
    );
  line(context, [...corners, corners[0]], "#46536a", 2);
  const x = camera.width - 16;
  const y = camera.height - 14;
  line(
    context,
    [
      [x - pitch, y - 4],
      [x - pitch, y],
      [x, y],
      [x, y - 4],
    ],
    palette.dim,
  );
  caption(context, `${step} m`, [x - pitch / 2, y - 11], palette.dim);
}

/** @param {CanvasRenderingContext2D} context */
function drawImages(context) {
  const heard = positionOf(store.selected);
  const colour = colourOf(store.selected);
  const { low, high } = store.room;
  imagesOf(heard).forEach((image, w) => {
    const wall = [low[0], high[0], high[1], low[1]][w];
    const axis = w < 2 ? 0 : 1;
    const share = wall / image[axis];
    const reflection = toScreen(withRoom([image[0] * share, image[1] * share]));
    line(context, [toScreen(heard), reflection, toScreen([0, 0])], `${colour}30`);
    line(context, [reflection, toScreen(withRoom(image))], `${colour}48`, 1, true);
    const at = toScreenClamped(withRoom(image));
    disc(context, at, 6, `${colour}28`);
    context.strokeStyle = `${colour}90`;
    context.stroke();
    // Below the front image there is the front wall's handle.
    caption(
      context,
      `${Math.hypot(image[0], image[1]).toFixed(1)} m`,
      w === 2 ? [at[0] - 32, at[1]] : [at[0], at[1] + 15],
      palette.dim,
    );
  });
}

/** @param {CanvasRenderingContext2D} context */
function drawWalls(context) {
  const colour = get("room.reverb") === "off" ? palette.dim : palette.gold;
  // While the facets sound, a wall is only the handle that turns them.
  const halfPx = store.meters.facets.length ? 0 : 34;
  wallHandles().forEach((wall, w) => {
    const [u, v] = toScreenClamped(wall);
    const length = Math.hypot(wall[0], wall[1]) || 1;
    const dx = (halfPx * wall[1]) / length;
    const dy = (halfPx * wall[0]) / length;
    context.lineCap = "round";
    line(
      context,
      [
        [u - dx, v - dy],
        [u + dx, v + dy],
      ],
      `${colour}24`,
      12,
    );
    line(
      context,
      [
        [u - dx, v - dy],
        [u + dx, v + dy],
      ],
      colour,
      3,
    );
    context.lineCap = "butt";
    disc(context, [u, v], 10, colour);
    disc(context, [u, v], 8.5, palette.ground);
    caption(context, "LRFB"[w], [u, v + 0.5], colour);
  });
}

/** @param {CanvasRenderingContext2D} context */
function drawListener(context) {
  const seat = get("output.seat");
  const [u, v] = toScreen(Array.isArray(seat) ? seat.map(Number) : [0, 0]);
  const yaw =
    store.rig.preview || get("output.renderer") === "binaural" ? (Number(get("output.yaw")) * Math.PI) / 180 : 0;
  for (const [angle, radius] of [
    [0, 2.5],
    [Math.PI / 2, 2.2],
    [-Math.PI / 2, 2.2],
  ]) {
    disc(context, [u - 7 * Math.sin(yaw + angle), v - 7 * Math.cos(yaw + angle)], radius, "#aab4c4");
  }
  disc(context, [u, v], 6.5, "#aab4c4");
}

/** @param {CanvasRenderingContext2D} context @param {number} id */
function drawPath(context, id) {
  const { nodes } = pathOf(id);
  const pieces = clamp(Math.floor((id === store.selected ? 1000 : 100) / nodes.length), 1, 12);
  const points = nodes.flatMap((node, i) =>
    i === 0
      ? [node.position]
      : Array.from({ length: pieces }, (_, k) => pointOnSegment(nodes[i - 1], node, (k + 1) / pieces)),
  );
  line(
    context,
    points.map((point) => toScreen(place(id, point))),
    colourOf(id) + (id === store.selected ? "c0" : "38"),
    id === store.selected ? 1.5 : 1,
  );
}

/** @param {CanvasRenderingContext2D} context */
function drawNodes(context) {
  const { nodes, share } = pathOf(store.selected);
  nodes.forEach((node, i) => {
    const at = toScreen(place(store.selected, node.position));
    const chosen = i === store.node;
    disc(context, at, chosen ? 7 : 5, chosen ? "#fff" : colourOf(store.selected));
    disc(context, at, 3, palette.ground);
    if (nodes.length <= 24 || chosen)
      caption(
        context,
        `${Number(node.t.toFixed(2))}${share ? "" : " s"}`,
        [at[0] + 10, at[1] - 10],
        palette.text,
        "left",
      );
  });
}

/** @param {CanvasRenderingContext2D} context @param {number} id */
function drawSource(context, id) {
  const heard = positionOf(id);
  const at = toScreenClamped(heard);
  const colour = isSilenced(id) ? palette.muted : colourOf(id);
  const chosen = id === store.selected && !store.selectedGroup;
  const level = meterShare(store.sourceMeters.get(id)?.peak_db ?? -120);
  const radius = isCrowded() && !chosen ? 8 : 11;
  if (get("source.type", id) === "plane") {
    const k = 40 / (Math.hypot(heard[0], heard[1]) || 1);
    line(
      context,
      [
        [at[0] - k * heard[1], at[1] - k * heard[0]],
        [at[0] + k * heard[1], at[1] + k * heard[0]],
      ],
      colour,
      2,
    );
  }
  if (Number(get("source.back", id)) < 1) {
    const facing = ((Number(get("source.facing", id)) + turnOf(id)) * Math.PI) / 180;
    line(context, [at, [at[0] - 26 * Math.sin(facing), at[1] - 26 * Math.cos(facing)]], colour, 2);
  }
  disc(context, at, radius * (1 + 1.7 * level ** 2), `${colour}1c`);
  disc(context, at, radius * (1 + 0.8 * level ** 2), `${colour}30`);
  if (chosen) disc(context, at, radius + 2, "#fff");
  disc(context, at, radius, colour);
  context.font = `bold ${radius}px ${typeface}`;
  caption(context, String(numberOf(id)), [at[0], at[1] + 0.5], palette.ground);
}

/**
 * A name that would run into another is left out. That of the selected source goes first.
 * @param {CanvasRenderingContext2D} context
 */
function drawNames(context) {
  context.font = `12px ${typeface}`;
  /** @type {{u: number, v: number, halfPx: number}[]} */
  const drawn = [];
  for (const { id } of store.sources.toSorted((a, b) => +(b.id === store.selected) - +(a.id === store.selected))) {
    const name = nameOf(id).slice(0, 28);
    const [u, v] = toScreenClamped(positionOf(id));
    const halfPx = context.measureText(name).width / 2 + 2;
    if (drawn.some((other) => Math.abs(other.u - u) < other.halfPx + halfPx && Math.abs(other.v - v) < 13)) continue;
    drawn.push({ u, v, halfPx });
    caption(context, name, [u, v - 24], palette.text);
  }
}
