
// Which stops gain and which lose, when a network replaces the first.

const GAIN = [11, 122, 130];
const LOSS = [205, 78, 16];
const NEUTRAL = [214, 218, 224];
const LISTED_STOPS = 5;

const FATES = [
  { key: "gained", name: "Newly possible", colour: "#22307a", text: "white" },
  { key: "much_quicker", name: "Quicker by 10 minutes or more", colour: `rgb(${GAIN})`,
    text: "white" },
  { key: "quicker", less: "much_quicker", name: "Quicker by 1 to 10", colour: "#8cc5c9" },
  { key: "same", name: "Within a minute", colour: `rgb(${NEUTRAL})` },
  { key: "slower", less: "much_slower", name: "Slower by 1 to 10", colour: "#f0b48f" },
  { key: "much_slower", name: "Slower by 10 or more", colour: `rgb(${LOSS})`, text: "white" },
  { key: "lost", name: "No longer possible", colour: "#6b1030", text: "white" },
  { key: "never", name: "Possible in neither", colour: "#8b94a1", text: "white" },
];

// A stop with trips: its mean change in minutes, or whether it gains or loses all its journeys.
function stopChanges(network) {
  const served = (each, stop) => each.byStop.minutes[stop] !== null;
  return allStops.filter((stop) => network.byStop.trips[stop] > 0).map((stop) => {
    const [before, after] = [served(baseline, stop), served(network, stop)];
    const minutes = network.change.minutes[stop];
    const key = before === after ? "never" : after ? "gained" : "lost";
    return { stop, minutes, trips: network.byStop.trips[stop],
             fate: minutes === null ? FATES.find((fate) => fate.key === key) : null };
  }).sort((a, b) => b.trips - a.trips);
}

function changeColour({ minutes, fate }, range) {
  if (fate) return fate.colour;
  const share = Math.min(Math.abs(minutes) / range, 1) ** 0.5;
  const end = minutes < 0 ? GAIN : LOSS;
  return `rgb(${NEUTRAL.map((part, i) => Math.round(part + share * (end[i] - part)))})`;
}

function changeTip({ stop, minutes }) {
  const row = (network) => {
    const mean = network.byStop.minutes[stop];
    return html("div", {}, `${network.name}: `,
      mean === null ? "no journeys" : `${fixed(mean, 1)} min`);
  };
  return [html("strong", {}, stops[stop].name), row(baseline), row(state.compared),
    minutes !== null && html("div", {}, `${signed(minutes, 1)} min on trips that both carry`)];
}

/**
 * The shape tells a gain from a loss, as the colour does.
 * @type {(change: object, centre: Point, r: number) => string}
 */
function markPath({ minutes, fate }, { x, y }, r) {
  const corners = (...steps) => `M${steps.map(([i, j]) => xy(x + i * r, y + j * r)).join("L")}Z`;
  if (fate?.key === "gained") return corners([0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]);
  if (fate) return corners([-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]);
  if (minutes >= 1) return corners([0, -1.45], [1.3, 0.85], [-1.3, 0.85]);
  return `M${xy(x - r, y)}a${xy(r, r)} 0 1 0 ${xy(2 * r, 0)}a${xy(r, r)} 0 1 0 ${xy(-2 * r, 0)}`;
}

/** @type {(change: object, name: string) => HTMLElement} */
const markKey = (change, name) =>
  html("span", {}, svg("svg", { class: "symbol", viewBox: "0 0 14 14" },
  svg("path", { d: markPath(change, { x: 7, y: 7.5 }, 4.8),
    style: `fill:${changeColour(change, 1)}` })),
name);

const changeScene = {
  changes: [],
  range: 1,
  marked: null,

  draw(viewport) {
    const widest = clamp(viewport.linkPixels / 3, 6.5, 13);
    // Losses go on top, so that none is hidden.
    const loses = ({ minutes, fate }) => minutes >= 1 || fate?.key === "lost";
    const seen = this.changes.filter(({ stop }) => viewport.sees(stop));
    const marks = seen.sort((a, b) => loses(a) - loses(b)).map((change) => {
      const r = widest * (0.35 + 0.65 * Math.sqrt(change.trips / this.changes[0].trips));
      return svg("path", { class: "mark", d: markPath(change, viewport.points[change.stop], r),
        style: `fill:${changeColour(change, this.range)}`,
        stroke: "white", "stroke-width": 0.6 });
    });
    const labels = new Labels(viewport, this.changes.map(({ stop }) => stop));
    if (this.marked !== null) labels.addName(this.marked, widest + 3, true);
    if (city.named || viewport.linkPixels > 50) {
      const others = viewport.linkPixels > 80 ? this.changes : [];
      const named = new Set([...this.gains, ...this.losses, ...others].map(({ stop }) => stop));
      named.delete(this.marked);
      labels.addNames([...named], viewport.width / 50, widest + 1);
    }
    return [this.marked !== null && rings(viewport, [this.marked], 3 * widest + 4, "#18212c"),
      marks, labels.elements];
  },

  probe(viewport, point, slack) {
    const stop = viewport.stopNear(point, this.changes.map((change) => change.stop), 12 * slack);
    return stop === undefined ? {} : { tip: changeTip(this.changes.find((c) => c.stop === stop)) };
  },

  // Ranks by the minutes of all of a stop's riders, so that a stop nobody uses does not lead.
  compare(network) {
    this.changes = stopChanges(network);
    const timed = this.changes.filter(({ fate }) => !fate)
      .sort((a, b) => a.minutes * a.trips - b.minutes * b.trips);
    this.range = Math.ceil(quantile(timed.map(({ minutes }) => Math.abs(minutes)), 0.9) || 1);
    this.gains = timed.filter(({ minutes }) => minutes <= -0.05).slice(0, LISTED_STOPS);
    this.losses = timed.filter(({ minutes }) => minutes >= 0.05).reverse().slice(0, LISTED_STOPS);
    this.marked = null;
  },
};

/** @type {(viewport: View, stop: number) => void} */
function markChange(viewport, stop) {
  changeScene.marked = stop;
  viewport.show([stops[stop]], 45);
  viewport.frame.scrollIntoView({ block: "nearest" });
}

function changeList(heading, changes, viewport) {
  const entry = (change) => {
    const click = () => markChange(viewport, change.stop);
    const { stop, minutes, trips } = change;
    return html("li", {}, html("button", { class: "entry", click },
      html("span", { class: "clip" }, stops[stop].name,
        html("small", {}, `${amount(perHour(trips))} trips an hour, to and from`)),
      minutes !== null &&
        html("strong", { class: minutes < 0 ? "good" : "bad" }, `${signed(minutes, 1)} min`)));
  };
  return [html("h3", {}, heading), changes.length > 0 ? html("ol", {}, changes.map(entry))
    : html("p", { class: "entry" }, "None")];
}

function drawChange(viewport) {
  const network = state.compared;
  const { changes, range, gains, losses } = changeScene;
  const count = (test) => changes.filter(test).length;
  const better = count(({ minutes, fate }) => minutes <= -1 || fate?.key === "gained");
  const cutOff = changes.filter(({ fate }) => fate?.key === "lost");
  const worse = count(({ minutes }) => minutes >= 1) + cutOff.length;
  byId("change-caption").textContent = `${network.name}, compared with ${baseline.name}. ` +
    (doorToDoor ? "In perceived time, the" : "The") +
      ` mean trip to or from a stop is at least a minute better at ${counted(better, "stop")} ` +
    `and worse at ${fixed(worse)}` + (cutOff.length ? `, with ${cutOff.length} cut off` : "") +
    ". The bar divides all trips, and larger marks on the map have more of them." +
    (changes.length < stops.length ? ` The demand has no trips at ${
      counted(stops.length - changes.length, "stop")}, so no change there counts.` : "");
  const { shares } = network.change;
  const fates =
    FATES.map((fate) => ({ ...fate, share: shares[fate.key] - (shares[fate.less] ?? 0) }))
    .filter(({ share }) => share > 1e-4);
  fill(byId("fates"), stack(fates), html("ul", { class: "fates" },
    fates.map(({ name, colour, share }) =>
    html("li", {}, html("strong", {}, swatch(colour), `${amount(share)}%`), name,
      html("small", {}, `${amount((perHour(city.trips) * share) / 100)} trips an hour`)))));

  fill(byId("change-key"), html("div", { class: "legend" },
    markKey({ minutes: -1 }, "Quicker"), markKey({ minutes: 0 }, "Much the same"),
    markKey({ minutes: 1 }, "Slower"),
    FATES.filter((fate) => changes.some((c) => c.fate === fate)).map((f) =>
      markKey({ fate: f }, f.name)),
    html("span", {}, `Darkest at ${range} min`)));
  fill(byId("change-lists"),
    changeList("Most rider time saved", gains, viewport),
    changeList("Most rider time lost", losses, viewport),
    cutOff.length > 0 && changeList("Stops cut off", cutOff, viewport));
}

function startChangeMap() {
  const viewport = newMap("change-map", changeScene, "Map of the change in trip time");
  watchLater(["compared"], () => {
    byId("change").hidden = state.compared === baseline;
    if (state.compared === baseline) return;
    changeScene.compare(state.compared);
    drawChange(viewport);
    if (doorToDoor) drawLostStops((stop) => markChange(viewport, stop));
    viewport.redraw();
  });
}
