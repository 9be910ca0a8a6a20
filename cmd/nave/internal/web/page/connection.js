// Follows the server's state and meters over a websocket.
import { clearMessage, lockTopic, toast } from "./messages.js";
import { dropEchoedEdits, pending, refresh, sourceOf, store } from "./store.js";

/** @param {State} state */
function applyState(state) {
  const selectedPlace = store.sources.findIndex(({ id }) => id === store.selected);
  const known = new Map([...store.sources, ...state.sources].map((source) => [source.id, source]));
  store.sources = state.order.flatMap((id) => known.get(id) ?? []);
  Object.assign(store, {
    settings: state.settings,
    groups: state.groups,
    cues: state.cues ?? store.cues,
    ports: state.ports,
    byId: new Map([...store.sources, ...state.groups].map((one) => [one.id, one])),
    room: state.room,
    rig: state.rig ?? store.rig,
    revision: state.revision,
    engines: store.engines + Number(Boolean(state.rig)),
  });
  if (state.cues) store.cuePlaces = new Map(state.cues.map(({ id }, i) => [id, i + 1]));
  if (!sourceOf(store.selected)) {
    const neighbour = state.order[Math.min(Math.max(selectedPlace, 0), state.order.length - 1)];
    Object.assign(store, { selected: neighbour ?? 0, node: -1 });
  }
  if (!store.byId.has(store.selectedGroup)) store.selectedGroup = 0;
  dropEchoedEdits();
}

/**
 * What views follow of the desk, beside its clocks.
 * @param {Desk} desk
 */
const standing = (desk) => `${desk.cue} ${desk.standby} ${desk.locked} ${desk.changed_words}`;

/** @param {string} route */
export const socketTo = (route) => new WebSocket(new URL(`api/${route}`, location.href).href.replace(/^http/, "ws"));

/**
 * Follows the server, and finds it again when it is lost.
 * @param {() => void} onConnected hears of every new connection
 */
export function connect(onConnected) {
  const socket = socketTo("events");
  let lastMessageMs = performance.now();
  let lastNotice = Infinity;
  const reconnect = () => {
    clearInterval(watchdog);
    socket.onclose = socket.onmessage = null;
    socket.close();
    store.online = false;
    pending.clear();
    dropEchoedEdits();
    setTimeout(() => connect(onConnected), 700);
  };
  // A tablet that has left the network gets no word that the connection is gone.
  const watchdog = setInterval(() => {
    if (performance.now() - lastMessageMs > 8000) reconnect();
  }, 1000);
  socket.onclose = reconnect;
  socket.onmessage = ({ data }) => {
    /** @type {{state?: State, meters: Meters}} */
    const { state, meters } = JSON.parse(data);
    lastMessageMs = performance.now();
    const changed = !store.online || standing(meters.desk) !== standing(store.meters.desk);
    store.meters = meters;
    store.sourceMeters = new Map(meters.sources.map((meter) => [meter.id, meter]));
    if (state) applyState(state);
    for (const { serial, text, failed, lasting } of meters.notices) {
      if (serial > lastNotice && !lasting) toast(text, failed);
    }
    if (changed && !meters.desk.locked) clearMessage(lockTopic);
    lastNotice = meters.notices.at(-1)?.serial ?? 0;
    if (!store.online) onConnected();
    store.online = true;
    refresh(changed);
  };
}
