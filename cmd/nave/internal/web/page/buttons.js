// Buttons for the edits that a lock refuses.
import { button } from "./dom.js";
import { desk, view } from "./store.js";

/**
 * Disables a control while the show is locked, or while it has nothing to act on.
 * @template {HTMLButtonElement | HTMLInputElement | HTMLSelectElement} T
 * @param {T} node
 */
export const lockable = (node, usable = () => true) => view(node, () => (node.disabled = desk().locked || !usable()));

const doubleClickMs = 500;
let lastRemovalMs = -Infinity;

/**
 * After a removal the next thing's button is under the pointer, so the second click of two does nothing.
 * @param {string} label
 * @param {() => void} remove
 * @param {Record<string, string>} [attributes]
 */
export function removeButton(label, remove, attributes = {}) {
  const node = button(label, remove, { class: "danger", ...attributes });
  node.onclick = ({ detail, timeStamp }) => {
    if (detail > 1 || timeStamp - lastRemovalMs < doubleClickMs) return;
    lastRemovalMs = timeStamp;
    remove();
  };
  return lockable(node);
}
