// The mixer: the strips, the buttons that add to them, and the output's strip beside them.
import { lockable } from "./buttons.js";
import { clearCanvas, palette } from "./canvas.js";
import { sendAndWait } from "./commands.js";
import { button, byId, el, keepChildren, setText } from "./dom.js";
import { addFileButton } from "./files.js";
import { meterShare } from "./scale.js";
import { fader, faderScale, meterScale } from "./sliders.js";
import { addGroupButton } from "./source-panel.js";
import { get, meterView, numberOf, openTab, param, refresh, select, sourceOf, store, view } from "./store.js";
import { groupStrip, sourceStrip } from "./strips.js";

const tallStripPx = 174;

/** A thin meter for every output. */
function meterBridge() {
  const canvas = el("canvas", { role: "img", "aria-label": "Output meters" });
  const title = el("h2");
  meterView(canvas, () => {
    const { context, width, height } = clearCanvas(canvas);
    const levels = store.meters.outputs_db;
    const pitch = Math.min(width / levels.length, 22);
    const colours = context.createLinearGradient(0, height, 0, 0);
    colours.addColorStop(0.01, "#23707c");
    colours.addColorStop(0.7, palette.teal);
    colours.addColorStop(0.86, palette.gold);
    colours.addColorStop(0.99, "#ff5f57");
    levels.forEach((db, i) => {
      const x = (width - pitch * levels.length) / 2 + i * pitch;
      const w = pitch > 3 ? pitch - Math.ceil(pitch / 8) : pitch;
      const h = height * meterShare(db);
      context.fillStyle = "#080a0e";
      context.fillRect(x, 0, w, height);
      context.fillStyle = colours;
      context.fillRect(x, height - h, w, h);
    });
    canvas.closest(".bridge")?.classList.toggle("many", levels.length > 4);
    const count = levels.length > 4 ? `${levels.length} outputs` : "Meters";
    setText(title, store.rig.preview ? "Ears" : count);
  });
  return el("div", { class: "bridge" }, title, el("div", { class: "throw" }, canvas, meterScale()));
}

/** @param {string} key @param {string} label */
function master(key, label) {
  const [slider, typed] = fader(key, 0, param(key).label);
  const travel = el("div", { class: "throw" }, faderScale(), slider);
  return el("div", { class: "master" }, el("h2", {}, label), travel, typed);
}

async function addSource() {
  const selectedFile = String(get("source.file", store.selected) ?? "");
  const receipt = await sendAndWait({ do: "add", name: store.rig.preview ? selectedFile : "" });
  if (!receipt?.source) return;
  select(receipt.source);
  openTab("Source");
}

/**
 * @param {string} label
 * @param {Record<string, string>} attributes
 * @param {() => boolean} isOn
 * @param {(on: boolean) => void} turn
 */
function viewSwitch(label, attributes, isOn, turn) {
  const flip = () => {
    turn(!isOn());
    refresh();
  };
  const node = button(label, flip, { class: "toggle", ...attributes });
  return view(node, () => (node.ariaPressed = String(isOn())));
}

/** Takes the keyboard to the selected strip's fader, and from one fader to the next. */
export function focusMixer() {
  if (!byId("mixer").checkVisibility()) store.screen = "mixer";
  refresh();
  requestAnimationFrame(() => {
    const faders = /** @type {HTMLElement[]} */ ([...byId("mixer").querySelectorAll(".fader")]);
    const focused = faders.findIndex((node) => node === document.activeElement);
    const selected = faders.find((node) => node.closest(".selected")) ?? faders[0];
    (focused < 0 ? selected : faders[(focused + 1) % faders.length]).focus();
  });
}

export function buildMixer() {
  const strips = byId("strips");
  /** @type {boolean | undefined} until the user chooses, strips are compact if tall ones would not fit */
  let chosen;
  const isCompact = () => chosen ?? (store.sources.length + store.groups.length) * tallStripPx > strips.offsetWidth;
  const large = viewSwitch(
    "Large",
    { id: "large", title: "Gives the mixer the whole window" },
    () => store.screen === "mixer",
    (on) => (store.screen = on ? "mixer" : "stage"),
  );
  const add = lockable(button("", addSource, { id: "add" }));
  view(add, () => setText(add, store.rig.preview ? "+ Source" : "+ Input"));
  byId("skip").onclick = focusMixer;
  const tools = el(
    "div",
    { class: "tools" },
    add,
    addFileButton(),
    addGroupButton({ id: "add-group" }),
    viewSwitch("Compact", { id: "compact" }, isCompact, (on) => (chosen = on)),
    large,
  );
  strips.before(tools);
  strips.after(
    el("div", { class: "masters" }, master("room.gain", "Room"), master("output.gain", "Output"), meterBridge()),
  );
  const update = keepChildren(strips);
  view(strips, () => {
    const compact = isCompact();
    strips.classList.toggle("compact", compact);
    // A strip is made anew when its form or its number changes.
    update(
      [...store.groups, ...store.sources].map(({ id }) => [
        `${id} ${compact} ${numberOf(id)}`,
        () => (sourceOf(id) ? sourceStrip : groupStrip)(id, compact),
      ]),
    );
  });
}
