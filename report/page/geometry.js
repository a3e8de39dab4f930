
// Where the hops between stops run on the ground.

/**
 * @param {number[]} steps East and north in turn, as report/city_data.c writes them.
 * @returns {Point[]}
 */
function decodeSteps(steps) {
  const points = [];
  for (let at = 0, x = 0, y = 0; at < steps.length; at += 2)
    points.push({ x: x += steps[at], y: y += steps[at + 1] });
  return points;
}

/** @type {(from: number, to: number) => number} */
const hopKey = (from, to) => from * stops.length + to;

/** @type {(ways: Array<[number, number, number[]]>) => Map<number, Point[]>} */
const decodeWays = (ways) =>
  new Map(ways.map(([from, to, steps]) => [hopKey(from, to), decodeSteps(steps)]));

const busWays = decodeWays(city.map.link);
const trackWays = decodeWays(city.map.track);

// A stop stands for several kerbs, and their middle may be off the street. It is drawn on the first
// way that reaches it, which is the busiest.
for (const [key, way] of [...busWays, ...trackWays].reverse()) {
  Object.assign(stops[Math.floor(key / stops.length)], way[0]);
  Object.assign(stops[key % stops.length], way[way.length - 1]);
}

/**
 * @param {number} from
 * @param {number} to
 * @param {boolean} onTrack
 * @returns {Point[]} Straight, if the map has it in neither direction.
 */
function wayBetween(from, to, onTrack = false) {
  const ways = onTrack ? trackWays : busWays;
  return ways.get(hopKey(from, to)) ?? ways.get(hopKey(to, from))?.slice().reverse() ??
    [stops[from], stops[to]];
}

/** @type {(line: Pattern) => boolean} A fixed route is taken to use the streets. */
const onTrack = (line) => doorToDoor && line.fixed;

/**
 * @param {number[]} path Of stops.
 * @param {boolean} track
 * @returns {Point[]}
 */
const wayAlong = (path, track) => (path.length === 1 ? [stops[path[0]]]
  : path.slice(1).flatMap((to, hop) => wayBetween(path[hop], to, track)));

/** @type {Array<[number, number, number, boolean]>} Two stops, minutes, and whether a guess. */
const links = city.links;
const guessedLinks = new Set(links.filter((link) => link[3]).map(([a, b]) => linkKey(a, b)));

/** @type {(x: number, y: number) => string} */
const xy = (x, y) => `${Math.round(10 * x) / 10} ${Math.round(10 * y) / 10}`;

/** @type {(a: Point, b: Point) => number} */
const apart = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

/**
 * @param {View} viewport
 * @param {Point[]} places
 * @returns {string} Path data, without the points that are too close to tell apart.
 */
function pathThrough(viewport, places) {
  let last = viewport.project(places[0]);
  let data = `M${xy(last.x, last.y)}`;
  for (let at = 1; at < places.length; at++) {
    const point = viewport.project(places[at]);
    if (at + 1 < places.length && apart(point, last) < 2) continue;
    data += `L${xy(point.x, point.y)}`;
    last = point;
  }
  return data;
}

/**
 * @param {View} viewport
 * @param {number} a
 * @param {number} b
 * @returns {boolean} False if the way between those stops is well out of sight.
 */
function maySee({ points, width, height, linkPixels }, a, b) {
  const [p, q] = [points[a], points[b]];
  const margin = 40 + 2 * linkPixels + apart(p, q);
  return Math.max(p.x, q.x) > -margin && Math.min(p.x, q.x) < width + margin &&
    Math.max(p.y, q.y) > -margin && Math.min(p.y, q.y) < height + margin;
}
