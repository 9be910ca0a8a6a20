// Puts the page together once the scene has arrived.
import { buildAlerts } from "./alerts.js";
import { request } from "./commands.js";
import { connect } from "./connection.js";
import { showError } from "./messages.js";
import { acceptDrops } from "./files.js";
import { buildHeader } from "./header.js";
import { acceptKeys } from "./keys.js";
import { loadLibrary } from "./library.js";
import { buildMixer } from "./mixer.js";
import { buildRack } from "./rack.js";
import { buildScreens } from "./screens.js";
import { buildShow } from "./show.js";
import { buildStage } from "./stage.js";
import { store } from "./store.js";

// The cookie has taken over from a token in the address.
history.replaceState(null, "", location.pathname);

/** @type {Param[][]} */
const params = await Promise.all([request("params"), request("params/group")]);
store.params = new Map(params.flat().map((p) => [p.key, p]));

const parts = [buildScreens, buildHeader, buildShow, buildAlerts, buildRack, buildMixer, buildStage];
let built = false;
connect(() => {
  loadLibrary().catch(showError);
  if (built) return;
  built = true;
  if (store.cues.length) store.tab = "Cues";
  for (const build of parts) build();
  acceptDrops();
  acceptKeys();
});
