// Controls for one number: knobs, faders and boxes to type into.
import { set } from "./commands.js";
import { clamp, el } from "./dom.js";
import { guardJump, riseLimiter } from "./levels.js";
import { format, isAzimuth, isGain, meterShare, parse, roundToStep, scaleOf, stepOf, wrap } from "./scale.js";
import { get, param, refresh, store, view } from "./store.js";

/**
 * Where the control of an unset parameter stands.
 * @param {Param} p
 */
function automaticValue(p) {
  if (p.key === "room.merge_ms") return store.room.merge_ms;
  if (p.key === "room.end_ms") return p.max;
  return p.log ? 2 : 0;
}

/** @param {Param} p @param {number} source @returns {Binding<number>} */
export function numberBinding(p, source) {
  return {
    get() {
      const x = Number(get(p.key, source) ?? automaticValue(p));
      return p.unit === "°" ? wrap(x) : x;
    },
    set: (x) => set(p.key, x, source),
    reset: () => set(p.key, p.default, source),
    automatic: () => get(p.key, source) === null,
  };
}

/**
 * @param {Param} p
 * @param {Binding<number>} binding
 * @param {string} name
 */
const reset = (p, binding, name) => guardJump(p, name, binding.get(), Number(p.default), binding.reset);

/**
 * A box to type a number into.
 * @param {Param} p
 * @param {Binding<number>} binding
 */
export function entry(p, binding, name = p.label) {
  const input = el("input", {
    class: "value",
    "aria-label": `${name}, typed`,
    autocomplete: "off",
    spellcheck: "false",
  });
  const shown = () => (binding.automatic?.() ? "auto" : format(p, binding.get()));
  const isTyping = () => input.classList.contains("typing");
  input.onfocus = () => input.select();
  input.oninput = () => input.classList.add("typing");
  // Enter counts when it comes up, so that it cannot answer the question that it raises.
  input.onkeyup = ({ key }) => {
    if (key === "Escape") input.value = shown();
    if (key === "Enter" || key === "Escape") input.blur();
  };
  input.onblur = () => {
    const typed = parse(p, input.value);
    const x = p.unit === "°" && p.min < 0 ? wrap(typed) : clamp(typed, p.min, p.max);
    if (isTyping() && input.value !== shown()) {
      if (/^\s*(auto)?\s*$/i.test(input.value)) reset(p, binding, name);
      else if (Number.isFinite(x)) guardJump(p, name, binding.get(), x, () => binding.set(x));
    }
    input.classList.remove("typing");
    refresh();
  };
  return view(input, () => {
    if (!isTyping() && input.value !== shown()) input.value = shown();
  });
}

/**
 * The value that is some key presses from x.
 * @param {Param} p
 * @param {number} x
 * @param {number} steps
 * @param {boolean} fine
 */
function stepped(p, x, steps, fine) {
  const scale = scaleOf(p);
  const coarse = p.unit === "dB" || p.unit === "°" ? x + steps : scale.value(scale.share(x) + steps / 100);
  const coarseMoves = (coarse - x) * steps > 0;
  const next = !fine && coarseMoves ? coarse : x + steps * stepOf(p, x);
  return clamp(roundToStep(p, next), p.min, p.max);
}

/** @typedef {"dial" | "fader" | "fader level"} Look a level fader lies on its side */

/**
 * Follows a pointer that has gone down on a control, until it is let go.
 * @param {HTMLElement} node
 * @param {Look} look
 * @param {PointerEvent} down
 * @param {(travel: number) => void} move is given a share of the whole travel, and 0 while the pointer rests
 */
function followDrag(node, look, down, move) {
  const travelPx = { dial: 220, fader: node.clientHeight, "fader level": Math.max(node.clientWidth, 220) }[look];
  const slopPx = 8;
  // A finger that sets off up or down is scrolling, unless it is on an upright fader.
  let engaged = down.pointerType === "mouse" || look === "fader";
  let last = down;
  node.setPointerCapture(down.pointerId);
  node.onpointermove = (event) => {
    const right = event.clientX - last.clientX;
    const up = last.clientY - event.clientY;
    engaged ||= Math.abs(right) > Math.max(slopPx, Math.abs(up));
    if (!engaged) return;
    last = event;
    const pixels = { dial: right + up, fader: up, "fader level": right }[look];
    if (pixels) move(pixels / travelPx / (event.shiftKey ? 8 : 1));
  };
  const resting = setInterval(() => {
    if (!node.isConnected) clearInterval(resting);
    else if (last !== down) move(0);
  }, 50);
  node.onlostpointercapture = () => {
    clearInterval(resting);
    node.onpointermove = null;
  };
}

/**
 * A knob or a fader.
 * @param {Param} p
 * @param {Binding<number>} binding
 * @param {Look} look
 */
function slider(p, binding, look, name = p.label) {
  const scale = scaleOf(p);
  const node = el(
    "div",
    {
      class: look,
      role: "slider",
      tabindex: "0",
      title: p.help,
      "data-key": p.key,
      "aria-label": name,
      "aria-valuemin": String(p.min),
      "aria-valuemax": String(p.max),
      "aria-orientation": look === "fader level" ? "horizontal" : "vertical",
    },
    el("i"),
  );
  const origin = p.min < 0 && p.max > 0 && !isGain(p) ? scale.share(0) : 0;
  const lowest = scale.value(0);
  const limit = riseLimiter(p);
  node.onpointerdown = (down) => {
    if (down.button !== 0 || node.onpointermove) return;
    let share = scale.share(binding.get());
    let behind = false; // a level that was held back catches up while the pointer rests
    followDrag(node, look, down, (travel) => {
      if (!travel && !behind) return;
      share = clamp(share + travel, 0, 1);
      const x = limit(binding.get(), scale.value(share));
      behind = x !== scale.value(share);
      if (x !== binding.get() || binding.automatic?.()) binding.set(x);
    });
  };
  node.ondblclick = () => reset(p, binding, name);
  node.onkeydown = (event) => {
    const steps = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 }[event.key];
    const sense = isAzimuth(p) && /Left|Right/.test(event.key) ? -1 : 1;
    if (steps) binding.set(limit(binding.get(), stepped(p, binding.get(), sense * steps, event.shiftKey)));
    else if (event.key === "Home") guardJump(p, name, binding.get(), lowest, () => binding.set(lowest));
    else if (event.key === "Delete" || event.key === "Backspace") reset(p, binding, name);
    else return;
    event.preventDefault();
  };
  let drawn = "";
  return view(node, () => {
    const x = binding.get();
    const automatic = binding.automatic?.() ?? false;
    const state = `${x} ${automatic}`;
    if (state === drawn) return;
    drawn = state;
    const share = scale.share(x);
    const from = Math.min(share, origin);
    const to = automatic ? origin : Math.max(share, origin);
    node.style.cssText = `--at:${share};--from:${from};--to:${to}`;
    node.ariaValueNow = String(x);
    node.ariaValueText = automatic ? "automatic" : format(p, x);
  });
}

/** @param {Param} p @param {Binding<number>} binding */
export const knobOf = (p, binding, label = p.label, name = p.label) =>
  el("div", { class: "knob" }, slider(p, binding, "dial", name), el("span", {}, label), entry(p, binding, name));

/** @param {string} key @param {number} source @param {string} name */
export function fader(key, source, name, level = false) {
  const binding = numberBinding(param(key), source);
  return [slider(param(key), binding, level ? "fader level" : "fader", name), entry(param(key), binding, name)];
}

/**
 * @param {string} kind
 * @param {number[]} levelsDB
 * @param {(db: number) => number} shareOf
 */
function levelScale(kind, levelsDB, shareOf) {
  const marks = levelsDB.map((db) => {
    const mark = el("span", {}, db > 0 ? `+${db}` : String(db).replace("-", "−"));
    mark.style.bottom = `${100 * shareOf(db)}%`;
    return mark;
  });
  return el("div", { class: `scale ${kind}`, "aria-hidden": "true" }, ...marks);
}

/** The decibels beside an upright fader. */
export const faderScale = () =>
  levelScale("of-fader", [12, 0, -10, -20, -40, -60], scaleOf(param("source.gain")).share);

/** The decibels below full scale beside an upright meter. */
export const meterScale = () => levelScale("of-meter", [0, -12, -24, -36, -48, -60], meterShare);
