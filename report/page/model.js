
// The data that report/data.c writes, joined up, and what the reader has chosen to see.

const { title, city, settings, progress, front, ...rest } = JSON.parse(byId("data").textContent);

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
    colour: `#${drawn.colour}`,
    name: loops ? `Loop from ${first}` : `${first} ${figures.one_way ? "→" : "–"} ${last}`,
    calls,
    path: drawn.path,
    callPlaces: drawn.calls,
    out: drawn.out.map(perHour),
    back: drawn.back.map(perHour),
  };
}

function prepareNetwork(network, index, all) {
  const lines = network.lines.map((line, r) => prepareLine(line, network.summary.routes[r], r));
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
