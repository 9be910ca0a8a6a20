// Which part of the plan is shown: a view that follows the scene, or wherever the user has panned and zoomed.
import { button, clamp, el } from "./dom.js";
import { camera, imagesOf, roomCorners, toMetres, withRoom } from "./geometry.js";
import { get, pathOf, place, positionOf, refresh, store, view } from "./store.js";

const speakers = () => store.rig.speakers.map((speaker) => speaker.position);
const aroundListener = [
  [-2, -2],
  [2, 2],
];

/**
 * What each view must show.
 * @type {Record<string, () => Point[]>}
 */
const framings = {
  Array: () => [...aroundListener, ...speakers().map((position) => position.map((x) => 1.3 * x))],
  // Without the drift, or the view would never rest.
  Room: () => [...roomCorners(Number(get("room.rotation"))), ...speakers()],
  Images: () => [...imagesOf(store.room.low), ...imagesOf(store.room.high)].map(withRoom),
  "Fit all": () => [
    ...aroundListener,
    ...speakers(),
    ...store.sources.flatMap(({ id }) => {
      const { nodes } = pathOf(id);
      return nodes.length ? nodes.map((node) => place(id, node.position)) : [positionOf(id)];
    }),
  ],
};
let framing = "Room";

/** @param {string} name */
export function frame(name) {
  framing = name;
  refresh();
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {boolean} held something is being dragged, and must not move the floor under itself
 */
export function fitCamera(canvas, held) {
  Object.assign(camera, { width: canvas.clientWidth, height: canvas.clientHeight });
  if (!framing || held) return;
  const points = framings[framing]();
  const [[left, right], [back, front]] = [0, 1].map((i) => [
    points.reduce((least, p) => Math.min(least, p[i]), Infinity),
    points.reduce((most, p) => Math.max(most, p[i]), -Infinity),
  ]);
  const zoom = Math.min((camera.width - 80) / (right - left), (camera.height - 104) / (front - back));
  Object.assign(camera, { x: (left + right) / 2, y: (back + front) / 2, zoom: Math.max(zoom, 0.05) });
  camera.y += 14 / camera.zoom; // the buttons stand at the top
}

/**
 * Moves the camera so that a point lies under a pixel.
 * @param {Point} point
 * @param {number[]} pixel
 */
export function moveCamera(point, pixel, factor = 1) {
  camera.zoom = clamp(camera.zoom * factor, 0.05, 600);
  const [x, y] = toMetres(pixel);
  Object.assign(camera, { x: camera.x + point[0] - x, y: camera.y + point[1] - y });
  frame("");
}

export function framingButtons() {
  const buttons = Object.keys(framings).map((name) => {
    const node = button(name, () => frame(name));
    return view(node, () => (node.ariaPressed = String(framing === name)));
  });
  return el("div", { class: "segments views", role: "group", "aria-label": "View" }, ...buttons);
}
