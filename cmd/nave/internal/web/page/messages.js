// The line of messages at the foot of the page. Problems that last are alerts instead.
import { byId, el } from "./dom.js";

/**
 * @param {string} text
 * @param {string} topic a later message on it, or clearMessage, takes this one away
 */
export function toast(text, failed = false, topic = text) {
  const list = byId("toasts");
  clearMessage(topic);
  if (!failed) for (const older of list.querySelectorAll(".told")) older.remove();
  const node = el("p", { class: failed ? "failed" : "told", "data-topic": topic }, text);
  node.onclick = () => node.remove();
  list.append(node);
  if (list.children.length > 3) list.firstChild?.remove();
  setTimeout(() => node.remove(), failed ? 12000 : 6000);
}

/** @param {string} topic */
export function clearMessage(topic) {
  for (const node of byId("toasts").querySelectorAll("p")) if (node.dataset.topic === topic) node.remove();
}

/**
 * Says what is being done for as long as it takes.
 * @template T
 * @param {string} text
 * @param {Promise<T>} work
 */
export function showWhile(text, work) {
  const node = el("p", {}, text);
  byId("toasts").append(node);
  return work.finally(() => node.remove());
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {unknown} error */
export const showError = (error) => toast(messageOf(error), true);

/** The topic of what the lock has refused. */
export const lockTopic = "lock";
export const refuseLocked = () => toast("The show is locked. Unlock it first.", true, lockTopic);
