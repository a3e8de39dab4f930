
// Which stops gain and which lose, when a network replaces the first.

const GAIN = [11, 122, 130];
const LOSS = [205, 78, 16];
const NEUTRAL = [214, 218, 224];
const LISTED_STOPS = 5;

const FATES = [
  { key: "gained", name: "Newly possible", colour: "#22307a", text: "white" },
  { key: "quicker", name: "Quicker", colour: `rgb(${GAIN})`, text: "white" },
  { key: "same", name: "Within a minute", colour: `rgb(${NEUTRAL})` },
  { key: "slower", name: "Slower", colour: `rgb(${LOSS})`, text: "white" },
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
  const share = Math.min(Math.abs(minutes) / range, 1) ** 0.7;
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

const changeScene = {
  changes: [],
  range: 1,
  marked: null,

  draw(viewport) {
    const widest = clamp(viewport.linkPixels / 4, 5, 13);
    const circles = this.changes.filter(({ stop }) => viewport.sees(stop)).map((change) => {
      const { x, y } = viewport.points[change.stop];
      const r = widest * (0.35 + 0.65 * Math.sqrt(change.trips / this.changes[0].trips));
      const marked = change === this.marked;
      return svg("circle", { cx: x, cy: y, r, fill: changeColour(change, this.range),
        stroke: marked ? "#18212c" : "white", "stroke-width": marked ? 2.5 : 0.6 });
    });
    const labels = new Labels(viewport, this.changes.map(({ stop }) => stop));
    if (this.marked) labels.addName(this.marked.stop, widest + 3, true);
    if (city.named || viewport.linkPixels > 50) {
      const others = viewport.linkPixels > 80 ? this.changes : [];
      const named = new Set([...this.gains, ...this.losses, ...others]);
      named.delete(this.marked);
      labels.addNames([...named].map(({ stop }) => stop), viewport.width / 50, widest + 1);
    }
    return [circles, labels.elements];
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

function changeList(heading, changes, viewport) {
  const entry = (change) => {
    const click = () => {
      changeScene.marked = change;
      viewport.show([stops[change.stop]], 45);
    };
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
    `The mean trip to or from a stop is at least a minute better at ${counted(better, "stop")} ` +
    `and worse at ${fixed(worse)}` + (cutOff.length ? `, with ${cutOff.length} cut off` : "") +
    ". The bar divides all trips, and larger dots have more of them.";
  const fates = FATES.map((fate) => ({ ...fate, share: network.change.shares[fate.key] }))
    .filter(({ share }) => share > 0);
  fill(byId("fates"), stack(fates),
    legend(fates.map((fate) => ({ ...fate, name: `${fate.name} ${amount(fate.share)}%` }))));

  const ramp = `background:linear-gradient(90deg,rgb(${GAIN}),rgb(${NEUTRAL}),rgb(${LOSS}))`;
  fill(byId("change-key"), legend(FATES.filter((fate) => changes.some((c) => c.fate === fate))),
    `−${range}`, html("span", { class: "ramp", style: ramp }), `+${range} min`);
  fill(byId("change-lists"),
    changeList("Most rider time saved", gains, viewport),
    changeList("Most rider time lost", losses, viewport),
    cutOff.length > 0 && changeList("Stops cut off", cutOff, viewport));
}

function startChangeMap() {
  byId("change").hidden = false;
  watch(["compared"], () => changeScene.compare(state.compared));
  const viewport = new Viewport(byId("change-map"), changeScene, "Map of the change in trip time");
  watch(["compared"], () => {
    drawChange(viewport);
    viewport.draw();
  });
}
