
// What lies under every map: water, streets and the city's links, and on request a street map.

/** @type {(parts: Point[][]) => string} On the city's plane. */
const planePath = (parts) =>
  parts.map((part) => `M${part.map(({ x, y }) => `${x} ${y}`).join("L")}`).join("");

/** @type {(features: number[][][]) => Point[][]} */
const partsOf = (features) => features.flat().map(decodeSteps);

/** @type {(guessed: boolean) => Point[][]} Each link's ways, or else the straight line. */
const linkParts = (guessed) => links.filter((link) => link[3] === guessed).flatMap(([a, b]) =>
  (busWays.has(hopKey(a, b)) && busWays.has(hopKey(b, a))
    ? [wayBetween(a, b), wayBetween(b, a)] : [wayBetween(a, b)]));

const PARTS_IN_A_PATH = 60;

/**
 * A browser paints the whole of any path that is partly in view, so each covers little ground.
 * @type {(parts: Point[][], axis?: "x"|"y") => string[]}
 */
function localPaths(parts, axis = "x") {
  if (parts.length <= PARTS_IN_A_PATH) return parts.length > 0 ? [planePath(parts)] : [];
  const [sorted, half] = [[...parts].sort((a, b) => a[0][axis] - b[0][axis]), parts.length >> 1];
  return [sorted.slice(0, half), sorted.slice(half)]
    .flatMap((side) => localPaths(side, axis === "x" ? "y" : "x"));
}

/** @type {() => Object<string, string[]>} Path data by its class, from the bottom up. */
const backdropPaths = once(() => ({
  water: city.map.water.map((/** @type {number[][]} */ rings) => planePath(partsOf([rings]))),
  waterway: localPaths(partsOf(city.map.waterway)),
  street: localPaths(partsOf(city.map.street)),
  streets: localPaths(linkParts(false)),
  "main-street": localPaths(partsOf(city.map.main_street)),
  guesses: localPaths(linkParts(true)),
}));

const TILE_HOST = "https://tile.openstreetmap.org";
const TILE_PIXELS = 256;
const METRES_PER_DEGREE = 111195; // as in datasets/import/geometry.c
const RADIANS = Math.PI / 180;

/** @returns {number} Metres in a degree of longitude, on the city's plane. */
const metresEast = () => METRES_PER_DEGREE * Math.cos(city.origin.lat * RADIANS);

/** @type {(place: Point) => Point} To Web Mercator, from 0 to 1 eastwards and southwards. */
function toMercator({ x, y }) {
  const latitude = clamp(city.origin.lat + y / METRES_PER_DEGREE, -85, 85) * RADIANS;
  return { x: 0.5 + (city.origin.lon + x / metresEast()) / 360,
           y: 0.5 - Math.asinh(Math.tan(latitude)) / (2 * Math.PI) };
}

/** @type {(point: Point) => Point} */
const fromMercator = ({ x, y }) => ({
  x: (360 * (x - 0.5) - city.origin.lon) * metresEast(),
  y: (Math.atan(Math.sinh(2 * Math.PI * (0.5 - y))) / RADIANS - city.origin.lat) *
    METRES_PER_DEGREE,
});

/** It may have tens of thousands of points, so it is a layer of its own, which is only moved. */
class Backdrop {
  constructor() {
    this.tiles = svg("g", { class: "tiles" });
    this.ground = svg("g", { class: "ground" });
    this.canvas = svg("svg", { class: "backdrop", "aria-hidden": true }, this.tiles, this.ground);
    this.view = "";
    /** @type {Map<string, SVGElement>} */
    this.shown = new Map();
  }

  /**
   * @param {View} viewport
   * @param {boolean} tiled
   */
  draw(viewport, tiled) {
    const { scale, linkPixels, width, height } = viewport;
    const { x, y } = viewport.project({ x: 0, y: 0 });
    const view = [scale, x, y, width, height, tiled].join();
    if (view === this.view) return;
    if (!this.view) {
      fill(this.ground, Object.entries(backdropPaths()).map(([look, paths]) =>
        paths.length > 0 && svg("g", { class: look }, paths.map((d) => svg("path", { d })))));
    }
    this.view = view;
    this.canvas.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.ground.setAttribute("transform", `matrix(${scale} 0 0 ${-scale} ${x} ${y})`);
    this.ground.style.setProperty("--street", `${clamp(linkPixels / 30, 0.7, 2.5).toFixed(1)}px`);
    this.ground.classList.toggle("tiled", tiled);
    const wanted = tiled ? this.placeTiles(viewport) : new Map();
    for (const [name, image] of this.shown) if (!wanted.has(name)) image.remove();
    this.shown = wanted;
  }

  /**
   * Asks only for the tiles in view, and keeps those that are there.
   * @param {View} viewport
   * @returns {Map<string, SVGElement>}
   */
  placeTiles(viewport) {
    const { centre, scale, width, height } = viewport;
    const zoom = clamp(Math.round(Math.log2((360 * metresEast() * scale) / TILE_PIXELS)), 0, 19);
    const count = 2 ** zoom;
    const [first, last] = [-0.5, 0.5].map((side) => toMercator(
      { x: centre.x + (side * width) / scale, y: centre.y - (side * height) / scale }));
    const wanted = new Map();
    for (let row = Math.floor(first.y * count); row <= last.y * count; row++) {
      for (let column = Math.floor(first.x * count); column <= last.x * count; column++) {
        const name = `${zoom}/${column}/${row}`;
        const image = this.shown.get(name) ?? this.tiles.appendChild(svg("image", {
          href: `${TILE_HOST}/${zoom}/${((column % count) + count) % count}/${row}.png`,
          preserveAspectRatio: "none",
          error: () => (byId("no-tiles").hidden = false),
        }));
        const [from, to] = [0, 1].map((step) =>
          viewport.project(fromMercator({ x: (column + step) / count, y: (row + step) / count })));
        const box = { ...from, width: to.x - from.x + 0.5, height: to.y - from.y + 0.5 };
        for (const [side, value] of Object.entries(box)) image.setAttribute(side, value);
        wanted.set(name, image);
      }
    }
    return wanted;
  }
}
