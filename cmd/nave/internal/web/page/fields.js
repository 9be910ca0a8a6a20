// Boxes of text and lists to choose from, for what is no plain parameter.
import { el } from "./dom.js";
import { desk, refresh, view } from "./store.js";

/**
 * A box that shows a text, and hands on what is typed in its place.
 * @param {Record<string, string>} attributes
 * @param {() => string} read
 * @param {(typed: string) => void} write
 */
export function field(attributes, read, write) {
  const input = el("input", { autocomplete: "off", spellcheck: "false", ...attributes });
  let typing = false;
  input.oninput = () => (typing = true);
  input.onkeydown = ({ key }) => {
    if (input.readOnly) return;
    if (key === "Escape") typing = false;
    if (key === "Enter" || key === "Escape") input.blur();
  };
  input.onblur = () => {
    if (typing && input.value !== read()) write(input.value.trim());
    typing = false;
    refresh();
  };
  return view(input, () => {
    if (!typing && input.value !== read()) input.value = read();
  });
}

/**
 * Keeps a box from taking text until a double click, Enter or F2. So after a click the keys still run the show.
 * @param {HTMLInputElement} input
 */
export function guarded(input) {
  const open = () => {
    if (desk().locked || !input.readOnly) return;
    input.readOnly = false;
    input.select();
  };
  input.readOnly = true;
  input.title ||= "Double-click to edit";
  input.addEventListener("dblclick", open);
  input.addEventListener("keydown", ({ key, target }) => {
    if ((key === "Enter" || key === "F2") && document.activeElement === target) open();
  });
  input.addEventListener("blur", () => (input.readOnly = true));
  return input;
}

/**
 * A list to choose from, which follows the scene.
 * @param {Record<string, string>} attributes
 * @param {() => string[][]} options each a value and its label
 * @param {Pick<Binding<string>, "get" | "set">} binding
 */
export function menu(attributes, options, binding) {
  const node = el("select", attributes);
  let listed = "";
  node.onchange = () => {
    binding.set(node.value);
    node.blur(); // or the keys of the desk would pick from the list
    refresh();
  };
  return view(node, () => {
    const wanted = JSON.stringify(options());
    if (wanted !== listed) node.replaceChildren(...options().map(([value, label]) => el("option", { value }, label)));
    if (wanted !== listed || document.activeElement !== node) node.value = binding.get();
    listed = wanted;
  });
}
