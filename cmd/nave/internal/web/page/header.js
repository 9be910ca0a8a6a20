// The bar at the top: recording, health, undo, the lock, saving, and what keeps the scene silent.
import { lockable } from "./buttons.js";
import { send } from "./commands.js";
import { control } from "./controls.js";
import { button, byId, el, setText } from "./dom.js";
import { confirmRise } from "./levels.js";
import { refuseLocked, showError } from "./messages.js";
import { clock } from "./scale.js";
import { newScene, showScenes } from "./scenes.js";
import { isPanicked, panic } from "./show.js";
import { listenButton } from "./sound.js";
import { desk, get, meterView, nameOf, refresh, soloed, store, view } from "./store.js";

/** @param {number} db */
const decibels = (db) => db.toFixed(1).replace("-", "−");

/**
 * @param {string} label
 * @param {(meters: Meters) => {text: string, alarm: boolean}} read
 */
function gauge(label, read) {
  const value = el("b");
  const node = el("div", { class: `gauge ${label.toLowerCase()}` }, el("span", {}, label), value);
  return meterView(node, () => {
    const { text, alarm } = read(store.meters);
    setText(value, text);
    node.classList.toggle("alarm", alarm);
  });
}

function recordButton() {
  const node = button("", () => send({ do: store.meters.recording ? "stop_recording" : "record" }), {
    id: "record",
    title: "Record the outputs to the scene's folder",
  });
  return meterView(node, () => {
    node.ariaPressed = String(store.meters.recording);
    setText(node, store.meters.recording ? clock(store.meters.recorded_s) : "Record");
  });
}

/**
 * Undoes or redoes an edit, after a question if that makes something much louder.
 * @param {"undo" | "redo"} step
 */
export async function retrace(step) {
  if (desk().locked) refuseLocked();
  else if (await confirmRise(desk()[`${step}_words`], desk()[`${step}_rise_db`], step)) send({ do: step });
}

/** @param {"undo" | "redo"} step @param {string} label */
function historyButton(step, label) {
  const node = button(label, () => retrace(step), { id: step });
  return meterView(node, () => {
    const title = `${label}: ${desk()[`${step}_words`] || "nothing"}`;
    node.disabled = !desk()[step] || desk().locked;
    if (node.title !== title) node.title = title;
  });
}

function lockButton() {
  const node = button("", () => send({ do: "lock", value: !desk().locked }), {
    id: "lock",
    class: "toggle",
    title: "Refuses edits, undo, seeking and other rooms or files. Cues, levels and positions still work.",
  });
  return meterView(node, () => {
    node.ariaPressed = String(desk().locked);
    setText(node, desk().locked ? "Locked" : "Lock");
  });
}

function soloLight() {
  const node = button("Solo", () => send({ do: "clear_solo" }), { id: "solo", class: "light" });
  return view(node, () => {
    const names = soloed().map(({ id }) => nameOf(id));
    node.disabled = names.length === 0;
    node.title = names.length ? `Only ${names.join(", ")} can be heard. Click to clear.` : "No source is in solo";
  });
}

function muteButton() {
  const node = control("output.mute");
  node.title = "Silences every output (M)";
  return view(node, () => setText(node, get("output.mute") ? "All muted" : "Mute all"));
}

function health() {
  let highest = -120;
  const clear = () => {
    highest = -120;
    refresh();
  };
  const peak = button("", clear, { class: "bare", title: "The highest peak before the limiter. Click to clear." });
  let engines = store.engines;
  const peakText = () => {
    if (engines !== store.engines) [engines, highest] = [store.engines, -120];
    highest = Math.max(highest, ...store.meters.outputs_db);
    if (highest >= 0) return "CLIP";
    return highest > -100 ? decibels(highest) : "−∞";
  };
  peak.append(gauge("Peak", () => ({ text: peakText(), alarm: highest >= 0 })));
  const load = gauge("DSP", (m) => ({ text: `${(100 * m.load).toFixed(0)}%`, alarm: m.load > 0.8 }));
  const late = gauge("Late", (m) => ({ text: String(m.late_cycles), alarm: m.late_cycles > 0 }));
  const xruns = gauge("Xruns", (m) => ({ text: String(m.xruns), alarm: m.xruns > 0 }));
  const limit = gauge("Limit", (m) => ({ text: decibels(m.limiter_db), alarm: m.limiter_db < 0 }));
  view(xruns, () => (xruns.hidden = store.rig.preview));
  return el("div", { class: "cluster health" }, load, late, xruns, limit, peak);
}

function panicButton() {
  const node = button("Panic", panic, {
    id: "panic",
    title: "Fades all out in a second, stops the pieces and mutes the inputs. A second press cuts (Escape)",
  });
  return meterView(node, () => node.classList.toggle("lit", isPanicked()));
}

function fileButton() {
  const name = el("span", { class: "file" });
  const node = lockable(button("", () => showScenes().catch(showError), { id: "scenes" }));
  node.append(name, el("span", { class: "brief" }, "Scene"), " ▾");
  return meterView(node, () => {
    setText(name, store.meters.file);
    const title = `${store.meters.unsaved ? "● " : ""}${store.meters.file} – nave`;
    if (document.title !== title) document.title = title;
    name.classList.toggle("unsaved", store.meters.unsaved);
    node.title = `${store.meters.unsaved ? "Changed since it was saved" : "Saved"}. New, open, save as`;
  });
}

export function buildHeader() {
  const save = button("Save", () => send({ do: "save" }), { id: "save" });
  meterView(save, () => save.classList.toggle("unsaved", store.meters.unsaved));
  const listen = listenButton();
  byId("top").append(
    view(listen, () => (listen.hidden = !store.rig.preview)),
    health(),
    el(
      "div",
      { class: "cluster session" },
      recordButton(),
      historyButton("undo", "Undo"),
      historyButton("redo", "Redo"),
      lockButton(),
      lockable(button("New scene", newScene, { id: "new" })),
      fileButton(),
      lockable(save),
    ),
    el("div", { class: "cluster silence" }, soloLight(), muteButton(), panicButton()),
  );
}
