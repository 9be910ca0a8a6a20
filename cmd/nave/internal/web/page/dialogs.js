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
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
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
