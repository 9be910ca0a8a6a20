// Sends commands to the server.
//
// Commands go one at a time and in order. Gains, mutes and solos have a queue of their own, and so have the cues and
// the transport, so that they never wait for a command that opens or writes a file. Every other command waits for
// those before it, so that a save holds them. A panic waits for nothing, and drops the cues that do.
import { clearMessage, lockTopic, messageOf, toast } from "./messages.js";
import { desk, dropEchoedEdits, pending, refresh, untilRevision } from "./store.js";

/**
 * @typedef {object} Waiting
 * @property {Command} command
 * @property {Promise<unknown>} after what has to end before it is sent
 * @property {(receipt?: Receipt) => void} done
 */

/**
 * @template T
 * @param {string} route
 * @param {object} [body]
 * @returns {Promise<T>}
 */
export async function request(route, body) {
  const options = body && { method: "POST", body: body instanceof FormData ? body : JSON.stringify(body) };
  const response = await fetch(`api/${route}`, options);
  if (response.ok) return response.json();
  const isJSON = response.headers.get("Content-Type") === "application/json";
  const failure = isJSON ? await response.json() : { error: await response.text() };
  throw Object.assign(new Error(failure.error), failure);
}

/**
 * What a command changes.
 * @param {Command} command
 */
const targetOf = (command) => `${command.source ?? command.id ?? 0} ${command.key ?? command.do}`;

/** @param {Command} command */
const isLevel = (command) => command.do === "clear_solo" || /\.(gain|send|mute|solo)$/.test(command.key ?? "");

/** @param {Command} command */
const runsTheShow = (command) =>
  ["go", "back", "recall", "standby", "start", "stop", "play", "pause", "rewind"].includes(command.do);

/**
 * Sends a command at once. The message of a failure goes when the same has succeeded.
 * @param {Command} command
 * @returns {Promise<Receipt | undefined>}
 */
async function post(command) {
  try {
    /** @type {Receipt} */
    const receipt = await request("command", command);
    clearMessage(targetOf(command));
    return receipt;
  } catch (error) {
    toast(messageOf(error), true, desk().locked && /locked/.test(messageOf(error)) ? lockTopic : targetOf(command));
  }
}

// The edits of one drag, or of one held key, are one step to undo. The random part tells browsers apart.
const browserId = Math.random().toString(36).slice(2);
let gestures = 0;
for (const type of ["pointerdown", "click", "dblclick", "change"]) addEventListener(type, () => gestures++, true);
addEventListener("keydown", ({ repeat }) => (gestures += Number(!repeat)), true);

class Queue {
  /** @type {Waiting[]} */
  #waiting = [];
  #sending = false;

  /**
   * @param {Command} command
   * @param {Promise<unknown>} after
   * @returns {Promise<Receipt | undefined>}
   */
  add(command, after = Promise.resolve()) {
    return new Promise((done) => {
      this.#waiting.push({ command, after, done });
      if (!this.#sending) this.#sendAll();
    });
  }

  /**
   * Drops the waiting command that a newer one makes needless.
   * @param {Command} newer
   */
  dropOlder(newer) {
    const index = this.#waiting.findIndex(
      ({ command }) => targetOf(command) === targetOf(newer) && command.gesture === newer.gesture,
    );
    if (index >= 0) this.#waiting.splice(index, 1)[0].done();
  }

  dropAll() {
    for (const { done } of this.#waiting.splice(0)) done();
  }

  async #sendAll() {
    this.#sending = true;
    for (let next = this.#waiting.shift(); next; next = this.#waiting.shift()) {
      await next.after;
      const receipt = await post(next.command);
      const edit = pending.get(targetOf(next.command));
      if (edit?.command === next.command) edit.revision = receipt?.revision ?? 0;
      dropEchoedEdits();
      next.done(receipt);
    }
    this.#sending = false;
  }
}

const levels = new Queue();
const show = new Queue();
const others = new Queue();
/** @type {Set<Promise<unknown>>} */
const unanswered = new Set();

/**
 * Of a drag, only the latest step waits.
 * @param {Command} command
 * @returns {Promise<Receipt | undefined>} nothing if it failed or was replaced
 */
export function send(command) {
  if (command.do === "panic") {
    show.dropAll();
    return post(command);
  }
  let queue = others;
  if (isLevel(command)) queue = levels;
  if (runsTheShow(command)) queue = show;
  if (command.do === "set" || command.do === "path") {
    command.gesture = `${browserId} ${gestures}`;
    pending.set(targetOf(command), { command, revision: Infinity });
    queue.dropOlder(command);
    refresh();
  }
  if (queue === others) return others.add(command, Promise.all(unanswered));
  const answer = queue.add(command);
  unanswered.add(answer);
  return answer.finally(() => unanswered.delete(answer));
}

/**
 * Sends a command, and waits until the page's scene shows its effect.
 * @param {Command} command
 */
export async function sendAndWait(command) {
  const receipt = await send(command);
  if (receipt) await untilRevision(receipt.revision);
  return receipt;
}

/**
 * Sets a parameter of the scene, or of the source or group that has an ID.
 * @param {string} key
 * @param {Value} value
 */
export function set(key, value, id = 0) {
  send(key.startsWith("group.") ? { do: "set", key, value, id } : { do: "set", key, value, source: id });
}
