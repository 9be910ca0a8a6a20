// The scene's file: a new one, another one, or this one under another name.
import { send, sendAndWait } from "./commands.js";
import { showChoice, showDialog } from "./dialogs.js";
import { button, el, labelled } from "./dom.js";
import { loadLibrary } from "./library.js";
import { showWhile } from "./messages.js";
import { openTab, store } from "./store.js";

const leaving = () => {
  const unsaved = store.meters.unsaved ? " Its unsaved changes are offered when you open it again." : "";
  return el("p", { class: "note" }, `${store.meters.file} stops playing.${unsaved}`);
};

/**
 * @param {string} title
 * @param {string} action
 * @param {Node[]} notes
 * @returns {Promise<string>} "" if the user cancels
 */
async function askForName(title, action, ...notes) {
  const name = el("input", { required: "", placeholder: "concert", autocomplete: "off" });
  const confirmed = await showDialog(title, action, [labelled("A new name in the scene's folder", name), ...notes]);
  return confirmed ? name.value.trim() : "";
}

export async function newScene() {
  const name = await askForName("New scene", "Create", leaving());
  if (name && (await showWhile(`Making ${name}…`, sendAndWait({ do: "new", name })))) openTab("Output");
}

async function saveAs() {
  const name = await askForName("Save the scene", "Save");
  if (name) send({ do: "save", name });
}

/** @param {string} name */
async function open(name) {
  if ((await showWhile(`Opening ${name}…`, sendAndWait({ do: "open", name }))) && store.cues.length) openTab("Cues");
}

export async function showScenes() {
  /** @param {string} label @param {() => void} act @param {Record<string, string>} [attributes] */
  const choice = (label, act, attributes) =>
    button(
      label,
      () => {
        list.closest("dialog")?.close();
        act();
      },
      attributes,
    );
  const others = (await loadLibrary()).scenes.filter((name) => name !== store.meters.file);
  const rows = others.map((name) =>
    el(
      "li",
      {},
      el("span", {}, name),
      choice("Open", () => open(name), { "aria-label": `Open ${name}` }),
    ),
  );
  const list = el("ul", { class: "files" }, ...rows);
  const saving = choice("Save as…", saveAs, { id: "save-as" });
  const actions = el("div", { class: "row" }, choice("New scene", newScene), saving);
  await showChoice("Scenes", [actions, list, ...(rows.length ? [leaving()] : [])], {}, "Close");
}
