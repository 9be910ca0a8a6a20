// Choosing, fetching and importing rooms.
import { lockable } from "./buttons.js";
import { request, set } from "./commands.js";
import { showChoice, showDialog } from "./dialogs.js";
import { button, byId, el, labelled, numberInput, setText } from "./dom.js";
import { messageOf, showError, showWhile } from "./messages.js";
import { get, store, view } from "./store.js";

export async function loadLibrary() {
  /** @type {Library} */
  const library = await request("library");
  byId("files").replaceChildren(...library.files.map((value) => el("option", { value })));
  return library;
}

/** @param {string} progressText @param {string} route @param {object} body */
async function installRoom(progressText, route, body) {
  /** @type {ImportReport} */
  const report = await showWhile(progressText, request(route, body));
  const lines = [...(report.warnings ?? []).map((text) => `Warning: ${text}`), ...(report.notes ?? [])];
  if (lines.length)
    showChoice("The room is playing", [el("ul", {}, ...lines.map((text) => el("li", {}, text)))], {}, "Close");
}

/**
 * @param {string} use
 * @returns {Promise<RoomFacts | undefined>} nothing for a room that cannot be read, which choosing it will explain
 */
export const roomFacts = (use) => request(`room?use=${encodeURIComponent(use)}`).catch(() => undefined);

/** @param {Point} size */
const sizeText = (size) => `${size.map((m) => Number(m.toFixed(m < 10 ? 1 : 0))).join(" × ")} m`;

/** @param {string} use */
function factsLine(use) {
  const node = el("output", {}, "…");
  roomFacts(use).then((facts) => {
    const time = facts?.decay_s ? `${facts.decay_s.toFixed(1)} s · ` : "";
    setText(node, facts ? time + sizeText(facts.size) : "cannot be read");
  });
  return node;
}

async function browse() {
  const cards = (await loadLibrary()).rooms.map(({ use, title, credit, download }) => {
    const card = button(
      "",
      () => {
        card.closest("dialog")?.close();
        if (download) installRoom(`Downloading ${title}…`, `fetch/${encodeURIComponent(use)}`, {}).catch(showError);
        else set("room.use", use);
      },
      { class: "card", "data-use": use, "aria-pressed": String(use === get("room.use")) },
    );
    card.append(
      el("b", {}, title),
      factsLine(use),
      el("span", {}, credit),
      el("em", {}, download ? `Download ${(download / 1e6).toFixed(1)} MB` : ""),
    );
    return card;
  });
  await showChoice("Rooms", cards, {}, "Close");
}

/** @type {Record<string, string>} */
const formatLabels = {
  fuma: "B-format, FuMa: W X Y Z",
  ambix: "B-format, AmbiX: W Y Z X",
  n3d: "B-format, N3D",
  "a-format": "A-format: FLU FRD BLD BRU",
  "true-stereo": "True stereo: LL LR RL RR",
  walls: "Five walls: left, right, front, back, ceiling",
  surround: "Surround",
  stereo: "Stereo",
  mono: "Mono",
};

/**
 * Files named W, X, Y and Z are in order once they are sorted. Those named after A-format's capsules are not.
 * @param {File[]} files
 */
function inChannelOrder(files) {
  const capsules = ["FLU", "FRD", "BLD", "BRU"].map((name) => files.find((f) => f.name.toUpperCase().includes(name)));
  const found = new Set(capsules.flatMap((file) => file ?? []));
  return files.length === 4 && found.size === 4 ? [...found] : files;
}

/** @param {File[]} files @param {Record<string, {value: string}>} fields */
function formOf(files, fields = {}) {
  const form = new FormData();
  for (const [key, input] of Object.entries(fields)) form.append(key, input.value);
  for (const file of files) form.append("file", file);
  return form;
}

/**
 * Imports a room. If it seems to be no response, the user is asked.
 * @param {FormData} form
 */
async function importOrAsk(form) {
  try {
    await installRoom("Importing…", "import", form);
  } catch (error) {
    if (!(error instanceof Error && "forcible" in error)) throw error;
    if (!(await showDialog("The import was refused", "Import anyway", [el("p", {}, messageOf(error))]))) return;
    form.append("force", "yes");
    await installRoom("Importing…", "import", form);
  }
}

/**
 * Asks what the user knows of a recording, with the likeliest format chosen, and makes a room of it.
 * @param {File[]} dropped
 * @returns {Promise<string>} "source" if the user would rather play the files
 */
export async function importRoom(dropped) {
  const files = inChannelOrder(dropped);
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  if (bytes > store.rig.upload_mib * 2 ** 20) throw new Error(`A room's files may hold ${store.rig.upload_mib} MiB.`);
  const names = files.map((file) => file.name).join(", ");
  /** @type {Judgement} */
  const { formats, channels } = await request("judge", formOf(files));
  const found = `${names}: an impulse response in ${channels} ${channels === 1 ? "channel" : "channels"}`;
  const asSource = { source: files.length > 1 ? "Play them as sources" : "Play it as a source" };
  if (!formats.length) {
    const text = el("p", {}, `${found}, which fits no format of a room.`);
    return showChoice("This makes no room", [text], asSource, "Close");
  }
  const metres = () => numberInput("", { min: "0", placeholder: "estimate" });
  const options = formats.map((value, i) => {
    const guess = i === 0 && channels > 2 ? " (best guess)" : "";
    return el("option", { value }, (formatLabels[value] ?? value) + guess);
  });
  const others = Object.entries(formatLabels).flatMap(([value, label]) =>
    formats.includes(value) ? [] : el("option", { value }, label),
  );
  const fields = {
    format: el("select", {}, ...options, el("optgroup", { label: "These do not seem to fit" }, ...others)),
    name: el("input", { value: files[0].name.replace(/\.\w+$/, "") }),
    credit: el("input"),
    width: metres(),
    depth: metres(),
    height: metres(),
    distance: metres(),
  };
  const inputs = Object.entries(fields).map(([key, input]) => {
    const unit = input.type === "number" ? ", m" : "";
    return labelled(key[0].toUpperCase() + key.slice(1) + unit, input);
  });
  const content = [
    el("p", {}, `${found}${files.length > 1 ? ", in this order" : ""}.`),
    inputs[0],
    el("div", { class: "row" }, ...inputs.slice(1, 3)),
    el("div", { class: "row" }, ...inputs.slice(3)),
  ];
  const answer = await showChoice("Import a room", content, { room: "Import", ...asSource });
  if (answer === "room") await importOrAsk(formOf(files, fields));
  return answer;
}

export function roomCard() {
  const name = el("b");
  const credit = el("span");
  const current = button("", () => browse().catch(showError), { class: "card", id: "rooms", title: "Choose a room" });
  current.append(name, el("em", {}, "▾"), credit);
  return view(lockable(current), () => {
    setText(name, store.room.name);
    const size = sizeText(store.room.high.map((x, i) => x - store.room.low[i]));
    setText(credit, [size, store.room.credit].filter(Boolean).join(" · "));
  });
}
