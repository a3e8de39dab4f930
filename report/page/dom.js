// Elements and numbers. Text only ever enters the page as text nodes, never as markup.

/** @type {(id: string) => HTMLElement} */
const byId = (id) => document.getElementById(id);

/** @type {(id: string) => HTMLInputElement} */
const inputById = byId;

/** @type {(id: string, listener: () => void) => void} */
const onClick = (id, listener) => byId(id).addEventListener("click", listener);

/** @type {(button: Element, pressed: boolean) => void} */
const press = (button, pressed) => button.setAttribute("aria-pressed", pressed);

/** @type {<T>(make: () => T) => () => T} */
function once(make) {
  let made;
  return () => (made ??= make());
}

/** @type {<K, T>(make: (key: K) => T) => (key: K) => T} For as long as the key is in use. */
function remembered(make) {
  const made = new WeakMap();
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key);
}

// Attributes that are functions become listeners. Children that are false or null are left out.
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  return fill(element, children);
}

function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  build(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const swatch = (colour) => html("span", { class: "swatch", style: `background:${colour}` });

const legend = (items) =>
  html("div", { class: "legend" }, items.map((i) => html("span", {}, swatch(i.colour), i.name)));

const badge = (line) =>
  html("span", { class: "badge", style: `background:${line.colour}` }, line.route);

const FORMATS = [0, 1, 2].map((digits) =>
  new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }));

const fixed = (value, digits = 0) => FORMATS[digits].format(value);
const [plain, twoDigits] = [6, 2].map((digits) =>
  new Intl.NumberFormat("en", { maximumSignificantDigits: digits }).format);

// Demand may be on any scale, so small amounts keep two digits.
const amount = (value) => (value >= 10 ? fixed(value) : twoDigits(value));

function signed(value, digits) {
  const size = fixed(Math.abs(value), digits);
  return size === fixed(0, digits) ? size : (value < 0 ? "−" : "+") + size;
}

/** @type {(text: string) => string} */
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

const counted = (count, noun) => `${fixed(count)} ${noun}${count === 1 ? "" : "s"}`;

const duration = (minutes) =>
  minutes < 1 ? `${fixed(60 * minutes)} s` : `${plain(Math.round(10 * minutes) / 10)} min`;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);

function quantile(values, share) {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))];
}

// The least of 1, 2, 5, 10, 20 ... at any power of ten that is at least `value`.
function roundStep(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 5, 10].find((step) => step * power >= value * (1 - 1e-9));
}
