
// Lines that share a street run side by side, in an order that keeps them from crossing.

/**
 * @typedef {object} Pass One line's drive along a link.
 * @property {Line} line
 * @property {number} hop
 * @property {number} sense 1 if it heads for the link's higher stop, and else -1.
 * @property {number} weight Its width, where the usual one is 1.
 * @property {number} lane How far it is to the left of the street's middle, in such widths.
 * @property {number} lanes The width of all that pass there.
 * @property {boolean} guessed
 *
 * @typedef {Point & {offset: number, pass: Pass}} Vertex With the pass that leads on from it.
 */

const LANE_GAP = 0.2;
const LEAST_RADIUS = 3.5; // in pixels; a tighter curve looks like a corner, and is slower to paint

/** @type {(a: number, b: number, c: number) => number} The angle of the turn at the second stop. */
function leftTurn(a, b, c) {
  const [ux, uy] = [stops[b].x - stops[a].x, stops[b].y - stops[a].y];
  const [vx, vy] = [stops[c].x - stops[b].x, stops[c].y - stops[b].y];
  return Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy);
}

/**
 * @param {Pass} pass
 * @param {number} heading As a pass's sense.
 * @param {number} steps
 * @returns {number} The stop that far on from the link's start; undefined beyond the line's end.
 */
function stopAhead(pass, heading, steps) {
  return pass.line.path[pass.sense === heading ? pass.hop + steps : pass.hop + 1 - steps];
}

/**
 * Follows two passes until they part.
 * @param {Pass} a
 * @param {Pass} b
 * @param {number} heading
 * @returns {number} Positive if `a` leaves on the left, and 0 if one ends first.
 */
function parting(a, b, heading) {
  for (let steps = 2; ; steps++) {
    const [nextA, nextB] = [stopAhead(a, heading, steps), stopAhead(b, heading, steps)];
    if (nextA === undefined || nextB === undefined) return 0;
    if (nextA === nextB) continue;
    const [from, at] = [stopAhead(a, heading, steps - 2), stopAhead(a, heading, steps - 1)];
    return leftTurn(from, at, nextA) - leftTurn(from, at, nextB);
  }
}

/**
 * Looks ahead along the earlier line, so that the answer is the same all along a shared stretch.
 * @type {(a: Pass, b: Pass) => number}
 */
function comparePasses(a, b) {
  if ((a.line.index - b.line.index || a.hop - b.hop) > 0) return -comparePasses(b, a);
  return a.sense * (parting(a, b, a.sense) || -parting(a, b, -a.sense) || 1);
}

/** @type {(passes: Pass[]) => number} Of one public line on one link, by its busier direction. */
function laneWeight(passes) {
  if (!doorToDoor) return 1;
  const departures = [1, -1].map((sense) => sum(passes
    .filter((pass) => pass.sense === sense || !pass.line.one_way)
    .map(({ line }) => 60 / line.headway)));
  return FREQUENCIES[frequencyClass(largest(departures))].weight;
}

/** @param {Pass[][]} shared The passes along a link. Those of one public line share a lane. */
function shareLink(shared) {
  const lanes = shared.sort((a, b) => comparePasses(a[0], b[0])).map(laneWeight);
  const total = sum(lanes) + LANE_GAP * lanes.length;
  let edge = -total / 2;
  shared.forEach((passes, place) => {
    const weight = lanes[place];
    for (const pass of passes) {
      pass.weight = weight;
      pass.lane = pass.sense * (edge + (weight + LANE_GAP) / 2);
      pass.lanes = total;
    }
    edge += weight + LANE_GAP;
  });
}

/**
 * @param {Line[]} lines
 * @returns {Pass[][]} For each line, and each link of its path.
 */
function layLanes(lines) {
  const byLink = new Map();
  const passes = lines.map((line) => line.path.slice(1).map((to, hop) => {
    const key = linkKey(line.path[hop], to);
    const pass = { line, hop, sense: line.path[hop] < to ? 1 : -1, weight: 1, lane: 0, lanes: 1,
                   guessed: !onTrack(line) && guessedLinks.has(key) };
    const byName = byLink.get(key) ?? byLink.set(key, new Map()).get(key);
    byName.set(line.route, [...(byName.get(line.route) ?? []), pass]);
    return pass;
  }));
  for (const byName of byLink.values()) shareLink([...byName.values()]);
  return passes;
}

/** @type {(from: Point, to: Point, pixels: number) => Point} */
function towards(from, to, pixels) {
  const share = pixels / (apart(from, to) || 1);
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}

/**
 * The line's course in pixels, with no more detail than lanes so far from the middle can follow.
 * @param {View} viewport
 * @param {Pass[]} passes
 * @param {(pass: Pass) => number} offsetOf
 * @returns {Vertex[]}
 */
function laneVertices(viewport, passes, offsetOf) {
  /** @type {Vertex[]} */
  const vertices = [];
  /** @type {(point: Point, offset: number, pass: Pass, needed: boolean) => void} */
  const add = ({ x, y }, offset, pass, needed) => {
    const last = vertices[vertices.length - 1];
    if (needed || apart(last, { x, y }) >= 2.5 + 1.2 * Math.abs(offset))
      vertices.push({ x, y, offset, pass });
  };
  passes.forEach((pass, hop) => {
    const [a, b] = [pass.line.path[hop], pass.line.path[hop + 1]];
    const [offset, before] = [offsetOf(pass), passes[hop - 1]];
    const way = maySee(viewport, a, b)
      ? wayBetween(a, b, onTrack(pass.line)).map((place) => viewport.project(place))
      : [viewport.points[a], viewport.points[b]];
    // A line changes lanes close to the stop, and keeps its own along a long stretch.
    const [end, trim] = [way.length - 1, 8 + 1.5 * Math.abs(offset)];
    add(way[0], before ? (offset + offsetOf(before)) / 2 : offset, pass,
      !before || before.guessed !== pass.guessed);
    if (apart(way[0], way[1]) > 3 * trim) add(towards(way[0], way[1], trim), offset, pass, false);
    for (let at = 1; at < end; at++) add(way[at], offset, pass, false);
    if (apart(way[end], way[end - 1]) > 3 * trim)
      add(towards(way[end], way[end - 1], trim), offset, pass, false);
    if (hop + 1 === passes.length) add(way[end], offset, pass, true);
  });
  return vertices;
}

/** @type {(vertex: Vertex, at: number, all: Vertex[]) => Point} Moved sideways into its lane. */
function inLane(vertex, at, all) {
  const [before, after] = [all[at - 1] ?? vertex, all[at + 1] ?? vertex];
  const [back, on] = [apart(before, vertex) || 1, apart(vertex, after) || 1];
  const dx = (vertex.x - before.x) / back + (after.x - vertex.x) / on;
  const dy = (vertex.y - before.y) / back + (after.y - vertex.y) / on;
  const inner = at > 0 && at + 1 < all.length;
  const mitre = vertex.offset * (inner ? 2 / Math.max(dx * dx + dy * dy, 1.8) : 1);
  return { x: vertex.x + dy * mitre, y: vertex.y - dx * mitre };
}

/**
 * @param {View} viewport
 * @param {Pass[]} passes Of one line.
 * @param {number} width Of the usual line, in pixels.
 * @param {number} widest Of a street, where lanes begin to overlap.
 * @returns {Array<{weight: number, guessed: boolean, d: string}>} A path for each look.
 */
function lanePaths(viewport, passes, width, widest) {
  const vertices =
    laneVertices(viewport, passes, ({ lane, lanes }) => lane * Math.min(width, widest / lanes));
  const points = vertices.map(inLane);
  const look = (/** @type {number} */ at) =>
    (vertices[at].pass.guessed ? -1 : 1) * vertices[at].pass.weight;
  const paths = new Map();
  for (let at = 0; at + 1 < points.length;) {
    const key = look(at);
    let d = `M${xy(points[at].x, points[at].y)}`;
    for (at++; at + 1 < points.length && look(at) === key; at++) {
      const [before, corner, after] = [points[at - 1], points[at], points[at + 1]];
      const radius = Math.min(apart(before, corner) / 2, apart(corner, after) / 2, 2 * width);
      const [from, to] = [towards(corner, before, radius), towards(corner, after, radius)];
      d += radius < LEAST_RADIUS ? `L${xy(corner.x, corner.y)}`
        : `L${xy(from.x, from.y)}Q${xy(corner.x, corner.y)} ${xy(to.x, to.y)}`;
    }
    paths.set(key, `${paths.get(key) ?? ""}${d}L${xy(points[at].x, points[at].y)}`);
  }
  return [...paths].map(([key, d]) => ({ weight: Math.abs(key), guessed: key < 0, d }));
}
