// Questions to the user.
import { button, el } from "./dom.js";

/**
 * A hidden input whose click() asks for files.
 * @param {(files: File[]) => void} take
 */
export function filePicker(take) {
  const picker = el("input", { type: "file", multiple: "", hidden: "" });
  picker.onchange = () => {
    if (picker.files?.length) take([...picker.files]);
    picker.value = "";
  };
  return picker;
}

const openDialogs = () => [...document.querySelectorAll("dialog")].filter((dialog) => dialog.open);

/** Leaves only the newest dialog, Mute all and Panic to be used. A modal dialog of the browser would take those too. */
function shieldPage() {
  const newest = openDialogs().at(-1);
  for (const node of document.querySelectorAll("body > :not(#top), #top > :not(.silence)")) {
    if (node instanceof HTMLElement) node.inert = newest !== undefined && node !== newest;
  }
}

/** Closes the newest dialog, and says whether there was one. */
export function closeDialog() {
  const newest = openDialogs().at(-1);
  newest?.close();
  return newest !== undefined;
}

/**
 * Offers actions in a dialog. The first is the main one, unless the dialog only tells something and is to be closed.
 * @param {string} title
 * @param {Node[]} content
 * @param {Record<string, string>} actions their labels
 * @returns {Promise<string>} the key of the action that was chosen, or ""
 */
export function showChoice(title, content, actions, dismissal = "Cancel") {
  const cancel = button(dismissal, () => dialog.close());
  const buttons = Object.entries(actions).map(([value, label], i) =>
    el("button", i || dismissal === "Close" ? { value, formnovalidate: "" } : { value, class: "primary" }, label),
  );
  const footer = el("footer", {}, cancel, ...buttons);
  const form = el("form", { method: "dialog" }, el("h2", {}, title), ...content, footer);
  const dialog = el("dialog", { "aria-label": title }, form);
  const focused = document.activeElement;
  document.body.append(dialog);
  dialog.show();
  shieldPage();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      shieldPage();
      if (focused instanceof HTMLElement && !(focused instanceof HTMLInputElement)) focused.focus();
      resolve(dialog.returnValue);
    }),
  );
}

/**
 * Asks a question in a dialog.
 * @param {string} title
 * @param {string} action
 * @param {Node[]} content
 */
export const showDialog = async (title, action, content) => Boolean(await showChoice(title, content, { yes: action }));
