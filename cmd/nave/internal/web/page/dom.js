// Small helpers for the document. Text only ever enters it as text.

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string>} [attributes]
 * @param {...(Node | string)} children
 */
export function el(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} label
 * @param {() => void} act
 * @param {Record<string, string>} [attributes]
 */
export function button(label, act, attributes = {}) {
  const node = el("button", { type: "button", ...attributes }, label);
  node.onclick = act;
  return node;
}

/** @param {string} title @param {...Node} children */
export const group = (title, ...children) =>
  el("section", { class: "group", "aria-label": title }, el("h2", {}, title), el("div", { class: "row" }, ...children));

/** @type {Set<string>} the sections that the user has opened, by their first group */
const opened = new Set();

/**
 * Groups of settings that lie one level down.
 * @param {string} title
 * @param {...HTMLElement} groups
 */
export function more(title, ...groups) {
  const node = el("details", { class: "more" }, el("summary", {}, title), el("div", {}, ...groups));
  const key = String(groups[0].ariaLabel);
  node.open = opened.has(key);
  node.ontoggle = () => (node.open ? opened.add(key) : opened.delete(key));
  return node;
}

/** @param {string} label @param {Node} control */
export const labelled = (label, control) => el("label", { class: "field" }, el("span", {}, label), control);

/**
 * A number for a form, which is not part of the scene.
 * @param {string} value
 * @param {Record<string, string>} [attributes]
 */
export const numberInput = (value, attributes = {}) =>
  el("input", { type: "number", step: "any", value, ...attributes });

/**
 * Leaves text that is right alone, which spares the browser a layout.
 * @param {Element} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @param {number} x @param {number} low @param {number} high */
export const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

/**
 * Returns a function that gives a node a child for each key, and makes only those that are new.
 * @param {Element} parent
 */
export function keepChildren(parent) {
  /** @type {Map<string | number, Element>} */
  let children = new Map();
  /** @param {[string | number, () => Element][]} wanted */
  return (wanted) => {
    const before = children;
    children = new Map(wanted.map(([key, make]) => [key, before.get(key) ?? make()]));
    for (const [key, child] of before) if (!children.has(key)) child.remove();
    [...children.values()].forEach((child, i) => {
      if (parent.children[i] !== child) parent.insertBefore(child, parent.children[i] ?? null);
    });
  };
}
