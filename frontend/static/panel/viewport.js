// Zoom and pan. Zoom stretches the line only along its length, so symbols and text keep their size.
// The height goes to the rows that have track in view. Panning only ever adds rows, so that the picture keeps still.

import { set } from "../dom.js";
import { clamp } from "./geometry.js";

const MOST_ZOOM = 4;
const STATION_ZOOM = 1.3;
/** A station is shown whole if its names find room. If not, each of these is tried, though its ends go off the screen. */
const STATION_ZOOMS = [0.55, 0.8, 0.9, 1];
const BESIDE_STATION_PX = 62;
const DRAG_FROM_PX = 4;
const BANDS = { names: 96, below: 150, belowWhenLow: 76 };

export class Viewport {
  zoom = 1;
  left = 0;
  width = 0;
  height = 0;
  rowHeight = 60;
  firstRow = 0;
  /** The click that ends a drag is not a choice. */
  dragged = false;
  onLayout = () => {};
  onMove = () => {};
  /** @type {(station: string) => boolean} */
  lacksNames = () => false;
  /** The station that has just been asked for, until its names are placed. */
  #squeezed = "";
  #layoutDue = false;
  /** How many pixels of rows do not fit in the panel, and how many of them are hidden above it. */
  #overflow = 0;
  #lifted = 0;
  /** @type {(() => void) | null} What was asked for before the panel had a size. */
  #wanted = null;

  /**
   * @param {HTMLElement} frame
   * @param {SVGGElement} world
   * @param {Drawing} drawing
   */
  constructor(frame, world, drawing) {
    this.frame = frame;
    this.world = world;
    this.drawing = drawing;
    this.rows = [drawing.top, drawing.bottom];
    this.pieces = Object.values(drawing.tracks).flatMap((track) =>
      track.slice(1).map(([, right, row], index) => ({ left: track[index][1], right, rows: [track[index][2], row] })),
    );
    new ResizeObserver(() => this.#measure()).observe(frame.parentElement ?? frame);
    frame.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    frame.addEventListener("pointerdown", (event) => this.#drag(event));
  }

  /** Too low a panel goes without the speed profile. */
  get isLow() {
    return this.height < 560;
  }

  /** How far from its track a signal or a platform stands: always nearer to it than to the next. */
  get aside() {
    return this.rowHeight < 60 ? 15 : 19;
  }

  /**
   * From the drawing's units to pixels.
   * @param {Point} place
   * @returns {Point}
   */
  at([x, row]) {
    return [x * this.zoom, this.firstRow - this.#lifted + (row - this.rows[0]) * this.rowHeight];
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  show(from, to) {
    this.#wanted = this.width ? null : () => this.show(from, to);
    this.#setZoom(Math.min(STATION_ZOOM, this.width / (to - from)));
    this.showAbout((from + to) / 2);
  }

  /** @param {number} x */
  showAbout(x) {
    this.centre(x);
    this.#fit(this.#rowsInView() ?? this.rows);
  }

  get stretch() {
    return { zoom: this.zoom, middle: (this.left + this.width / 2) / this.zoom, rows: this.rows };
  }

  /** @param {{zoom: number, middle: number, rows?: number[]}} stretch */
  follow({ zoom, middle, rows = this.rows }) {
    if (!this.width) return void requestAnimationFrame(() => this.follow({ zoom, middle, rows }));
    if (String(rows) !== String(this.rows)) this.#fit(rows);
    if (zoom !== this.zoom) this.#setZoom(zoom);
    this.centre(middle);
  }

  /**
   * @param {string} station
   * @param {number} leastZoom
   */
  showStation(station, leastZoom = STATION_ZOOMS[0]) {
    const { x_start, x_end } = this.drawing.stations[station];
    const whole = (this.width - 2 * BESIDE_STATION_PX) / (x_end - x_start);
    this.#wanted = this.width ? null : () => this.showStation(station);
    this.#setZoom(clamp(whole, leastZoom, STATION_ZOOM));
    this.showAbout((x_start + x_end) / 2);
    this.#squeezed = station;
  }

  /** @param {number} x */
  centre(x) {
    this.panTo(x * this.zoom - this.width / 2);
  }

  /** @param {number} pixels */
  #lift(pixels) {
    const lifted = Math.round(clamp(pixels, 0, this.#overflow));
    if (lifted !== this.#lifted) this.layOut();
    this.#lifted = lifted;
  }

  /**
   * @param {number} x
   * @param {number} [row]
   */
  reveal(x, row) {
    const y = row === undefined ? BANDS.names : this.at([x, row])[1];
    this.#lift(this.#lifted + y - clamp(y, BANDS.names, this.height - BANDS.belowWhenLow));
    const onScreen = x * this.zoom - this.left;
    if (onScreen < 60 || onScreen > this.width - 60) this.centre(x);
  }

  /**
   * @param {number} factor
   * @param {number} about the pixel that stays still
   */
  zoomBy(factor, about = this.width / 2) {
    const x = (this.left + about) / this.zoom;
    this.#setZoom(this.zoom * factor);
    this.panTo(x * this.zoom - about);
  }

  /** @param {number} left */
  panTo(left) {
    const spare = this.drawing.width * this.zoom - this.width;
    this.left = spare < 0 ? spare / 2 : clamp(left, 0, spare);
    const [top, bottom] = this.#rowsInView() ?? this.rows;
    if (top < this.rows[0] || bottom > this.rows[1])
      this.#fit([Math.min(top, this.rows[0]), Math.max(bottom, this.rows[1])]);
    if (!this.#layoutDue) this.#move();
  }

  /** The highest and the lowest that have track. */
  #rowsInView() {
    const [from, to] = [this.left / this.zoom, (this.left + this.width) / this.zoom];
    const rows = this.pieces.filter(({ left, right }) => right > from && left < to).flatMap((piece) => piece.rows);
    return rows.length ? [Math.min(...rows), Math.max(...rows)] : undefined;
  }

  /** @param {number[]} rows the highest and the lowest */
  #fit(rows) {
    this.rows = rows;
    const count = rows[1] - rows[0];
    const room = this.height - BANDS.names - (this.isLow ? BANDS.belowWhenLow : BANDS.below);
    this.rowHeight = Math.floor(clamp(room / (count || 1), 24, this.isLow ? 74 : 84));
    this.firstRow = Math.round(BANDS.names + Math.max(0, room - count * this.rowHeight) / 2);
    this.#overflow = Math.max(0, count * this.rowHeight - room);
    this.#lift(this.#lifted);
    this.layOut();
  }

  /** At most once a frame, however many changes ask for it. */
  layOut() {
    if (this.#layoutDue) return;
    this.#layoutDue = true;
    requestAnimationFrame(() => {
      this.#layoutDue = false;
      if (!this.frame.clientWidth) return;
      this.onLayout();
      if (!this.#layoutDue) this.#makeRoomForNames();
      this.#move();
    });
  }

  /** Within one frame, so that the tries are not seen. */
  #makeRoomForNames() {
    const station = this.#squeezed;
    for (const closer of station ? STATION_ZOOMS.filter((zoom) => zoom > this.zoom) : []) {
      if (!this.lacksNames(station)) break;
      this.showStation(station, closer);
      this.onLayout();
    }
    this.#squeezed = "";
  }

  #move() {
    set(this.world, { transform: `translate(${-Math.round(this.left)} 0)` });
    this.onMove();
  }

  /** @param {number} zoom */
  #setZoom(zoom) {
    this.#squeezed = "";
    this.zoom = clamp(zoom, Math.min(1, (this.width || 1) / this.drawing.width), MOST_ZOOM);
    this.layOut();
  }

  #measure() {
    const { width, height } = this.frame.getBoundingClientRect();
    if (!width) return;
    const { middle } = this.stretch;
    [this.width, this.height] = [width, height];
    this.#fit(this.rows);
    this.#setZoom(this.zoom);
    if (this.#wanted) this.#wanted();
    else this.centre(middle);
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      this.panTo(this.left + (event.deltaX || event.deltaY) * pixels);
    } else {
      this.zoomBy(Math.exp(-event.deltaY * pixels * 0.0015), event.clientX - this.frame.getBoundingClientRect().left);
    }
  }

  /** @param {PointerEvent} start */
  #drag(start) {
    this.dragged = false;
    if (start.button !== 0) return;
    const [left, lifted] = [this.left, this.#lifted];
    whileDragging((event) => {
      this.dragged ||= Math.abs(event.clientX - start.clientX) > DRAG_FROM_PX;
      this.dragged ||= this.#overflow > 0 && Math.abs(event.clientY - start.clientY) > DRAG_FROM_PX;
      if (!this.dragged) return;
      this.#lift(lifted + start.clientY - event.clientY);
      this.panTo(left + start.clientX - event.clientX);
    });
  }
}

/** @param {(event: PointerEvent) => void} onMove */
export function whileDragging(onMove) {
  const drag = new AbortController();
  addEventListener("pointermove", onMove, { signal: drag.signal });
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => drag.abort(), { signal: drag.signal });
}
