
// What people can get to, and how many of them live near a frequent service.

const FREQUENT_MINUTES = 15;
const NEAR_MINUTES = 6.5; // on foot: about 400 m, and the default of redesign's rule on walks

/**
 * @param {Network} network
 * @returns {number[]} The stops near one that vehicles leave often enough for the same next stop.
 */
function nearFrequentService({ lines }) {
  const frequent = [...departuresByHop(lines, "calls")]
    .filter(([, departures]) => departures >= 60 / FREQUENT_MINUTES - 1e-6)
    .map(([key]) => Math.floor(key / stops.length));
  const minutes = walkingMinutes(frequent);
  return allStops.filter((stop) => minutes[stop] <= NEAR_MINUTES);
}

/**
 * @typedef {{within: Float64Array[], near: number[]}} Access Of one network.
 * @typedef {{name: string, value: (access: Access) => number, of?: number}} AccessRow
 */

/** @returns {Array<{heading: string, rows: AccessRow[]}>} */
function accessFigures() {
  const counts = journeys.census.map((count, column) =>
    ({ ...count, column, total: sum(count.amounts) })).filter(({ total }) => total > 0);
  const [people, jobs] = ["people", "jobs"].map((name) => counts.find((c) => c.name === name));
  const further = counts.filter((count) => count !== people && count !== jobs);
  /** @type {(what: typeof counts[0], from: typeof counts[0]) => AccessRow["value"]} */
  const mean = (what, from) => ({ within }) =>
    sum(from.amounts.map((count, stop) => count * within[what.column][stop])) / from.total;
  const label = (/** @type {Count} */ { name }) => name.replace(/_/g, " ");
  return [{
    heading: `Jobs within ${ACCESS_MINUTES} minutes`,
    rows: !jobs ? [] : counts.filter((count) => count !== jobs).map((count) => ({
      name: count === people ? "Of the average resident" : `Averaged over ${label(count)}`,
      value: mean(jobs, count) })),
  }, {
    heading: `Near a service of every ${FREQUENT_MINUTES} minutes or better`,
    rows: counts.map((count) => ({ name: capitalised(label(count)), of: count.total,
      value: (/** @type {Access} */ { near }) => sum(near.map((stop) => count.amounts[stop])) })),
  }, {
    heading: `Also within ${ACCESS_MINUTES} minutes of the average resident`,
    rows: !people ? [] : further.map((count) =>
      ({ name: capitalised(label(count)), value: mean(count, people) })),
  }].filter(({ rows }) => rows.length > 0);
}

/** @type {(row: AccessRow, found: Access[]) => HTMLElement} */
function accessRow({ name, value, of }, found) {
  const values = found.map(value);
  const change = 100 * (values[1] / values[0] - 1);
  return html("tr", {}, html("th", {}, name),
    values.map((each) => html("td", {}, amount(each),
      of && html("small", {}, ` ${fixed((100 * each) / of)}%`))),
    found.length > 1 &&
      html("td", { class: Math.abs(change) >= 0.05 ? (change > 0 ? "good" : "bad") : "" },
      Number.isFinite(change) ? `${signed(change, 1)}%` : values[1] > 0 ? "from 0" : "–"));
}

async function drawAccess() {
  const pair = comparedPair();
  byId("access").classList.add("stale");
  const within = await Promise.all(pair.map((network) => ask("access", asked(network))));
  if (pair[pair.length - 1] !== state.compared || within.includes(null)) return;
  const found = pair.map((network, n) =>
    ({ within: within[n] ?? [], near: nearFrequentService(network) }));
  byId("access").classList.remove("stale");
  fill(byId("access-table"),
    html("thead", {}, html("tr", {}, html("td"), pair.map(({ name }) => html("th", {}, name)),
      pair.length > 1 && html("th", {}, "Change"))),
    accessFigures().map(({ heading, rows }) => html("tbody", {},
      html("tr", { class: "group" }, html("th", { colspan: 2 * pair.length }, heading)),
      rows.map((row) => accessRow(row, found)))));
}

function startAccess() {
  if (accessFigures().length === 0) return;
  byId("access").hidden = false;
  watchLater(["compared"], drawAccess);
}
