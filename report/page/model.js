
// The data that report/data.c writes, joined up.

const { title, city, settings, progress, front, ...rest } = JSON.parse(byId("data").textContent);
const doorToDoor = rest.door_to_door;

// A bare number will do on the map, but in a sentence it could be taken for a route.
/** @type {Stop[]} */
const stops = city.stops.map(({ id, name, x, y }) =>
  ({ id, label: name, name: /^\d+$/.test(name) ? `Stop ${name}` : name, x, y }));
const allStops = stops.map((_, stop) => stop);

const NETWORK_COLOURS =
  ["#7b8694", "#1668c1", "#e06c00", "#178a4c", "#8437b5", "#d6338a", "#008c9e", "#8a5a2b"];

const perHour = (riders) => riders / settings.demand_hours;
const linkKey = (a, b) => Math.min(a, b) * stops.length + Math.max(a, b);

/** @type {(line: {calls: number[], one_way: boolean}) => string} */
function courseName({ calls, one_way: oneWay }) {
  const [first, last] = [calls[0], calls.at(-1)].map((stop) => stops[stop].name);
  const loops = calls.length > 2 && calls[0] === calls.at(-1);
  return loops ? `Loop from ${first}` : `${first} ${oneWay ? "→" : "–"} ${last}`;
}

function prepareLine(drawn, figures, index) {
  const calls = drawn.calls.map((at) => drawn.path[at]);
  return {
    ...figures,
    index,
    id: drawn.id,
    colour: `#${drawn.colour}`,
    name: courseName({ calls, ...figures }),
    calls,
    path: drawn.path,
    callPlaces: drawn.calls,
    hopMinutes: drawn.hop_minutes,
    ownMinutes: drawn.own_minutes,
    out: drawn.out.map(perHour),
    back: drawn.back.map(perHour),
  };
}

const compareNames = new Intl.Collator("en", { numeric: true }).compare;

/**
 * In order of name with buses first, so that a line's patterns come together.
 * @param {object} network As in the data.
 * @returns {object[]}
 */
function prepareLines({ lines, summary: { routes } }) {
  return routes.map((_, r) => r)
    .sort((a, b) => routes[a].fixed - routes[b].fixed ||
      compareNames(routes[a].route, routes[b].route))
    .map((r, index) => prepareLine(lines[r], routes[r], index));
}

/** @type {<T extends Pattern>(lines: T[]) => T[]} One for each name, in order of appearance. */
const publicLines = (lines) => [...new Map(lines.map((line) => [line.route, line])).values()];

/**
 * An estimate would be taken for the buses that run today.
 * @param {object} summary Of a network, which loses its estimates if it is today's.
 */
function dropTodaysEstimates(summary) {
  if (!summary.today || !summary.buses_estimated) return;
  const keys = ["buses", "buses_in_service", "whole_buses", "cost_per_hour"];
  if (!doorToDoor) keys.push("headway"); // or else its waits rest on them, as the page says
  for (const figures of [summary, ...summary.routes]) for (const key of keys) delete figures[key];
}

/**
 * @param {object} network As in the data.
 * @returns {Network} But for its key and colour.
 */
function prepareNetwork(network) {
  dropTodaysEstimates(network.summary);
  const lines = prepareLines(network);
  const linesAt = stops.map(() => []);
  for (const line of lines) for (const stop of new Set(line.calls)) linesAt[stop].push(line);
  const { trips, unserved, boardings } = network.stops;
  const share = (100 * sum(unserved)) / sum(trips);
  const { dun } = network.summary;
  return {
    ...network.summary,
    edited: false,
    lines,
    patterns: [...lines].sort((a, b) => a.id - b.id),
    busiestStops: allStops.filter((stop) => linesAt[stop].length > 0)
      .sort((a, b) => boardings[b] - boardings[a]),
    missedStops: allStops.filter((stop) => !linesAt[stop].length && trips[stop] > 0),
    linesAt,
    faults: network.faults,
    byStop: network.stops,
    histogram: network.histogram,
    change: network.change,
    unserved: share,
    // The shares differ in their rounding, which must not show as a sliver.
    more: dun - share > 1e-3 ? dun - share : 0,
    lineCount: publicLines(lines.filter((line) => !line.fixed)).length,
    oneWayRoutes: lines.filter((line) => line.one_way && !line.fixed).length,
    stopsServed: linesAt.filter((here) => here.length > 0).length,
  };
}

/** @type {Network[]} */
const givenNetworks = rest.networks.map((network, n, all) => ({ ...prepareNetwork(network),
  key: `given ${n}`, colour: NETWORK_COLOURS[all.length > 1 ? n : 1] }));

/** @type {Network[]} Those, and then the reader's edit if there is one. */
const networks = [...givenNetworks];
const baseline = networks[0];
