// The page's copy of the running scene, and the views that show it.

export const store = {
  /** @type {Map<string, Param>} */ params: new Map(),
  /** @type {Settings} */ settings: {},
  /** @type {Source[]} */ sources: [],
  /** @type {Group[]} */ groups: [],
  /** @type {Cue[]} */ cues: [],
  /** @type {Map<number, number>} from 1, by their IDs */ cuePlaces: new Map(),
  /** @type {string[]} */ ports: [],
  /** @type {Map<number, Source | Group>} sources and groups never share an ID */ byId: new Map(),
  /** @type {Map<number, SourceMeter>} */ sourceMeters: new Map(),
  room: /** @type {Room} */ ({}),
  rig: /** @type {Rig} */ ({}),
  meters: /** @type {Meters} */ ({}),
  revision: 0,
  /** Counts the engines that the page has seen: one for each connection, layout and scene. */
  engines: 0,
  online: false,
  selected: 0,
  selectedGroup: 0,
  node: -1,
  tab: "Room",
  /** @type {Screenful} what a phone shows. The mixer also fills a wide window. */
  screen: "stage",
};

export const desk = () => store.meters.desk;

/**
 * Edits that the server has yet to echo, so that a control does not spring back while it is dragged.
 * @type {Map<string, {command: Command, revision: number}>}
 */
export const pending = new Map();
/** @type {Set<{node: Element, update: () => void, showsMeters: boolean}>} */
const views = new Set();
let stale = false;
let scheduled = false;

/**
 * Keeps a node up to date after edits, cues and the lock, for as long as it is in the document.
 * @template {Element} T
 * @param {T} node
 * @param {() => void} update
 */
export function view(node, update, showsMeters = false) {
  views.add({ node, update, showsMeters });
  refresh();
  return node;
}

/**
 * A view that also follows every reading of the meters.
 * @template {Element} T
 * @param {T} node
 * @param {() => void} update
 */
export const meterView = (node, update) => view(node, update, true);

export function refresh(edited = true) {
  stale ||= edited;
  if (scheduled) return;
  scheduled = true;
  requestAnimationFrame(() => {
    const all = stale;
    stale = false;
    scheduled = false;
    for (const one of views) {
      if (!one.node.isConnected) views.delete(one);
      else if (all || one.showsMeters) one.update();
    }
  });
}
addEventListener("resize", () => refresh());

/** @param {number} id */
export function sourceOf(id) {
  const found = store.byId.get(id);
  return found && "path" in found ? found : undefined;
}
/** @param {string} key */
export const param = (key) => /** @type {Param} */ (store.params.get(key));

/**
 * A parameter of the scene, or of the source or group that has an ID.
 * @param {string} key
 * @returns {Value}
 */
export function get(key, id = 0) {
  const edit = pending.size ? pending.get(`${id} ${key}`) : undefined;
  if (edit) return edit.command.value ?? null;
  const settings = id ? store.byId.get(id)?.settings : store.settings;
  return settings?.[key] ?? null;
}

/** @param {number} source @returns {Path} */
export const pathOf = (source) =>
  pending.get(`${source} path`)?.command.path ?? sourceOf(source)?.path ?? { nodes: [], share: false };
/** @param {number} id */
export const numberOf = (id) => sourceOf(id)?.number ?? 0;
/** @param {number} id */
export const nameOf = (id) => String(get("source.name", id) || `source ${numberOf(id)}`);

/**
 * The ID of a source's group, or 0.
 * @param {number} id
 */
export function groupOf(id) {
  const name = get("source.group", id);
  return (name && store.groups.find(({ settings }) => settings["group.name"] === name)?.id) || 0;
}
/** @param {number} group */
export const membersOf = (group) => store.sources.flatMap(({ id }) => (groupOf(id) === group ? [id] : []));
export const soloed = () => store.sources.filter(({ id }) => get("source.solo", id));

/**
 * Whether a mute, or another source's solo, keeps a source from sounding.
 * @param {number} id
 */
export const isSilenced = (id) =>
  Boolean(get("source.mute", id) || get("group.mute", groupOf(id))) ||
  (!get("source.solo", id) && store.sources.some(({ settings }) => settings["source.solo"]));

/** @param {Point} point @param {number} deg to the left */
export function turn([x, y, z = 0], deg) {
  const cos = Math.cos((deg * Math.PI) / 180);
  const sin = Math.sin((deg * Math.PI) / 180);
  return [x * cos - y * sin, x * sin + y * cos, z];
}
/** @param {number} group */
export const offsetOf = (group) => /** @type {Point} */ (get("group.offset", group) ?? [0, 0, 0]);
/** @param {number} id of a source */
export const turnOf = (id) => Number(get("group.rotation", groupOf(id)));

/**
 * Where a point of a source is heard: turned by its group, and then moved.
 * @param {number} id
 * @param {Point} own
 */
export function place(id, own) {
  const offset = offsetOf(groupOf(id));
  return turn(own, turnOf(id)).map((x, i) => x + offset[i]);
}

/**
 * The inverse of place, seen from above.
 * @param {number} id
 * @param {Point} heard
 */
export function unplace(id, [x, y]) {
  const offset = offsetOf(groupOf(id));
  return turn([x - offset[0], y - offset[1]], -turnOf(id)).slice(0, 2);
}

/** @param {number} id */
export const ownPositionOf = (id) => /** @type {Point} */ (get("source.position", id) ?? [0, 0, 0]);
/**
 * Where a source is heard now.
 * @param {number} id
 */
export const positionOf = (id) =>
  (pathOf(id).nodes.length > 0 && store.sourceMeters.get(id)?.position) || place(id, ownPositionOf(id));

/** @param {number} id */
export function select(id) {
  if (id !== store.selected) Object.assign(store, { selected: id, node: -1 });
  if (store.tab === "Group" && store.selectedGroup) store.tab = "Source";
  store.selectedGroup = 0;
  refresh();
}

/** @param {number} id */
export function selectGroup(id) {
  if (store.tab === "Source" || store.tab === "Path") store.tab = "Group";
  store.selectedGroup = id;
  refresh();
}

/** @param {string} name */
export function openTab(name) {
  Object.assign(store, { tab: name, screen: "rack" });
  if (name === "Source" || name === "Path") store.selectedGroup = 0;
  refresh();
}

/** @type {Set<{revision: number, done: () => void}>} */
const awaited = new Set();

/**
 * Waits until the page has a revision of the scene, or has lost the server.
 * @param {number} revision
 * @returns {Promise<void>}
 */
export const untilRevision = (revision) =>
  new Promise((done) => {
    awaited.add({ revision, done });
    dropEchoedEdits();
  });

export function dropEchoedEdits() {
  for (const [key, edit] of pending) if (edit.revision <= store.revision) pending.delete(key);
  for (const one of awaited) {
    if (one.revision > store.revision && store.online) continue;
    awaited.delete(one);
    one.done();
  }
  refresh();
}
