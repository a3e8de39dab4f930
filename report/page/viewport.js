
// A map that pans and zooms by mouse, touch and keys. What is on it is drawn anew in screen pixels
// for each view, so that lines keep their width and spacing.

const MARGIN = { side: 30, top: 54, bottom: 42 };

// Most links are about this long, which says how much detail fits a view.
const linkLength = ([a, b]) => Math.hypot(stops[a].x - stops[b].x, stops[a].y - stops[b].y);
const usualLink = quantile(city.links.map(linkLength).filter((length) => length > 0), 0.5) || 1;

/** @returns {Point[]} The stops of all but the outermost trips. Maps open on those. */
const busyStops = once(() => {
  const { trips } = baseline.byStop;
  const outermost = new Set();
  for (const [axis, sign] of [["x", 1], ["x", -1], ["y", 1], ["y", -1]]) {
    let left = 0.002 * sum(trips);
    for (const stop of [...allStops].sort((a, b) => sign * (stops[a][axis] - stops[b][axis])))
      if ((left -= trips[stop]) > 0) outermost.add(stop);
  }
  return stops.filter((_, stop) => !outermost.has(stop));
});

class Viewport {
  // `scene` has draw(viewport), and probe(viewport, point) to say what is there.
  constructor(frame, scene, label) {
    Object.assign(this, { frame, scene, fingers: new Map(), zoom: 1, openingZoom: 1 });
    this.canvas = svg("svg", { tabindex: 0, role: "img", "aria-label": label });
    this.tip = html("div", { class: "tip", hidden: "" });
    this.backdrop = new Backdrop();
    this.credit = html("a", { class: "credit", href: "https://www.openstreetmap.org/copyright",
                              target: "_blank", rel: "noreferrer" },
    "© OpenStreetMap contributors");
    this.drawLater = () => this.draw();
    const button = (text, name, click) => html("button", { "aria-label": name, click }, text);
    const buttons = html("div", { class: "zoom" },
      button("+", "Zoom in", () => this.zoomBy(1.7)),
      button("−", "Zoom out", () => this.zoomBy(1 / 1.7)),
      button("Fit", "Show the whole city", () => this.show(stops)));
    frame.append(this.backdrop.canvas, this.canvas, buttons, this.credit, this.tip);
    this.credit.hidden = true;
    this.listen();
    watch(["tiles"], () => this.redraw());
    new IntersectionObserver((seen) => {
      this.inSight = seen.at(-1).isIntersecting;
      if (this.outdated) this.redraw();
    }).observe(frame);
    new ResizeObserver(() => this.resize()).observe(frame);
  }

  // Paper's layout cannot be measured beforehand, so the frame says what size it will have there.
  drawForPaper() {
    if (!this.whole) return;
    this.resize(...this.frame.dataset.printed.split(" ").map(Number));
    this.draw();
  }

  resize(width = this.frame.clientWidth, height = this.frame.clientHeight) {
    if (width === 0 || (width === this.width && height === this.height)) return;
    Object.assign(this, { width, height });
    this.whole = this.fit(stops);
    const near = this.fit(this.scene.opening?.() ?? busyStops());
    const untouched = this.zoom === this.openingZoom;
    this.openingZoom = near.scale > 1.4 * this.whole.scale
      ? this.limitZoom(near.scale / this.whole.scale) : 1;
    this.openingCentre = near.centre;
    if (untouched) this.moveTo(near.centre, this.openingZoom, true);
    else this.moveTo(this.centre, this.zoom, true);
  }

  // A map that is out of sight takes its turn, so that several do not share one frame. While the
  // reader edits, it waits until it is seen.
  redraw() {
    if (!this.whole) return;
    this.outdated = true;
    if (this.inSight) this.frameRequest ||= requestAnimationFrame(this.drawLater);
    else if (!state.editing) later(this.drawLater);
  }

  fit(places) {
    const [xs, ys] = [places.map((p) => p.x), places.map((p) => p.y)];
    const [west, east, south, north] = [smallest(xs), largest(xs), smallest(ys), largest(ys)];
    const scale = Math.min(
      Math.max(this.width - 2 * MARGIN.side, 1) / Math.max(east - west, usualLink),
      Math.max(this.height - MARGIN.top - MARGIN.bottom, 1) / Math.max(north - south, usualLink));
    const lift = (MARGIN.top - MARGIN.bottom) / 2 / scale;
    const centre = { x: (west + east) / 2, y: (south + north) / 2 + lift };
    return { scale, centre, west, east, south, north };
  }

  // Moves to those places, no closer than `linkPixels` to the usual link; or with none, to how it
  // opened.
  show(places, linkPixels = 60) {
    if (!this.whole) return;
    if (!places) return this.moveTo(this.openingCentre, this.openingZoom);
    const { scale, centre } = this.fit(places);
    this.moveTo(centre, Math.min(scale, linkPixels / usualLink) / this.whole.scale);
  }

  limitZoom(zoom) {
    return clamp(zoom, 1, Math.max(8, 1500 / (usualLink * this.whole.scale)));
  }

  moveTo(centre, zoom, led = false) {
    if (!led && this.twin?.whole) this.twin.moveTo(centre, zoom, true);
    const { west, east, south, north } = this.whole;
    this.zoom = this.limitZoom(zoom);
    this.centre = this.zoom === 1 ? this.whole.centre
      : { x: clamp(centre.x, west, east), y: clamp(centre.y, south, north) };
    this.tip.hidden = true;
    this.redraw();
  }

  get scale() {
    return this.whole.scale * this.zoom;
  }

  get linkPixels() {
    return usualLink * this.scale;
  }

  // Keeps what is under `point` there.
  zoomBy(factor, point = { x: this.width / 2, y: this.height / 2 }) {
    const zoom = this.limitZoom(this.zoom * factor);
    const shift = (1 - this.zoom / zoom) / this.scale;
    this.moveTo({ x: this.centre.x + (point.x - this.width / 2) * shift,
                  y: this.centre.y - (point.y - this.height / 2) * shift }, zoom);
  }

  panBy(dx, dy) {
    const { centre, scale } = this;
    this.moveTo({ x: centre.x - dx / scale, y: centre.y + dy / scale }, this.zoom);
  }

  project({ x, y }) {
    const { centre, scale } = this;
    return { x: this.width / 2 + (x - centre.x) * scale,
      y: this.height / 2 - (y - centre.y) * scale };
  }

  draw() {
    this.frameRequest = 0;
    this.outdated = false;
    this.points = stops.map((stop) => this.project(stop));
    this.frame.classList.toggle("zoomed", this.zoom > this.openingZoom);
    this.canvas.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    this.backdrop.draw(this, state.tiles);
    this.credit.hidden = !state.tiles && !city.from_osm;
    fill(this.canvas, this.scene.draw(this), city.origin && this.scaleBar());
  }

  // It is part of the drawing, so that it stays true when a printer scales that.
  scaleBar() {
    const metres = roundStep(42 / this.scale);
    const [right, y, length] = [this.width - 12, this.height - 24, metres * this.scale];
    return [svg("path", { class: "scale", d: `M${xy(right, y - 5)}v5h${-length}v-5` }),
      svg("text", { class: "place", x: right - length / 2, y: y - 5, "text-anchor": "middle" },
        metres < 1000 ? `${plain(metres)} m` : `${plain(metres / 1000)} km`)];
  }

  sees(stop) {
    const { x, y } = this.points[stop];
    return x > 0 && y > 0 && x < this.width && y < this.height;
  }

  // The nearest of those stops within `reach` pixels, or undefined.
  stopNear(point, candidates, reach) {
    const away = (stop) => Math.hypot(this.points[stop].x - point.x, this.points[stop].y - point.y);
    return candidates.filter((stop) => away(stop) <= reach).sort((a, b) => away(a) - away(b))[0];
  }

  pointOf(event) {
    const box = this.frame.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  showTip(content, point) {
    this.tip.hidden = !content;
    if (!content) return;
    fill(this.tip, content);
    const { offsetWidth: width, offsetHeight: height } = this.tip;
    const top = point.y + 16 + height > this.height ? point.y - 12 - height : point.y + 16;
    this.tip.style.left = `${clamp(point.x + 12, 4, this.width - width - 4)}px`;
    this.tip.style.top = `${Math.max(top, 4)}px`;
  }

  probe(event) {
    if (!this.points) return {};
    const point = this.pointOf(event);
    const found = this.scene.probe(this, point, event.pointerType === "touch" ? 2 : 1);
    this.frame.classList.toggle("pointing", Boolean(found.line) || found.stop >= 0);
    this.showTip(found.tip, point);
    return found;
  }

  drag(event) {
    const [last, point] = [this.fingers.get(event.pointerId), this.pointOf(event)];
    const other = [...this.fingers.values()].find((finger) => finger !== last);
    this.fingers.set(event.pointerId, point);
    this.dragged += Math.hypot(point.x - last.x, point.y - last.y);
    if (!other) return this.panBy(point.x - last.x, point.y - last.y);
    const middle = { x: (point.x + other.x) / 2, y: (point.y + other.y) / 2 };
    this.panBy((point.x - last.x) / 2, (point.y - last.y) / 2);
    this.zoomBy((apart(point, other) || 1) / (apart(last, other) || 1), middle);
  }

  // Once the map shows as much as it did at first, the wheel goes back to scrolling the page.
  wheel(event) {
    if (event.deltaY >= 0 && this.zoom <= (event.ctrlKey ? 1 : this.openingZoom)) return;
    if (!event.ctrlKey && event.timeStamp - this.lastScroll < 300) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    this.zoomBy(Math.exp(-clamp(pixels, -150, 150) / 350), this.pointOf(event));
  }

  press(event) {
    const pan = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
    const zoom = { "+": 1.4, "=": 1.4, "-": 1 / 1.4 };
    if (event.ctrlKey || event.metaKey) return;
    if (pan[event.key] && this.zoom > 1) this.panBy(...pan[event.key]);
    else if (zoom[event.key]) this.zoomBy(zoom[event.key]);
    else return;
    event.preventDefault();
  }

  listen() {
    const on = (name, listener) => this.canvas.addEventListener(name, listener, { passive: false });
    on("pointerdown", (event) => {
      if (event.button !== 0) return;
      this.canvas.setPointerCapture(event.pointerId);
      this.dragged = this.fingers.size > 0 ? Infinity : 0;
      this.fingers.set(event.pointerId, this.pointOf(event));
    });
    on("pointermove", (e) => (this.fingers.has(e.pointerId) ? this.drag(e) : this.probe(e)));
    on("pointerup", (event) => {
      if (this.fingers.delete(event.pointerId) && this.dragged < 6)
        this.scene.click?.(this.probe(event));
    });
    on("pointercancel", (event) => this.fingers.delete(event.pointerId));
    on("pointerleave", (event) => (this.tip.hidden ||= event.pointerType === "mouse"));
    on("dblclick", (event) => this.zoomBy(2, this.pointOf(event)));
    on("wheel", (event) => this.wheel(event));
    on("keydown", (event) => this.press(event));
    addEventListener("beforeprint", () => this.drawForPaper());
    addEventListener("afterprint", () => this.resize());
    addEventListener("scroll", (event) => (this.lastScroll = event.timeStamp));
  }
}

/** @type {(id: string, scene: Scene, label: string) => View} */
const newMap = (id, scene, label) => new Viewport(byId(id), scene, label);

/** @type {(id: string, scene: (side: number) => Scene, label: string) => View[]} */
function newTwinMaps(id, scene, label) {
  const maps = [0, 1].map((side) => newMap(`${id}-${side}`, scene(side), label));
  maps.forEach((map, side) => (map.twin = maps[1 - side]));
  return maps;
}
