// The Cues tab: the list, with its pointer at the cue on standby.
import { lockable } from "./buttons.js";
import { send } from "./commands.js";
import { cueEditor } from "./cue-editor.js";
import { cueFields, cueOf } from "./cue-fields.js";
import { abridged, storeBar } from "./cue-store.js";
import { button, el, keepChildren, setText } from "./dom.js";
import { guarded } from "./fields.js";
import { nextCue, presentCue, standBy } from "./show.js";
import { desk, refresh, store, view } from "./store.js";

/** The ID of the cue whose editor is open. */
let edited = 0;

/** @param {number} id */
function row(id) {
  const { number, name, time, fade } = cueFields(id);
  const toggleEditor = () => {
    edited = edited === id ? 0 : id;
    refresh();
  };
  const edit = lockable(button("Edit", toggleEditor, { class: "edit", title: "Change the cue without firing it" }));
  const recall = button("Recall", () => send({ do: "recall", id }), { class: "recall", title: "Jump to this cue now" });
  const summary = el("p");
  const fields = [number, name, time, fade].map(guarded);
  for (const box of fields) box.tabIndex = -1; // the keyboard has the editor
  const line = el("div", { class: "cue" }, ...fields, el("div", { class: "actions" }, recall, edit), summary);
  let standbyBefore = id;
  line.onclick = ({ target, detail }) => {
    if (target instanceof HTMLButtonElement || (target instanceof HTMLInputElement && !target.readOnly)) return;
    if (detail > 1) return;
    standbyBefore = nextCue()?.id ?? id;
    standBy(id);
  };
  // The first click of two has moved the pointer, and an edit should not.
  line.ondblclick = ({ target }) => {
    if (target instanceof HTMLInputElement && !target.readOnly) standBy(standbyBefore);
  };
  const node = el("li", {}, line);
  return view(node, () => {
    const { words } = cueOf(id);
    setText(summary, abridged(words, 8) || "Does nothing");
    summary.title = words.join("\n");
    const present = presentCue()?.id === id;
    const next = nextCue()?.id === id;
    const arrived = (next && !line.matches(".next")) || (present && !line.matches(".present"));
    if (arrived && !line.matches(":hover")) line.scrollIntoView({ block: "nearest" });
    line.classList.toggle("present", present);
    line.classList.toggle("next", next);
    line.ariaCurrent = next ? "step" : null;
    // Tab passes a long list in two strokes.
    recall.tabIndex = edit.tabIndex = id === (nextCue() ?? presentCue())?.id ? 0 : -1;
    const open = edited === id && !desk().locked;
    edit.ariaExpanded = String(open);
    if (open && node.children.length === 1) node.appendChild(cueEditor(id)).scrollIntoView({ block: "nearest" });
    if (!open) node.children[1]?.remove();
  });
}

export function cuePanel() {
  const list = el("ol", { "aria-label": "Cues. The arrow keys choose the one on standby.", tabindex: "0" });
  const headings = ["No.", "Cue", "Fires", "Fade"].map((text) => el("h2", {}, text));
  const head = el("div", { class: "cue headings", "aria-hidden": "true" }, ...headings);
  const help = "Start a piece on its strip, set the levels and the room, and store that as a cue. Space then fires it.";
  const note = el("p", { class: "note" }, help);
  const update = keepChildren(list);
  view(list, () => {
    update(store.cues.map(({ id }) => [id, () => row(id)]));
    note.hidden = store.cues.length > 0;
    head.hidden = !note.hidden;
  });
  return [el("div", { id: "cues" }, storeBar(), note, head, list)];
}
