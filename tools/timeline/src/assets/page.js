// Zoom, pan and pointing. The picture says where everything is as fractions of the whole axis.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 */
function find(selector, type) {
  const element = document.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

const picture = find(".timeline", SVGSVGElement);
const ticks = find(".ticks", SVGGElement);
const tickTemplate = find(".ticks g", SVGGElement);
const tip = find("#tip", HTMLElement);

/** @param {string} name */
const measure = (name) => Number(picture.dataset[name]);
const [left, right, edge, seconds] = ["left", "right", "edge", "seconds"].map(measure);

/** @typedef {{ start: number, end: number, label: string }} Stretch a part of the axis that is to scale */
/** @type {Stretch[]} */
const stretches = JSON.parse(ticks.dataset.stretches ?? "[]");

const ZOOM_STEP = 2;
const COLUMN = 7.3;
const NARROWEST_BAR = 2;
// The view shows no less than a few nanoseconds, and no less than floating point can tell apart.
const SMALLEST_VIEW = Math.min(1, Math.max(1e-12, 5e-9 / seconds));

/** The part of the run that the axis shows. */
const view = { start: 0, size: 1 };

/** What each element says when it is pointed at. The browser's own slow tooltips give way to it. */
const descriptions = new Map();
for (const title of picture.querySelectorAll("title")) {
  descriptions.set(title.closest(".item, text"), title.textContent);
  title.remove();
}

const items = [.../** @type {NodeListOf<SVGGElement>} */ (picture.querySelectorAll(".item"))].map((element) => ({
  element,
  from: Number(element.dataset.from),
  to: Number(element.dataset.to),
  limit: Number(element.dataset.limit ?? Infinity),
  bar: element.querySelector("rect"),
  labels: [...element.querySelectorAll("text")],
}));

/** @param {number} fraction */
const xOf = (fraction) => left + ((fraction - view.start) / view.size) * (right - left);

function drawItems() {
  for (const { element, from, to, limit, bar, labels } of items) {
    const visible = xOf(to) >= left - 0.5 && xOf(from) <= edge;
    element.setAttribute("display", visible ? "inline" : "none");
    if (!visible) continue;

    const x = Math.max(xOf(from), left);
    element.setAttribute("transform", `translate(${x} ${element.dataset.y})`);
    bar?.setAttribute("width", String(Math.max(Math.min(xOf(to), edge) - x, NARROWEST_BAR)));
    const room = Math.min(xOf(limit), edge) - x;
    const chosen = labels.find((label) => Number(label.dataset.needs) <= room);
    for (const label of labels) label.setAttribute("display", label === chosen ? "inline" : "none");
  }
}

/**
 * @param {number} time
 * @param {number} step
 */
function tickLabel(time, step) {
  const places = Math.max(0, -Math.floor(Math.log10(step)));
  const text = time < 1e6 || step < 1e3 ? time.toFixed(places) : Number(time.toPrecision(14)).toExponential();
  return `${text.replace("+", "")} s`;
}

/**
 * The places and labels of the ticks in view. After a fold they count from its end, to stay short.
 * @param {Stretch} stretch
 */
function* ticksOf({ start, end, label }) {
  const span = view.size * seconds;
  const first = Math.max(view.start - start, 0) * seconds;
  const last = (Math.min(view.start + view.size, end) - start) * seconds;
  const power = 10 ** Math.floor(Math.log10(Math.max(span / 12, 1e-9)));
  /** @param {number} step */
  const leavesRoom = (step) => {
    const columns = tickLabel(Math.floor(last / step) * step, step).length;
    return (step / span) * (right - left) >= COLUMN * Math.max(columns + 2, 6);
  };
  const step = [1, 2, 5, 10, 20].map((factor) => factor * power).find(leavesRoom) ?? 50 * power;

  for (let count = Math.ceil(first / step); count * step <= last + step / 1000; count++) {
    const text = count === 0 ? label : (start > 0 ? "+" : "") + tickLabel(count * step, step);
    yield { x: xOf(start + (count * step) / seconds), text };
  }
}

function drawTicks() {
  ticks.replaceChildren();
  let freeFrom = 0;
  for (const { x, text } of stretches.flatMap((stretch) => [...ticksOf(stretch)])) {
    const reach = ((text.length + 1) * COLUMN) / 2;
    if (x - reach < freeFrom) continue;
    freeFrom = x + reach;
    const tick = /** @type {Element} */ (tickTemplate.cloneNode(true));
    tick.setAttribute("transform", `translate(${x})`);
    tick.lastElementChild?.replaceChildren(text);
    ticks.append(tick);
  }
}

let drawIsDue = false;

/**
 * @param {number} start
 * @param {number} size
 */
function show(start, size) {
  view.size = size;
  view.start = Math.min(Math.max(start, 0), 1 - size);
  if (drawIsDue) return;
  drawIsDue = true;
  requestAnimationFrame(() => {
    drawIsDue = false;
    drawItems();
    drawTicks();
  });
}

/**
 * @param {number} factor
 * @param {number} pivot the point of the axis that stays in place, from 0 to 1
 */
function zoom(factor, pivot = 0.5) {
  const size = Math.min(Math.max(view.size / factor, SMALLEST_VIEW), 1);
  show(view.start + (view.size - size) * pivot, size);
}

/** @param {number} distance in lengths of the axis */
const pan = (distance) => show(view.start + distance * view.size, view.size);

/**
 * How far along the axis a point of the window is.
 * @param {number} clientX
 */
function alongAxis(clientX) {
  const box = picture.getBoundingClientRect();
  return (((clientX - box.left) / box.width) * picture.viewBox.baseVal.width - left) / (right - left);
}

/** @param {PointerEvent} event */
function point(event) {
  const target = event.type === "pointerleave" || !(event.target instanceof Element) ? null : event.target;
  for (const line of document.querySelectorAll(".lit")) line.classList.remove("lit");
  const owner = target?.closest(".item, .lane");
  const ids = owner?.getAttribute("data-lines")?.split(" ") ?? [];
  const lines = ids.flatMap((id) => document.getElementById(id) ?? []);
  for (const line of lines) line.classList.add("lit");
  lines[0]?.scrollIntoView({ block: "nearest" });

  const description = descriptions.get(target?.closest(".item") ?? target);
  tip.hidden = !description;
  tip.textContent = description ?? "";
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8))}px`;
  const below = event.clientY + 18 + tip.offsetHeight < innerHeight;
  tip.style.top = `${below ? event.clientY + 18 : event.clientY - tip.offsetHeight - 10}px`;
}

/** @type {number | null} */
let draggedFrom = null;

picture.addEventListener("pointerdown", (event) => {
  draggedFrom = alongAxis(event.clientX);
  point(event);
});
picture.addEventListener("pointerleave", point);
picture.addEventListener("pointermove", (event) => {
  if (draggedFrom === null || event.buttons !== 1) {
    draggedFrom = null;
    point(event);
  } else {
    picture.setPointerCapture(event.pointerId);
    pan(draggedFrom - alongAxis(event.clientX));
    draggedFrom = alongAxis(event.clientX);
  }
});

picture.addEventListener(
  "wheel",
  (event) => {
    const pivot = alongAxis(event.clientX);
    // Over the names, the wheel scrolls the lanes as usual.
    if (pivot < 0) return;
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan((event.deltaX * pixels) / (right - left));
    else zoom(ZOOM_STEP ** ((-event.deltaY * pixels) / 300), Math.min(pivot, 1));
  },
  { passive: false },
);

/** @type {Record<string, () => void>} */
const commands = {
  "+": () => zoom(ZOOM_STEP),
  "=": () => zoom(ZOOM_STEP),
  "-": () => zoom(1 / ZOOM_STEP),
  0: () => show(0, 1),
  ArrowLeft: () => pan(-0.1),
  ArrowRight: () => pan(0.1),
};
addEventListener("keydown", (event) => {
  if (!event.ctrlKey && !event.metaKey && !event.altKey) commands[event.key]?.();
});
find("#zoom-in", HTMLElement).addEventListener("click", commands["+"]);
find("#zoom-out", HTMLElement).addEventListener("click", commands["-"]);
find("#reset", HTMLElement).addEventListener("click", commands[0]);
