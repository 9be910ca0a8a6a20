// The bar that runs the show: the transport, the present and the next cue, Back and Go.
import { lockable } from "./buttons.js";
import { send, sendAndWait } from "./commands.js";
import { button, byId, el, setText } from "./dom.js";
import { clock } from "./scale.js";
import { desk, meterView, openTab, store, view } from "./store.js";

/** @returns {Cue | undefined} */
export const presentCue = () => store.cues[desk().cue - 1];
/** @returns {Cue | undefined} */
export const nextCue = () => store.cues[desk().standby - 1];

/** A second press within this time is a bounce of the key, or a nervous finger. */
const bounceMs = 300;
let lastGoMs = -Infinity;

/** @param {Event} press */
export function go({ timeStamp }) {
  if (!store.cues.length || timeStamp - lastGoMs < bounceMs) return;
  lastGoMs = timeStamp;
  send({ do: "go", value: true });
}

/** A crash leaves the desk as a panic does, but has an alert of its own. */
export const isPanicked = () => desk().panicked && !desk().place;

export const panic = () => void send({ do: "panic" });

/** The ID that was last sent to stand by, until the page shows it. Quick presses count on from it. */
let askedId = 0;

/** @param {number} id */
export async function standBy(id) {
  askedId = id;
  await sendAndWait({ do: "standby", id });
  if (askedId === id) askedId = 0;
}

/** @param {number} step */
export function moveStandby(step) {
  const place = store.cuePlaces.get(askedId) ?? desk().standby;
  const cue = store.cues[place + step - 1];
  if (cue) standBy(cue.id);
}

export function back() {
  if (store.cues.length) send({ do: "back" });
}

export function togglePlay() {
  send({ do: desk().stopped ? "play" : "pause" });
}

/** The piece from its start to its end, with a mark for each timed cue. */
function timeline() {
  const seek = el("input", { id: "seek", type: "range", min: "0", step: "0.1", "aria-label": "Place in the piece" });
  const marks = el("div", { class: "marks", "aria-hidden": "true" });
  let held = false;
  let marked = "";
  seek.oninput = () => (held = true);
  // Seeking on the way would fire every timed cue that the hand passes.
  seek.onchange = async () => {
    held = true;
    await send({ do: "seek", value: seek.valueAsNumber });
    held = false;
  };
  // A drag that ends where it began is no change.
  seek.onpointerup = seek.onpointercancel = () => (held = false);
  meterView(seek, () => {
    const times = store.cues.flatMap((cue) => cue.at_s ?? []);
    const lengthS = Math.max(desk().length_s, ...times);
    seek.disabled = lengthS === 0 || desk().locked;
    if (!held) Object.assign(seek, { max: String(lengthS), value: String(desk().seconds) });
    seek.style.setProperty("--at", (seek.valueAsNumber / (lengthS || 1)).toFixed(3));
    if (marked === `${lengthS} ${times}`) return;
    marked = `${lengthS} ${times}`;
    marks.replaceChildren(
      ...times.map((seconds) => {
        const mark = el("i");
        mark.style.left = `${(100 * seconds) / (lengthS || 1)}%`;
        return mark;
      }),
    );
  });
  return {
    node: el("div", { class: "timeline" }, marks, seek),
    seconds: () => (held ? seek.valueAsNumber : desk().seconds),
  };
}

function transport() {
  const rewind = button("", () => send({ do: "rewind" }), {
    id: "rewind",
    class: "icon",
    "data-icon": "rewind",
    "aria-label": "Rewind",
    title: "Rewind",
  });
  const play = button("", togglePlay, { id: "play", class: "icon" });
  const line = timeline();
  const time = el("time", { id: "clock" });
  const length = el("span", { class: "length" });
  const node = el("div", { class: "transport", role: "group", "aria-label": "Transport" });
  node.append(lockable(rewind), play, time, length, line.node);
  return meterView(node, () => {
    const { stopped, length_s: lengthS } = desk();
    if (play.dataset.icon !== (stopped ? "play" : "pause")) {
      play.dataset.icon = stopped ? "play" : "pause";
      play.ariaLabel = stopped ? "Play" : "Pause";
      play.title = `${play.ariaLabel} (P)`;
    }
    node.classList.toggle("stopped", stopped);
    setText(time, clock(line.seconds()));
    const whole = lengthS > line.seconds() ? `of ${clock(lengthS)}` : "";
    const standing = isPanicked() ? "panic" : "paused";
    setText(length, stopped ? standing : whole);
  });
}

function describePresent() {
  const { cue, changed_words: changed, fade_left_s: leftS, fade_s: fadeS } = desk();
  const edited = cue > 0 && changed.length ? "changed" : "";
  return {
    number: presentCue()?.number ?? 0,
    name: presentCue()?.name ?? "Before the first cue",
    detail: leftS > 0 ? `fading, ${leftS.toFixed(1)} s` : edited,
    progress: leftS > 0 ? 1 - leftS / fadeS : 0,
  };
}

function describeNext() {
  const cue = nextCue();
  if (!cue) return { number: 0, name: "End of the list", detail: "", progress: 0 };
  const { timed, timed_s: timedS, seconds, standby } = desk();
  const timedCue = timed === standby ? "" : `cue ${store.cues[timed - 1]?.number} `;
  const details = [
    desk().next_ready ? "" : "preparing",
    timed ? `${timedCue}in ${clock(Math.max(timedS - seconds, 0))}` : "",
    cue.fade_s ? `fade ${cue.fade_s} s` : "",
  ];
  return { number: cue.number, name: cue.name, detail: details.filter(Boolean).join(" · "), progress: 0 };
}

/**
 * @param {string} id
 * @param {string} title
 * @param {typeof describeNext} describe
 */
function display(id, title, describe) {
  const number = el("b");
  const name = el("strong");
  const detail = el("em");
  const node = button("", () => openTab("Cues"), { id, class: "display", title: "Show the cue list" });
  node.append(el("span", {}, title), detail, number, name);
  return meterView(node, () => {
    const shown = describe();
    setText(number, shown.number ? String(shown.number) : "");
    setText(name, shown.name);
    setText(detail, shown.detail);
    node.classList.toggle("empty", !shown.number);
    node.style.setProperty("--at", shown.progress.toFixed(3));
  });
}

export function buildShow() {
  const backButton = button("Back", back, { id: "back", title: "The previous cue (B)" });
  const goButton = el("button", { type: "button", id: "go", title: "The cue on standby (space bar)" }, "GO");
  goButton.onclick = go;
  const bar = byId("show");
  const displays = [display("present", "Now", describePresent), display("next", "Standby", describeNext)];
  bar.append(transport(), ...displays, backButton, goButton);
  view(bar, () => bar.classList.toggle("has-cues", store.cues.length > 0));
  meterView(goButton, () => {
    goButton.disabled = !nextCue();
    backButton.disabled = !presentCue();
  });
}
