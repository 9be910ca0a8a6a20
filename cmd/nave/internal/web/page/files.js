// Files that are dropped or chosen. The server judges each: some are for playing, and some make a room.
import { lockable } from "./buttons.js";
import { request, sendAndWait } from "./commands.js";
import { filePicker, showChoice } from "./dialogs.js";
import { button, el } from "./dom.js";
import { refuseLocked, showError, showWhile, toast } from "./messages.js";
import { importRoom, loadLibrary } from "./library.js";
import { desk, select, selectGroup } from "./store.js";

/**
 * Adds a file of the scene's folder. With add_file, one of several channels becomes a group.
 * @param {"add_mixed_file" | "add_file"} how
 * @param {string} name
 */
async function addSource(how, name) {
  const receipt = await sendAndWait({ do: how, name });
  if (receipt?.source) select(receipt.source);
  if (receipt?.group) selectGroup(receipt.group);
  if (receipt) toast(`Added ${name}. Start it on its strip, or from a cue.`);
}

/**
 * @param {File} file
 * @param {boolean} force keep it, whatever it seems to be
 * @returns {Promise<StoredFile>}
 */
async function uploadAndAdd(file, force) {
  const form = new FormData();
  if (force) form.append("force", "yes");
  form.append("file", file);
  /** @type {StoredFile} */
  const stored = await showWhile(`Reading ${file.name}…`, request("files", form));
  if (stored.file) await addSource("add_file", stored.file);
  return stored;
}

/** @param {File[]} files */
async function playAnyway(files) {
  for (const file of files) await uploadAndAdd(file, true);
}

/**
 * Says why a file is neither a source nor a room.
 * @param {File} file
 * @param {Judgement} judgement
 */
async function explain(file, { advice }) {
  // The advice has commands between backticks.
  const parts = advice.split("`").map((part, i) => (i % 2 ? el("code", {}, part) : part));
  const text = el("p", {}, `${file.name}: `, ...parts, ".");
  const answer = await showChoice("This is neither a source nor a room", [text], { source: "Play it anyway" }, "Close");
  if (answer) await playAnyway([file]);
}

/** @param {File[]} files */
async function takeFiles(files) {
  if (desk().locked) return refuseLocked();
  files.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const responses = [];
  for (const file of files) {
    // One that cannot be read does not stop the others.
    const stored = await uploadAndAdd(file, false).catch(showError);
    if (!stored || stored.file) continue;
    if (stored.kind === "response") responses.push(file);
    else await explain(file, stored);
  }
  if (responses.length && (await importRoom(responses)) === "source") await playAnyway(responses);
}

/** The server takes one upload at a time, so a drop waits for the one before it. */
let taking = Promise.resolve();

/** @param {File[]} files */
function take(files) {
  taking = taking.then(() => takeFiles(files)).catch(showError);
}

export function acceptDrops() {
  /** @param {boolean} over */
  const showTarget = (over) => document.body.classList.toggle("dropping", over);
  addEventListener("dragover", (event) => {
    event.preventDefault();
    showTarget(event.dataTransfer?.types.includes("Files") ?? false);
  });
  addEventListener("dragleave", () => showTarget(false));
  addEventListener("drop", (event) => {
    event.preventDefault();
    showTarget(false);
    if (event.dataTransfer?.files.length) take([...event.dataTransfer.files]);
  });
}

/** Takes files for a room. What is no response is dealt with as if it had been dropped. */
export function importButton() {
  const picker = filePicker(take);
  const node = button("Import…", () => picker.click(), { title: "Or drop response files anywhere on the page" });
  return el("span", { id: "import" }, lockable(node), picker);
}

async function browse() {
  const close = () => list.closest("dialog")?.close();
  /** @param {string} label @param {"add_mixed_file" | "add_file"} how @param {string} name */
  const adding = (label, how, name) =>
    button(label, () => {
      close();
      addSource(how, name);
    });
  const rows = (await loadLibrary()).files.map((name) =>
    el(
      "li",
      {},
      el("span", {}, name),
      adding("One source", "add_mixed_file", name),
      adding("Each channel", "add_file", name),
    ),
  );
  const list = el("ul", { class: "files" }, ...rows);
  const picker = filePicker((files) => {
    close();
    take(files);
  });
  const note = el("p", { class: "note" }, "These are in the scene's folder. You can also drop files on the page.");
  const upload = button("From this device…", () => picker.click());
  await showChoice("Add a file", [upload, picker, note, list], {}, "Close");
}

export const addFileButton = () => lockable(button("+ File…", () => browse().catch(showError), { id: "add-file" }));
