
// What lies under every map: water, streets and the city's links, and on request a street map.

/** @type {(parts: Point[][]) => string} On the city's plane. */
const planePath = (parts) =>
  parts.map((part) => `M${part.map(({ x, y }) => `${x} ${y}`).join("L")}`).join("");

/** @type {(features: number[][][]) => string} */
const featuresPath = (features) => planePath(features.flat().map(decodeSteps));

/** @type {(guessed: boolean) => string} Each link's ways, or else the straight line. */
const linksPath = (guessed) => planePath(links.filter((link) => link[3] === guessed).flatMap(
  ([a, b]) => (busWays.has(hopKey(a, b)) && busWays.has(hopKey(b, a))
    ? [wayBetween(a, b), wayBetween(b, a)] : [wayBetween(a, b)])));

const backdropPaths = [
  ...city.map.water.map((/** @type {number[][]} */ rings) => ["water", featuresPath([rings])]),
  ["waterway", featuresPath(city.map.waterway)],
  ["street", featuresPath(city.map.street)],
  ["streets", linksPath(false)],
  ["main-street", featuresPath(city.map.main_street)],
  ["guesses", linksPath(true)],
].filter(([, d]) => d);

const hasStreets = city.map.street.length + city.map.main_street.length > 0;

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
  y: (Math.atan(Math.sinh(2 * Math.PI * (0.5 - y))) / RADIANS - city.origin.lat) * METRES_PER_DEGREE,
});

/** It is built once and then only moved, as it may have tens of thousands of points. */
class Backdrop {
  constructor() {
    this.tiles = svg("g", { class: "tiles" });
    this.ground = svg("g", { class: "ground" },
      backdropPaths.map(([look, d]) => svg("path", { class: look, d })));
    /** @type {Map<string, SVGElement>} */
    this.shown = new Map();
  }

  /**
   * @param {View} viewport
   * @param {boolean} tiled
   */
  draw(viewport, tiled) {
    const { scale, linkPixels } = viewport;
    const { x, y } = viewport.project({ x: 0, y: 0 });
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
        const box = { x: from.x, y: from.y, width: to.x - from.x + 0.5, height: to.y - from.y + 0.5 };
        for (const [side, value] of Object.entries(box)) image.setAttribute(side, value);
        wanted.set(name, image);
      }
    }
    return wanted;
  }
}
