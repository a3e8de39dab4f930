
// Where one gets from a stop in each network, and the journey to a second stop.

// They differ in lightness and in the size of their dots, and not only in hue.
const BANDS = [
  { minutes: 15, colour: "#22307a", size: 1 },
  { minutes: 30, colour: "#2a8aa6", size: 0.8 },
  { minutes: 45, colour: "#8fcfa4", size: 0.62 },
  { minutes: 60, colour: "#f0dd8a", size: 0.48 },
];
const MOST_STOPS_AT_ONCE = 2000; // in a larger city this work waits until the reader gets here

/** @typedef {{network: Network, minutes: Float32Array, journey: ?Journey}} Reached */

const reach = {
  from: 0,
  /** @type {?number} */
  to: null,
  clickSetsEnd: false,
  /** @type {Reached[]} For the baseline, and for the network that is compared with it. */
  found: [],
  asking: 0,
};

/** @type {(minutes: Float32Array, limit: number) => number[]} */
const stopsWithin = (minutes, limit) => allStops.filter((stop) => minutes[stop] <= limit);

/** @type {(viewport: View, network: Network, leg: Leg) => SVGElement[]} */
function drawLeg(viewport, network, { stops: passed, ride }) {
  const line = ride && network.patterns[ride.patterns[0]];
  let places = passed.map((stop) => /** @type {Point} */ (stops[stop]));
  if (ride && line) {
    const [first, last] = [line.callPlaces[ride.first], line.callPlaces[ride.last]];
    const path = line.path.slice(Math.min(first, last), Math.max(first, last) + 1);
    places = wayAlong(first < last ? path : path.reverse(), onTrack(line));
  }
  const d = pathThrough(viewport, places);
  return [svg("path", { d, stroke: "white", "stroke-width": 8 }),
    svg("path", { class: line ? "leg" : "leg on-foot", d, stroke: line?.colour ?? "#18212c",
                  "stroke-width": 4 })];
}

/**
 * @param {number} side
 * @returns {Scene}
 */
const reachScene = (side) => ({
  draw(viewport) {
    if (!reach.found[side]) return null;
    const { network, minutes, journey } = reach.found[side];
    const diameter = clamp(1.5 * viewport.linkPixels, 11, 44);
    const ends = reach.to === null ? [reach.from] : [reach.from, reach.to];
    const labels = new Labels(viewport, []);
    for (const stop of ends) labels.addName(stop, 10, true);
    for (const { ride, stops: [stop] } of journey?.legs ?? [])
      if (ride) labels.addNumber(network.patterns[ride.patterns[0]], stop, 9);
    const bands = BANDS.map(({ minutes: limit, colour, size }) =>
      dots(viewport, stopsWithin(minutes, limit), size * diameter, colour));
    return [dots(viewport, allStops.filter((stop) => minutes[stop] > BANDS[3].minutes), 2.5,
      "#aab1bb"),
      svg("g", { class: journey ? "bands dimmed" : "bands" }, bands.reverse()),
      journey?.legs.map((leg) => drawLeg(viewport, network, leg)),
      dots(viewport, ends, 17, "white"), rings(viewport, ends, 13, "#18212c"), labels.elements];
  },

  probe(viewport, point, slack) {
    const stop = viewport.stopNear(point, allStops, 16 * slack);
    if (stop === undefined) return {};
    return { stop, tip: [html("strong", {}, stops[stop].name),
      reach.found.map(({ network, minutes }) => html("div", {}, `${network.name}: `,
        minutes[stop] < Infinity ? `${fixed(minutes[stop])} min` : "no journey"))] };
  },

  click({ stop }) {
    if (stop === undefined) return;
    const second = reach.clickSetsEnd && stop !== reach.from;
    Object.assign(reach, second ? { to: stop } : { from: stop, to: null },
      { clickSetsEnd: !second });
    choose({ trip: `${reach.from} ${reach.to}` });
  },
});

/** @type {(network: Network, leg: Leg) => HTMLElement} */
function legInWords(network, { stops: passed, minutes, ride }) {
  const { name } = stops[passed[passed.length - 1]];
  if (!ride) return html("li", {}, `Walk ${duration(minutes)} to ${name}`);
  const [line, ...others] = publicLines(ride.patterns.map((at) => network.patterns[at]));
  return html("li", {}, `Wait ${duration(ride.wait)}, and ride `, badge(line),
    ` for ${duration(minutes)} to ${name}`, others.length > 0 && html("small", {},
      ` (or take ${others.slice(0, 4).map(({ route }) => route).join(", ")}` +
      `${others.length > 4 ? " or another" : ""} if it comes first)`));
}

/** @type {(reached: Reached) => unknown} */
function journeyInWords({ network, journey }) {
  if (reach.to === null) return null;
  if (!journey) return html("p", {}, html("strong", {}, "No journey"));
  const { walk, wait, ride, transfers, legs } = journey;
  return [html("p", {}, html("strong", {}, `${fixed(walk + wait + ride, 1)} min`),
    ` on average: walk ${fixed(walk, 1)}, wait ${fixed(wait, 1)}, ride ${fixed(ride, 1)}; `,
    transfers < 0.005 ? "no transfer" : `${plain(Math.round(100 * transfers) / 100)} ` +
      `transfer${Math.abs(transfers - 1) < 0.005 ? "" : "s"}`),
  legs.some((leg) => (leg.ride?.patterns.length ?? 0) > 1) && html("small", {}, "Most often:"),
  html("ol", {}, legs.map((leg) => legInWords(network, leg)))];
}

function drawReachTable() {
  const counts = [{ name: "stops", amounts: stops.map(() => 1) },
    ...journeys.census.filter(({ name }) => name === "people" || name === "jobs")];
  const row = (/** @type {Count} */ { name, amounts }, /** @type {Reached} */ found) =>
    html("tr", {}, html("th", {}, `${capitalised(name)}, ${found.network.name}`),
      BANDS.map(({ minutes }) =>
        html("td", {}, fixed(sum(stopsWithin(found.minutes, minutes).map((s) => amounts[s]))))));
  fill(byId("reach-table"),
    html("thead", {}, html("tr", {}, html("th", {}, "Within"),
      BANDS.map(({ minutes, colour, size }) =>
      html("th", {}, html("span", { class: "swatch dot",
        style: `background:${colour};scale:${0.6 + size}` }), `${minutes} min`)))),
    html("tbody", {}, counts.map((count) => reach.found.map((found) => row(count, found)))));
}

/** @param {View[]} maps */
async function findReach(maps) {
  const { from, to } = reach;
  const turn = ++reach.asking;
  inputById("reach-from").value = stopChoices()[from];
  inputById("reach-to").value = to === null ? "" : stopChoices()[to];
  byId("reach").classList.add("stale");
  const found = await Promise.all(comparedPair().map(async (network) => ({
    network,
    minutes: await ask("reach", asked(network), from),
    journey: to === null ? null : await ask("journey", asked(network), from, to),
  })));
  if (turn !== reach.asking || found.some(({ minutes }) => !minutes)) return;
  showReach(maps, /** @type {Reached[]} */ (found));
}

/** @type {(maps: View[], found: Reached[]) => void} */
function showReach(maps, found) {
  reach.found = found;
  byId("reach").classList.remove("stale");
  maps.forEach((map, side) => {
    const shown = reach.found[side];
    byId(`reach-side-${side}`).hidden = !shown;
    fill(byId(`reach-name-${side}`), shown?.network.name);
    fill(byId(`journey-${side}`), shown && journeyInWords(shown));
    map.redraw();
  });
  drawReachTable();
}

function startReach() {
  byId("reach").hidden = false;
  reach.from = journeys.centre;
  const maps = newTwinMaps("reach-map", reachScene, "Map of where one gets from the chosen stop");
  for (const end of /** @type {const} */ (["from", "to"])) {
    startStopPicker(inputById(`reach-${end}`), (stop) => {
      if (end === "to") reach.to = stop;
      else reach.from = stop ?? reach.from;
      reach.clickSetsEnd = reach.to === null;
      choose({ trip: `${reach.from} ${reach.to}` });
    });
  }
  const begin = () => {
    watchLater(["compared", "trip"], () => findReach(maps));
    startAccess();
  };
  if (stops.length <= MOST_STOPS_AT_ONCE) return begin();
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    observer.disconnect();
    begin();
  });
  return observer.observe(byId("reach"));
}
