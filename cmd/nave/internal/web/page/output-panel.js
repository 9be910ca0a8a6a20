// The Output tab: the loudspeakers, the hall that they stand in, and their protection.
import { lockable } from "./buttons.js";
import { request, sendAndWait } from "./commands.js";
import { control, controls } from "./controls.js";
import { filePicker } from "./dialogs.js";
import { button, el, group, labelled, numberInput } from "./dom.js";
import { frame } from "./framing.js";
import { loadLibrary } from "./library.js";
import { showError, showWhile, toast } from "./messages.js";
import { get, store } from "./store.js";
import { venuePanel } from "./venue.js";

/**
 * The generators of layouts. Each has its numbers with their first values, and what stands between them.
 * @type {Record<string, {label: string, numbers: Record<string, number>, joints: string[]}>}
 */
const generators = {
  ring: { label: "Ring", numbers: { Loudspeakers: 16, "Radius, m": 1.5 }, joints: [":", ":"] },
  rect: { label: "Rectangle", numbers: { "Width, m": 6, "Depth, m": 4, "Spacing, m": 0.2 }, joints: [":", "x", ":"] },
  line: { label: "Line", numbers: { Loudspeakers: 16, "Spacing, m": 0.2, "Distance, m": 2 }, joints: [":", ":", ":"] },
  stereo: { label: "Stereo", numbers: {}, joints: [] },
  quad: { label: "Quad", numbers: {}, joints: [] },
};

const renderers = { wfs: "Wave field synthesis", panning: "Panning", binaural: "Binaural", ambisonics: "Ambisonics" };

/** @param {HTMLSelectElement} list @param {string} value @param {string} label */
function offer(list, value, label = value) {
  if (![...list.options].some((option) => option.value === value)) list.append(el("option", { value }, label));
}

/** Returns the controls that choose a layout, and what they say as the scene would have it. */
function layoutChooser() {
  const present = String(get("output.layout"));
  const [, name = "", rest = ""] = /^(\w+)((?:[:x][\d.]+)*)$/.exec(present) ?? [];
  const kind = el("select", { id: "layout" });
  for (const [value, { label }] of Object.entries(generators)) offer(kind, value, label);
  kind.value = name;
  if (!kind.value) {
    offer(kind, present);
    kind.value = present;
  }
  loadLibrary().then(({ layouts }) => layouts.forEach((file) => offer(kind, file)), showError);
  const sizes = el("div", { class: "row", id: "layout-sizes" });
  const showSizes = () => {
    const values = kind.value === name ? rest.split(/[:x]/).slice(1) : [];
    const numbers = Object.entries(generators[kind.value]?.numbers ?? {});
    sizes.replaceChildren(...numbers.map(([label, x], i) => labelled(label, numberInput(values[i] ?? String(x)))));
  };
  kind.onchange = showSizes;
  showSizes();
  /** @param {File} file */
  const upload = async (file) => {
    const form = new FormData();
    form.append("file", file);
    /** @type {{file: string, warnings: string[] | null}} */
    const stored = await request("layout", form);
    offer(kind, stored.file);
    kind.value = stored.file;
    showSizes();
    for (const warning of stored.warnings ?? []) toast(warning, true);
  };
  const picker = filePicker(([file]) => upload(file).catch(showError));
  const browse = el("span", { id: "layout-file" }, lockable(button("From a file…", () => picker.click())), picker);
  const joined = (/** @type {HTMLInputElement} */ box, /** @type {number} */ i) =>
    generators[kind.value].joints[i] + box.value;
  return {
    nodes: [labelled("Layout", kind), sizes, browse],
    read: () => kind.value + [...sizes.querySelectorAll("input")].map(joined).join(""),
  };
}

function loudspeakers() {
  const layout = layoutChooser();
  const renderer = el("select", { id: "renderer" });
  for (const [value, label] of Object.entries(renderers)) offer(renderer, value, label);
  offer(renderer, String(get("output.renderer")));
  renderer.value = String(get("output.renderer"));
  const ports = el("input", { id: "ports", value: String(get("output.connect")), placeholder: "automatic" });
  ports.title = "A card's name, or a pattern such as system:playback_*";
  const apply = async () => {
    const settings = {
      "output.renderer": renderer.value,
      "output.layout": layout.read(),
      "output.connect": ports.value.trim(),
    };
    if (await showWhile("Changing the loudspeakers…", sendAndWait({ do: "output", settings }))) frame("Fit all");
  };
  const { speakers, rate, latency_ms: latencyMs, preview } = store.rig;
  const facts = `${speakers.length} loudspeakers at ${rate} Hz, with a latency of ${latencyMs.toFixed(1)} ms`;
  const note = `${facts}${preview ? ", heard binaurally" : ""}. A change fades the sound out for a moment.`;
  return group(
    "Loudspeakers",
    el("div", { class: "row wide" }, ...layout.nodes),
    labelled("Renderer", renderer),
    labelled("Ports", ports),
    lockable(button("Apply", apply, { id: "apply-output", class: "primary" })),
    el("p", { class: "note" }, note),
  );
}

export const outputPanel = () => [
  loudspeakers(),
  group("Protection", ...controls("output", "gain:Level, limiter_db:Threshold, limiter")),
  group("Headphones", control("output.yaw", 0, "Head")),
  ...venuePanel(),
];
