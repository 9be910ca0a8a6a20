// An answer that takes the server some seconds, and holds only for the scene that it was asked about.
import { button, el } from "./dom.js";
import { messageOf } from "./messages.js";
import { store } from "./store.js";

/**
 * Returns the settings whose keys match, but for the room's angle, on which no answer depends.
 * @param {RegExp} keys
 */
export const settingsLike = (keys) =>
  Object.entries(store.settings).filter(([key]) => keys.test(key) && !/^room\.(rotation|drift)/.test(key));

/**
 * Returns a button that asks, a node for the answer, and a function that withdraws it once its premises have changed.
 * @param {object} question
 * @param {string} question.id
 * @param {string} question.label
 * @param {string} question.waiting what stands there meanwhile
 * @param {string} question.withdrawn
 * @param {() => string} question.premises all that the answer depends on
 * @param {() => Promise<Node[]>} question.ask
 */
export function answerTo({ id, label, waiting, withdrawn, premises, ask }) {
  const result = el("div", { class: "advice", "aria-live": "polite" });
  const note = (/** @type {string} */ text) => result.replaceChildren(el("p", { class: "note" }, text));
  let answeredOn = "";
  const withdrawIfStale = () => {
    if (!answeredOn || answeredOn === premises()) return;
    answeredOn = "";
    note(withdrawn);
  };
  const askButton = button(
    label,
    async () => {
      const asked = premises();
      askButton.disabled = true;
      answeredOn = "";
      note(waiting);
      result.replaceChildren(...(await ask().catch((error) => [el("p", { class: "failed" }, messageOf(error))])));
      answeredOn = asked;
      withdrawIfStale();
      askButton.disabled = false;
    },
    { id },
  );
  return { askButton, result, withdrawIfStale };
}

/** @param {string} png in base 64 @param {string} alt */
export const plot = (png, alt) => el("img", { src: `data:image/png;base64,${png}`, alt });
