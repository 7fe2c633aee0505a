// The lanes of bars and marks, drawn at the page's width, with the playhead over them.

import { element, find } from "../dom";
import type { Item, Lane, Place } from "../engine/protocol";
import { exact } from "../time";
import type { Axis } from "./axis";
import type { Recording } from "./scene";

// In pixels.
const ROW = 24;
const COLUMN = 6.7;
const PADDING = 9;
/** After the end of the axis, for the labels of the last marks. */
const MARGIN = 44;
const TICK_ROOM = 56;

const MOST_ZOOM = 256;
export const MOST_LANES = 200;

export interface ChartListener {
  onPoint: (places: Place[]) => void;
  onSeek: (time: bigint) => void;
}

export class Chart {
  readonly #scroller = find("chart", HTMLElement);
  readonly #tip = find("tip", HTMLElement);
  readonly #listener: ChartListener;
  readonly #items = new WeakMap<Element, Item<bigint>>();
  readonly #places = new WeakMap<Element, Place>();
  readonly #playhead = element("div", "playhead");
  #shown: { recording: Recording; axis: Axis } | undefined;
  #overlay = element("div");
  #zoom = 1;
  /** Of the axis. */
  #width = 0;
  #fraction = 0;

  constructor(listener: ChartListener) {
    this.#listener = listener;
    const scroller = this.#scroller;
    let drawnAt = 0;
    new ResizeObserver(() => {
      if (drawnAt !== scroller.clientWidth) this.#draw();
      drawnAt = scroller.clientWidth;
    }).observe(scroller);
    scroller.addEventListener("pointerover", (event) => this.#point(event));
    scroller.addEventListener("pointerleave", () => this.#point());
    scroller.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !(event.target instanceof Element) || !event.target.closest(".track")) return;
      scroller.setPointerCapture(event.pointerId);
      this.#seek(event);
    });
    scroller.addEventListener("pointermove", (event) => {
      if (scroller.hasPointerCapture(event.pointerId)) this.#seek(event);
    });
    scroller.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(2 ** (-event.deltaY / 200), this.#fractionAt(event));
    });
  }

  show(recording: Recording, axis: Axis): void {
    this.#shown = { recording, axis };
    this.#zoom = 1;
    this.#draw();
    this.#scroller.scrollTo(0, 0);
  }

  clear(): void {
    this.#shown = undefined;
    this.#scroller.replaceChildren();
    this.#tip.hidden = true;
  }

  /** Keeps one fraction of the axis where it is on the screen. */
  zoomBy(factor: number, fixed = this.#fraction): void {
    const offset = fixed * this.#width - this.#scroller.scrollLeft;
    this.#zoom = Math.min(Math.max(this.#zoom * factor, 1), MOST_ZOOM);
    this.#draw();
    this.#scroller.scrollLeft = fixed * this.#width - offset;
  }

  movePlayhead(fraction: number, isAtEnd: boolean): void {
    this.#fraction = fraction;
    const x = fraction * this.#width;
    this.#playhead.style.left = `${x}px`;
    this.#playhead.classList.toggle("at-end", isAtEnd);
    if (this.#zoom === 1) return;
    const [left, visible] = [this.#scroller.scrollLeft, this.#width / this.#zoom];
    if (x < left || x > left + visible + MARGIN) this.#scroller.scrollLeft = x - visible / 4;
  }

  #draw(): void {
    if (!this.#shown) return;
    const { recording, axis } = this.#shown;
    const names = Math.round(Math.min(Math.max(this.#scroller.clientWidth * 0.28, 104), 230));
    this.#width = Math.max(1, this.#scroller.clientWidth - names - MARGIN - PADDING) * this.#zoom;
    this.#overlay = element("div", "overlay", ...this.#folds(axis), this.#playhead);

    const sheet = element("div", "sheet", this.#ruler(axis));
    sheet.style.setProperty("--names", `${names}px`);
    sheet.style.width = `${names + PADDING + this.#width + MARGIN}px`;
    const lanes = recording.lanes.slice(0, MOST_LANES);
    const tops: number[] = [];
    lanes.forEach((lane, index) => {
      const above = lanes[index - 1];
      const isFirst = above !== undefined && above.section !== lane.section;
      tops.push((tops.at(-1) ?? 0) + (above?.rows ?? 0) * ROW + (isFirst ? ROW : 0));
      if (isFirst) sheet.append(row("heading", lane.section, 1));
      sheet.append(this.#lane(lane, axis));
    });
    lanes.forEach((lane, index) => this.#drawCauses(lane, tops[index] ?? 0, tops, axis));
    sheet.append(this.#overlay);
    this.#scroller.replaceChildren(sheet);
    this.#playhead.style.left = `${this.#fraction * this.#width}px`;
  }

  #ruler(axis: Axis): HTMLElement {
    let freeFrom = -Infinity;
    const ticks = axis.ticks(this.#width / TICK_ROOM).flatMap(({ fraction, label }) => {
      const x = fraction * this.#width;
      // The last label moves left rather than run off the edge.
      const left = Math.min(x, this.#width + MARGIN - label.length * COLUMN);
      if (left < freeFrom) return [];
      freeFrom = left + (label.length + 1) * COLUMN;
      this.#overlay.append(placed(element("div", "grid"), x));
      return placed(element("span", "tick", label), left);
    });
    return row("heading ruler", this.#shown?.recording.lanes[0]?.section ?? "", 1, ticks);
  }

  #folds(axis: Axis): HTMLElement[] {
    const folds = axis.parts.filter(({ isFold }) => isFold);
    return folds.map(({ start, end }) =>
      placed(element("div", "fold", "not to scale"), start * this.#width, (end - start) * this.#width),
    );
  }

  #lane(lane: Lane<bigint>, axis: Axis): HTMLElement {
    const drawn: HTMLElement[] = [];
    /** The last pixel that each kind has taken in each row. What would hide there is left out. */
    const taken = new Map<string, number>();
    const xOf = (time: bigint) => axis.fraction(time) * this.#width;
    lane.items.forEach((item, index) => {
      const [from, to, key] = [xOf(item.from), xOf(item.to), `${item.kind} ${item.row}`];
      if (to < (taken.get(key) ?? -Infinity) + 2) return;
      taken.set(key, to);
      const room = item.isMark ? this.#roomAfter(lane, index, xOf) : to - from;
      const label = item.labels.find((text) => text.length * COLUMN + PADDING + 3 <= room) ?? "";
      const shape = element("div", `${item.isMark ? "mark" : "bar"} ${item.kind}`, element("span", "", label));
      shape.style.top = `${item.row * ROW}px`;
      this.#items.set(shape, item);
      drawn.push(placed(shape, from, item.isMark ? undefined : Math.max(2, to - from - 1)));
    });
    const made = row("lane", lane.label, lane.rows, drawn);
    made.style.setProperty("--depth", Math.min(lane.depth, 6).toString());
    if (lane.place) this.#places.set(made, lane.place);
    return made;
  }

  /** From a mark to whatever comes next in its row. */
  #roomAfter({ items }: Lane<bigint>, index: number, xOf: (time: bigint) => number): number {
    const mark = items[index];
    if (!mark) return 0;
    for (let at = index + 1; at < items.length; at++) {
      const next = items[at];
      if (next?.row === mark.row && next.kind !== "task" && next.kind !== "unslept") {
        return xOf(next.from) - PADDING - xOf(mark.from);
      }
    }
    return this.#width + MARGIN - xOf(mark.from);
  }

  /** A line from each cancellation to the jump that causes it. */
  #drawCauses({ items }: Lane<bigint>, top: number, tops: number[], axis: Axis): void {
    let last = -Infinity;
    for (const { cause, from, row } of items) {
      const [x, causeTop] = [axis.fraction(from) * this.#width, cause && tops[cause.lane]];
      if (!cause || typeof causeTop !== "number" || x < last + 4) continue;
      last = x;
      const ends = [top + row * ROW, causeTop + cause.row * ROW];
      const line = placed(element("div", "cause"), x);
      line.style.top = `${Math.min(...ends) + 1.5 * ROW}px`;
      line.style.height = `${Math.max(...ends) - Math.min(...ends)}px`;
      this.#overlay.append(line);
    }
  }

  #fractionAt({ clientX }: MouseEvent): number {
    return Math.min(Math.max((clientX - this.#overlay.getBoundingClientRect().left) / this.#width, 0), 1);
  }

  #seek(event: PointerEvent): void {
    if (this.#shown) this.#listener.onSeek(this.#shown.axis.snap(this.#fractionAt(event), this.#width));
  }

  #point(event?: PointerEvent): void {
    const target = event?.target instanceof Element ? event.target : undefined;
    const shape = target?.closest(".bar, .mark");
    const item = shape ? this.#items.get(shape) : undefined;
    const lane = target?.closest(".name")?.parentElement;
    const place = lane ? this.#places.get(lane) : undefined;
    this.#listener.onPoint(item?.places ?? (place ? [place] : []));
    this.#tip.hidden = !item;
    if (!event || !shape || !item) return;
    const { title, from, to, note } = item;
    const times = from === to ? `at ${exact(from)} s` : `${exact(from)} s to ${exact(to)} s (${exact(to - from)} s)`;
    this.#tip.replaceChildren(
      element("b", "", title.slice(0, 300)),
      element("div", "", times),
      element("div", "", note),
    );
    this.#tip.style.left = "0";
    this.#tip.style.left = `${Math.max(4, Math.min(event.clientX, innerWidth - this.#tip.offsetWidth - 8))}px`;
    this.#tip.style.top = `${shape.getBoundingClientRect().bottom + 6}px`;
  }
}

function row(className: string, name: string, rows: number, content: HTMLElement[] = []): HTMLElement {
  const label = element("div", "name", name);
  label.title = name;
  const made = element("div", `row ${className}`, label, element("div", "track", ...content));
  made.style.height = `${rows * ROW}px`;
  return made;
}

function placed(shape: HTMLElement, left: number, width?: number): HTMLElement {
  shape.style.left = `${left}px`;
  if (width !== undefined) shape.style.width = `${width}px`;
  return shape;
}
