// Whether a source or a group plays, how long it has left, and its Start and Stop.
import { send } from "./commands.js";
import { button, el, setText } from "./dom.js";
import { wholeClock } from "./scale.js";
import { desk, get, isSilenced, membersOf, meterView, sourceOf, store } from "./store.js";

/** @typedef {{state: "fading" | "playing" | "paused" | "live" | "ended" | "stopped", leftS: number}} Run */

/** A group is in the first of these states that any of its sources is in. */
const states = ["playing", "fading", "paused", "live", "ended", "stopped"];

/** @param {number} id @returns {Run} */
function runOfSource(id) {
  const { seconds = 0, length_s: lengthS = 0 } = store.sourceMeters.get(id) ?? {};
  const fadeLeftS = desk().stops_left_s[id];
  if (fadeLeftS > 0) return { state: "fading", leftS: fadeLeftS };
  if (fadeLeftS === 0) return { state: "stopped", leftS: lengthS };
  if (!get("source.file", id)) return { state: "live", leftS: 0 };
  if (seconds >= lengthS && !get("source.loop", id)) return { state: "ended", leftS: 0 };
  return { state: get("source.paused", id) ? "paused" : "playing", leftS: lengthS - seconds };
}

/** @param {number} id @returns {Run} */
function runOf(id) {
  const runs = (sourceOf(id) ? [id] : membersOf(id)).map(runOfSource);
  runs.sort((a, b) => states.indexOf(a.state) - states.indexOf(b.state) || b.leftS - a.leftS);
  return runs[0] ?? { state: "stopped", leftS: 0 };
}

/** @param {Run} run @param {boolean} brief */
function runText({ state, leftS }, brief) {
  const time = wholeClock(Math.ceil(leftS));
  if (state === "playing") return `−${time}`;
  if (brief) return "";
  return state === "stopped" && leftS ? `stopped · ${time}` : state;
}

/**
 * Returns the buttons and the time left. A compact strip has only the button that would change something.
 * @param {number} id
 * @param {string} label for screen readers
 * @param {boolean} compact
 */
export function pieceControls(id, label, compact) {
  /** @param {"start" | "stop"} act @param {string} icon @param {string} title */
  const key = (act, icon, title) =>
    button("", () => send({ do: act, id }), {
      class: `icon ${act}`,
      "data-icon": icon,
      "aria-label": `${label} ${act}`,
      title,
    });
  const start = key("start", "play", "Start from the top");
  const stop = key("stop", "stop", "Stop");
  const time = el("time", { class: "left" });
  const keys = el("div", { class: "run" }, start, stop);
  meterView(keys, () => {
    const run = runOf(id);
    const shut = run.state === "live" && sourceOf(id) && isSilenced(id);
    setText(time, shut && !compact ? "muted" : runText(run, compact));
    time.classList.toggle("shut", Boolean(shut));
    if (keys.dataset.state === run.state) return;
    keys.dataset.state = time.dataset.state = run.state;
    const silent = run.state === "stopped" || run.state === "ended";
    // A live input that is open has its mute.
    start.hidden = run.state === "live" || (compact && !silent);
    stop.hidden = run.state === "live" || (compact && silent);
    stop.disabled = run.state === "stopped";
    keys.ariaLabel = `${label} is ${run.state}`;
  });
  keys.role = "group";
  return { keys, time };
}
