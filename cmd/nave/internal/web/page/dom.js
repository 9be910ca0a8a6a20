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

/** @param {string} text @param {boolean} [failed] */
export function toast(text, failed = false) {
  const list = byId("toasts");
  if (list.lastChild?.textContent === text) return;
  const node = el("p", { class: failed ? "failed" : "" }, text);
  node.onclick = () => node.remove();
  list.append(node);
  if (list.children.length > 4) list.firstChild?.remove();
  setTimeout(() => node.remove(), failed ? 12000 : 5000);
}

/**
 * Says what is being done for as long as it takes.
 * @template T
 * @param {string} text
 * @param {Promise<T>} work
 */
export function showWhile(text, work) {
  const node = el("p", {}, text);
  byId("toasts").append(node);
  return work.finally(() => node.remove());
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {unknown} error */
export const showError = (error) => toast(messageOf(error), true);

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
