
// The data that report/data.c writes, joined up, and what the reader has chosen to see.

const { title, city, settings, progress, front, ...rest } = JSON.parse(byId("data").textContent);
const doorToDoor = rest.door_to_door;

// A bare number will do on the map, but in a sentence it could be taken for a route.
const stops = city.stops.map(({ name, x, y }) =>
  ({ label: name, name: /^\d+$/.test(name) ? `Stop ${name}` : name, x, y }));

const NETWORK_COLOURS =
  ["#7b8694", "#1668c1", "#e06c00", "#178a4c", "#8437b5", "#d6338a", "#008c9e", "#8a5a2b"];

const perHour = (riders) => riders / settings.demand_hours;
const linkKey = (a, b) => Math.min(a, b) * stops.length + Math.max(a, b);

function prepareLine(drawn, figures, index) {
  const calls = drawn.calls.map((at) => drawn.path[at]);
  const [first, last] = [calls[0], calls.at(-1)].map((stop) => stops[stop].name);
  const loops = calls.length > 2 && calls[0] === calls.at(-1);
  return {
    ...figures,
    index,
    id: drawn.id,
    colour: `#${drawn.colour}`,
    name: loops ? `Loop from ${first}` : `${first} ${figures.one_way ? "→" : "–"} ${last}`,
    calls,
    path: drawn.path,
    callPlaces: drawn.calls,
    out: drawn.out.map(perHour),
    back: drawn.back.map(perHour),
  };
}

/**
 * In order of name with buses first, so that a line's patterns come together.
 * @param {object} network As in the data.
 * @returns {object[]}
 */
function prepareLines({ lines, summary: { routes } }) {
  const { compare } = new Intl.Collator("en", { numeric: true });
  return routes.map((_, r) => r)
    .sort((a, b) => routes[a].fixed - routes[b].fixed || compare(routes[a].route, routes[b].route))
    .map((r, index) => prepareLine(lines[r], routes[r], index));
}

/**
 * @param {object[]} lines Routes, or patterns.
 * @returns {object[]} One for each name.
 */
const publicLines = (lines) => [...new Map(lines.map((line) => [line.route, line])).values()];

/**
 * An estimate would be taken for the buses that run today.
 * @param {object} summary Of a network, which loses its estimates if it is today's.
 */
function dropTodaysEstimates(summary) {
  if (!summary.today || !summary.buses_estimated) return;
  for (const figures of [summary, ...summary.routes])
    for (const key of ["headway", "buses", "buses_in_service", "whole_buses", "cost_per_hour"])
      delete figures[key];
}

function prepareNetwork(network, index, all) {
  dropTodaysEstimates(network.summary);
  const lines = prepareLines(network);
  const linesAt = stops.map(() => []);
  for (const line of lines) for (const stop of new Set(line.calls)) linesAt[stop].push(line);
  const { trips, unserved } = network.stops;
  return {
    ...network.summary,
    colour: NETWORK_COLOURS[all.length > 1 ? index : 1],
    lines,
    linesAt,
    faults: network.faults,
    byStop: network.stops,
    histogram: network.histogram,
    change: network.change,
    unserved: (100 * sum(unserved)) / sum(trips),
    lineCount: publicLines(lines.filter((line) => !line.fixed)).length,
    oneWayRoutes: lines.filter((line) => line.one_way && !line.fixed).length,
    stopsServed: linesAt.filter((here) => here.length > 0).length,
  };
}

const networks = rest.networks.map(prepareNetwork);
const baseline = networks[0];

// `compared` is the last network shown other than the baseline.
const state = { network: networks.at(-1), compared: networks.at(-1), line: null, layer: "routes" };

// Calls `listener` now, and whenever one of those parts of the state changes.
const watchers = [];
function watch(keys, listener) {
  watchers.push({ keys, listener });
  listener();
}

function choose(changes) {
  const changed = Object.keys(changes).filter((key) => state[key] !== changes[key]);
  Object.assign(state, changes);
  for (const { keys, listener } of watchers) if (keys.some((k) => changed.includes(k))) listener();
}
