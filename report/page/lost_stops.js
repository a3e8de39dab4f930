
// The stops that lose their service, or their direct ride to the centre.

const CENTRE_MINUTES = 10; // on foot, from the stop that stands for it

/** @type {() => number[]} */
const minutesToCentre = once(() => walkingMinutes([journeys.centre]));

/** @type {(stop: number) => boolean} */
const inCentre = (stop) => minutesToCentre()[stop] <= CENTRE_MINUTES;

/** @type {(network: Network) => Set<number>} The stops outside it with a ride there. */
function directToCentre({ lines }) {
  const direct = new Set();
  for (const { calls, one_way: oneWay } of lines) {
    const last = calls.map(inCentre).lastIndexOf(true);
    for (const stop of last < 0 ? [] : oneWay ? calls.slice(0, last) : calls)
      if (!inCentre(stop)) direct.add(stop);
  }
  return direct;
}

/**
 * @param {string} id Of the element to fill.
 * @param {string} summary
 * @param {number[]} lost
 * @param {number[]} kept The stops that still have what those lose.
 * @param {(stop: number) => void} show
 */
function drawLost(id, summary, lost, kept, show) {
  const { trips } = baseline.byStop;
  const walks = walkingMinutes(kept);
  const row = (/** @type {number} */ stop) => html("tr", {},
    html("th", {}, html("button", { click: () => show(stop) }, stops[stop].name)),
    html("td", {}, amount(perHour(trips[stop]))),
    html("td", {}, walks[stop] < Infinity ? duration(walks[stop]) : "no walk"));
  fill(byId(id), html("p", { class: "caption" }, summary),
    lost.length > 0 && html("div", { class: "scroll short" }, html("table", {},
      html("thead", {}, html("tr", {},
        ["Stop", "Trips an hour", "Walk to the nearest"].map((name) => html("th", {}, name)))),
      html("tbody", {}, lost.sort((a, b) => trips[b] - trips[a]).map(row)))));
}

/** @param {(stop: number) => void} show Shows a stop on the map of changes. */
function drawLostStops(show) {
  const network = state.compared;
  const [served, direct] = [(/** @type {Network} */ each) => new Set(each.busiestStops),
    directToCentre]
    .map((stopsOf) => {
      const [before, after] = [stopsOf(baseline), stopsOf(network)];
      return { lost: [...before].filter((stop) => !after.has(stop)), kept: [...after],
               gained: [...after].filter((stop) => !before.has(stop)).length };
    });
  /** @type {(change: typeof served, what: string) => string} */
  const inWords = ({ lost, gained }, what) =>
    `${lost.length ? counted(lost.length, "stop") : "No stop"} ` +
    `${lost.length > 1 ? "lose" : "loses"} ${what}` + (gained ? `, and ${fixed(gained)} ` +
    `${gained > 1 ? "gain" : "gains"} it.` : ".");
  byId("lost-stops").hidden = false;
  drawLost("lost-service", inWords(served, "all service"), served.lost, served.kept, show);
  drawLost("lost-direct", `${inWords(direct, "a ride without a transfer")} The centre is ` +
    `${stops[journeys.centre].name}, and the stops within ${CENTRE_MINUTES} minutes' walk of it.`,
  direct.lost, [...direct.kept, ...allStops.filter(inCentre)], show);
}
