
// The networks' figures, in words, tiles, a table and two charts.

const FIGURES = kind.figures;

const TRANSFERS = [
  { key: "d0", name: "None", colour: "#17497f", text: "white" },
  { key: "d1", name: "One", colour: "#3d7fc4", text: "white" },
  { key: "d2", name: "Two", colour: "#a5c8eb" },
  { key: "more", name: "Three or more", colour: "#f0c27b" },
  { key: "unserved", name: "No journey", colour: "#b8440f", text: "white" },
];

const TIME_PARTS = [
  { key: "mean_walk_time", name: "Walking", verb: "Walk", colour: "#a5c8eb" },
  { key: "mean_wait_time", name: "Waiting", verb: "Wait", colour: "#f0c27b" },
  { key: "mean_ride_time", name: "Riding", verb: "Ride", colour: "#17497f", text: "white" },
];

/**
 * @param {object} network
 * @param {string} key Of FIGURES.
 * @returns {string} A dash for a figure that the network lacks.
 */
const figureText = (network, key) =>
  key in network ? fixed(network[key], FIGURES[key].digits) : "–";

const percentChange = (network, key) => 100 * (network[key] / baseline[key] - 1);

// Against the baseline: in points for a share, and otherwise in percent.
function delta(network, key, suffix = "") {
  const { unit, better, alone } = FIGURES[key];
  const change = unit === "%" ? network[key] - baseline[key] : percentChange(network, key);
  if (network === baseline || alone || !Number.isFinite(change)) return null;
  if (Math.abs(change) < 0.05) return suffix && html("small", {}, "no change", suffix);
  const verdict = !better ? "" : change * better > 0 ? "good" : "bad";
  return html("span", { class: `delta ${verdict}` },
    signed(change, 1), unit === "%" ? " pts" : "%", suffix && html("small", {}, suffix));
}

function changeInWords(network, { key, less, more }, same) {
  const change = percentChange(network, key);
  if (Math.abs(change) < 0.5) return html("strong", {}, same);
  return html("strong", { class: change < 0 ? "good" : "bad" },
    `${fixed(Math.abs(change))}% ${change < 0 ? less : more}`);
}

// A mean over fewer trips can flatter a network, so trips without a journey are told with it.
function verdict(network) {
  const gaps = (network === baseline ? [network] : [network, baseline])
    .filter(({ unserved }) => unserved > 0)
    .map(({ name, unserved }) => ` ${name} has no journey for ${amount(unserved)}% of trips.`);
  const [time, supply] = kind.headline ?? [kind.time, kind.supply];
  const measured = (key) => network[key] > 0 && baseline[key] > 0;
  if (network === baseline || !measured(time.key) || !measured(supply.key)) {
    return [`${network.name} has ${counted(network.lineCount, kind.noun)} calling at ` +
      `${counted(network.stopsServed, "stop")}.`, gaps];
  }
  return [`${network.name}, compared with ${baseline.name}: ${time.noun} is `,
    changeInWords(network, time, "about as long"),
    doorToDoor && ` from door to door (${fixed(network[time.key], 1)} minutes against ` +
      `${fixed(baseline[time.key], 1)})`, ", with ",
    changeInWords(network, supply, doorToDoor ? "about as many" : "about the same"),
    ` ${supply.noun}.`, gaps];
}

function drawOverview() {
  const { network } = state;
  fill(byId("verdict"), verdict(network));
  fill(byId("sureness"), sureness(network));
  fill(byId("tiles"), kind.tiles.map((key) => {
    const { name, unit } = FIGURES[key];
    const otherwise = !(key in network) ? "not estimated for today"
      : network === baseline ? "the baseline" : key in baseline ? "from 0" : "";
    return html("div", { class: "tile" }, html("small", {}, name),
      html("strong", {}, figureText(network, key), html("span", { class: "unit" }, unit)),
      (networks.length > 1 || !(key in network)) &&
        (delta(network, key, ` from ${figureText(baseline, key)}`) ??
          html("small", {}, otherwise)));
  }));
}

function brokenRules({ faults, route_count: count, unconnected_pairs: pairs }) {
  return [
    faults.extra_routes && `${counted(count, "route")} instead of ${count - faults.extra_routes}`,
    faults.lengths && "routes with too few or too many stops",
    pairs && `${counted(pairs, "pair")} of stops with demand but no journey`,
    faults.repeats && `${counted(faults.repeats, "route")} calling twice at a stop`,
    faults.ends && `${counted(faults.ends, "route end")} away from a terminal`,
    faults.skips && `${counted(faults.skips, "hop")} past other stops`,
  ].filter(Boolean);
}

// Today's network was not made to our rules.
const keepsRules = ({ faults, feasible }) => (faults.exempt ? "–" : feasible ? "Yes" : "No");

function drawFigureTable() {
  const row = (name, value, change = () => null) => html("tr", {}, html("th", {}, name),
    networks.map((network) => [html("td", {}, value(network)),
      network !== baseline && html("td", { class: "change" }, change(network))]));
  const shown = Object.entries(FIGURES)
    .filter(([key, { optional }]) => !optional || networks.some((network) => network[key] > 0));
  const rows = shown.map(([key, { name, unit }]) =>
    row(name, (network) => [figureText(network, key), unit], (network) => delta(network, key)));
  const headings = networks.map(({ name, colour }, n) =>
    [html("th", {}, swatch(colour), name), n > 0 && html("td")]);
  fill(byId("figures"), html("thead", {}, html("tr", {}, html("td"), headings)),
    html("tbody", {}, rows, !doorToDoor && row("Keeps the planning rules", keepsRules)));
  fill(byId("broken-rules"), networks.filter(({ feasible }) => feasible === false).map((network) =>
    html("li", {}, `${network.name} has ${brokenRules(network).join("; ")}.`)));
  byId("comparison").classList.toggle("wide", networks.length > 2);
}

function drawTransfers() {
  const used = TRANSFERS.filter(({ key }) => networks.some((network) => network[key] > 0));
  fill(byId("transfers"), networks.map((network) => [
    html("div", { class: "clip" }, network.name),
    stack(used.map((part) => ({ ...part, share: network[part.key] }))),
  ]), legend(used));
}

/** A bar for each service, as long as its mean trip. */
function drawTimeParts() {
  const longest = largest(networks.map((network) => network.mean_journey_time)) || 1;
  fill(byId("transfers"), networks.map((network) => {
    const minutes = network.mean_journey_time;
    const parts = TIME_PARTS.map((part) => ({ ...part, share: (100 * network[part.key]) / minutes,
      label: `${part.verb} ${fixed(network[part.key], 1)}` }));
    return [html("div", { class: "clip" }, network.name, html("small", {},
      ` ${fixed(minutes, 1)} min, ${fixed(network.mean_transfers, 2)} transfers`)),
      html("div", { style: `width:${(100 * minutes) / longest}%` }, stack(parts))];
  }), legend(TIME_PARTS));
}

// Joins the histograms' steps into bars of a round width. The last bar holds the longest trips,
// about one in a hundred, which would otherwise stretch the axis.
function histogramBars(most) {
  const reach = largest(networks.map(({ histogram: { shares } }) => {
    let left = 0.99 * sum(shares);
    return shares.findIndex((share) => (left -= share) <= 0) + 1;
  }));
  const steps = roundStep(Math.max(1, reach / most));
  const count = Math.ceil(reach / steps) + 1;
  const bars = networks.map(({ histogram: { shares } }) => Array.from({ length: count }, (_, bar) =>
    sum(shares.slice(bar * steps, bar + 1 < count ? (bar + 1) * steps : undefined))));
  return { width: steps * baseline.histogram.step, count, bars };
}

function drawHistogram() {
  const { width, count, bars } = histogramBars(networks.length > 3 ? 12 : 24);
  const axes = { xs: [0, count * width], ys: [0, ...bars.flat()], yUnit: "%",
                 xLabel: `${doorToDoor ? "Perceived" : "Trip"} time, minutes`,
                 label: "Histogram of trip times" };
  const marks = (x, y) => networks.map((network, n) => bars[n].map((share, bar) => {
    const slot = (x(width) - x(0)) * 0.86 / networks.length;
    const range = bar + 1 < count ? `to ${plain((bar + 1) * width)} min` : "min or more";
    return svg("rect", { x: x((bar + 0.07) * width) + n * slot, y: y(share), width: slot,
      height: y(0) - y(share), fill: network.colour,
      class: n === 0 && networks.length > 1 ? "hollow" : "", stroke: network.colour },
    svg("title", {}, `${network.name}, ${plain(bar * width)} ${range}: ${fixed(share, 1)}%`));
  }));
  chart(fill(byId("histogram")), axes, marks);
  byId("histogram").append(legend(networks));
  byId("histogram").classList.toggle("compared", networks.length > 1);
}
