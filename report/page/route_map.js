
// The main map: a network's lines side by side, how often buses come, or the riders on each street.

const RIDER_COLOUR = "#1668c1";
const MOST_NUMBERED_LINES = 40;

/** @typedef {{a: number, b: number, track: boolean, riders: number}} Load */

/** @type {(network: Network) => Load[]} Riders an hour both ways, with the busiest link last. */
const linkLoads = remembered((/** @type {Network} */ { lines }) => {
  const loads = new Map();
  for (const line of lines) {
    line.out.forEach((out, hop) => {
      for (let at = line.callPlaces[hop]; at < line.callPlaces[hop + 1]; at++) {
        const [a, b] = [line.path[at], line.path[at + 1]];
        const riders = (loads.get(linkKey(a, b))?.riders ?? 0) + out + line.back[hop];
        loads.set(linkKey(a, b), { a, b, track: onTrack(line), riders });
      }
    });
  }
  return [...loads.values()].sort((p, q) => p.riders - q.riders);
});

/** @returns {number} One scale for all networks, so that they can be compared by eye. */
const heaviestLoad = () =>
  largest([0, ...networks.flatMap((network) => linkLoads(network).slice(-1).map((l) => l.riders))]);

/** @type {(network: Network) => {passes: Pass[][], manyLanes: number}} */
const lanesOf = remembered((/** @type {Network} */ { lines }) => {
  const passes = layLanes(lines);
  return { passes, manyLanes: quantile(passes.flat().map(({ lanes }) => lanes), 0.85) ?? 1 };
});

/**
 * Round dots are strokes of no length, so one path holds thousands.
 * @type {(viewport: View, chosen: number[], diameter: number, colour: string) => SVGElement}
 */
function dots({ points }, chosen, diameter, colour) {
  const d = chosen.map((stop) => `M${xy(points[stop].x, points[stop].y)}h0`);
  return svg("path", { d: d.join(""), stroke: colour, "stroke-width": diameter });
}

/** @type {(viewport: View, chosen: number[], diameter: number, colour: string) => SVGElement[]} */
const rings = (viewport, chosen, diameter, colour) => [
  dots(viewport, chosen, diameter, colour),
  dots(viewport, chosen, diameter - clamp(diameter / 3, 1.4, 3.4), "white"),
];

/** @type {(viewport: View, line: Pattern, size: number) => SVGElement} */
function arrows(viewport, line, size) {
  const points = wayAlong(line.path, onTrack(line)).map((place) => viewport.project(place));
  let d = "";
  for (let at = 1, since = 40; at < points.length; at++) {
    const [from, to] = [points[at - 1], points[at]];
    const length = apart(from, to);
    since += length;
    if (since < 70 || length < size) continue;
    since = 0;
    const [dx, dy] = [(size * (to.x - from.x)) / length, (size * (to.y - from.y)) / length];
    const [x, y] = [(from.x + to.x + dx) / 2, (from.y + to.y + dy) / 2];
    d += `M${xy(x - dx - dy, y - dy + dx)}L${xy(x, y)}L${xy(x - dx + dy, y - dy - dx)}`;
  }
  return svg("path", { class: "arrows", d, stroke: line.colour, "stroke-width": 2.5 });
}

/** @type {(viewport: View, network: Network) => SVGElement[]} */
function drawLines(viewport, network) {
  const { passes, manyLanes } = lanesOf(network);
  const thinnest = clamp(Math.min(viewport.width / 200, 45 / network.lineCount), 1, 1.9);
  // Lines are thin enough for all but the busiest streets to show theirs apart.
  const widest = Math.max(network.lineCount > MOST_NUMBERED_LINES ? 6 : 11,
    0.35 * viewport.linkPixels);
  const width = clamp(Math.min(0.75 + viewport.linkPixels / 26, widest / manyLanes), thinnest, 4);
  return network.lines.flatMap((line) =>
    lanePaths(viewport, passes[line.index], width, widest).map(({ weight, guessed, d }) =>
      svg("path", {
        "data-route": line.id, class: guessed ? "guessed" : "", d, stroke: line.colour,
        "stroke-width": line.fixed && !doorToDoor ? Math.max(3, 1.2 * width) : weight * width,
      })));
}

/** @type {(viewport: View, network: Network) => SVGElement[]} */
function drawLoads(viewport, network) {
  const each = clamp(viewport.linkPixels / 2.5, 12, 26) / (heaviestLoad() || 1);
  return linkLoads(network).filter(({ a, b }) => maySee(viewport, a, b)).map(
    ({ a, b, track, riders }) => svg("path", {
      class: "load", "data-link": linkKey(a, b), d: pathThrough(viewport, wayBetween(a, b, track)),
      stroke: RIDER_COLOUR, "stroke-width": 0.6 + each * riders,
    }));
}

/** @type {(viewport: View, line: Pattern & {id?: string}) => SVGElement} */
function drawChosen(viewport, line) {
  const width = clamp(viewport.linkPixels / 8, 3.5, 6);
  const d = pathThrough(viewport, wayAlong(line.path, onTrack(line)));
  const guesses = line.path.slice(1).map((to, hop) => [line.path[hop], to])
    .filter(([a, b]) => !onTrack(line) && guessedLinks.has(linkKey(a, b)))
    .map(([a, b]) => pathThrough(viewport, wayBetween(a, b))).join("");
  return svg("g", { id: "chosen-route", "data-route": line.id ?? "" },
    svg("path", { d, stroke: "white", "stroke-width": width + 5 }),
    svg("path", { d, stroke: line.colour, "stroke-width": width }),
    guesses &&
      svg("path", { class: "guessed", d: guesses, stroke: "white", "stroke-width": width + 1 }),
    line.one_way && arrows(viewport, line, width + 1),
    rings(viewport, line.calls, clamp(viewport.linkPixels / 2.5, 5, 1.7 * width + 1), line.colour));
}

/** @type {(line: Pattern) => number[]} */
const endsOf = ({ calls }) => [...new Set([calls[0], calls[calls.length - 1]])];

/** @type {(viewport: View, network: Network, line: ?Pattern, gap: number) => SVGElement[]} */
function drawRouteLabels(viewport, network, line, gap) {
  const labels = new Labels(viewport, line ? line.path : network.busiestStops);
  const room = (viewport.width * viewport.height) / 1e4;
  if (line) {
    for (const stop of endsOf(line)) labels.addNumber(line, stop, 9);
    for (const stop of endsOf(line)) labels.addName(stop, 9, true);
    const inner = new Set(line.calls.filter((stop) => !endsOf(line).includes(stop)));
    labels.addNames(network.busiestStops.filter((s) => inner.has(s)), Math.ceil(room / 2), 9);
    return labels.elements;
  }
  // A line's patterns often share their ends, and one number there is enough.
  const numbered = [...new Map(network.lines.flatMap((each) => endsOf(each).map((stop) =>
    [`${stop} ${each.route}`, { each, stop }]))).values()]
    .filter(({ stop }) => viewport.sees(stop));
  const crowd = (/** @type {number} */ stop) => network.linesAt[stop].length;
  const fits = network.lineCount <= MOST_NUMBERED_LINES || numbered.length <= room;
  if (state.layer === "routes" && fits)
    for (const { each, stop } of numbered.sort((a, b) => crowd(a.stop) - crowd(b.stop)))
      labels.addNumber(each, stop, gap + 2);
  // Ids tell nobody where they are, so they wait until there is room.
  if (city.named || viewport.linkPixels > 50) {
    const names = room * clamp(viewport.linkPixels / 120, 0.16, 1);
    labels.addNames(network.busiestStops, Math.ceil(names), gap + 4);
  }
  return labels.elements;
}

/** @type {(network: Network, stop: number) => unknown[]} */
function stopTip(network, stop) {
  const { boardings, minutes, trips, unserved } = network.byStop;
  const facts = [
    network.linesAt[stop].length ? `${amount(perHour(boardings[stop]))} boardings an hour`
      : `No ${kind.noun} calls here`,
    minutes[stop] !== null && `Mean ${doorToDoor ? "perceived time" : "trip"} ` +
      `${fixed(minutes[stop], 1)} min`,
    unserved[stop] > 0 &&
      `${amount((100 * unserved[stop]) / trips[stop])}% of trips have no journey`,
    city.demand_modelled && html("small", {}, "Modelled demand"),
  ];
  return [html("strong", {}, stops[stop].name),
    facts.map((fact) => fact && html("div", {}, fact)),
    publicLines(network.linesAt[stop]).map(badge)];
}

/**
 * The browser knows where each path was drawn.
 * @type {(viewport: View, point: Point, slack: number) => DOMStringMap|undefined}
 */
function pathNear(viewport, point, slack) {
  const box = viewport.frame.getBoundingClientRect();
  for (const reach of [0, 2 * slack, 4 * slack]) {
    for (const [dx, dy] of reach ? [[1, 0], [-1, 0], [0, 1], [0, -1]] : [[0, 0]]) {
      const hit =
        document.elementFromPoint(box.left + point.x + dx * reach, box.top + point.y + dy * reach);
      if (hit instanceof SVGElement && hit.matches("path[data-route], .load")) return hit.dataset;
    }
  }
  return undefined;
}

/** @type {Object<string, {name: string, draw: (viewport: View, network: Network) => unknown}>} */
const LAYERS = {
  routes: { name: doorToDoor ? "Lines" : "Routes", draw: drawLines },
  ...(doorToDoor && { frequency: { name: "Frequency", draw: drawFrequencies } }),
  riders: { name: "Riders", draw: drawLoads },
};

/** @type {Scene} */
const routeScene = {
  draw(viewport) {
    const { network, layer, editing } = state;
    const line = editing ? editor.chosen() : state.line;
    const diameter = clamp(viewport.linkPixels / 7, 0, 11);
    const picking = editing && editor.tool !== "";
    const base = svg("g", { class: line || picking ? "faded" : "" },
      LAYERS[layer].draw(viewport, network),
      diameter >= 3.5 && rings(viewport, network.busiestStops, diameter, "#303a47"),
      dots(viewport, network.missedStops, Math.max(2.5, 0.7 * diameter), "#8b94a1"));
    return [base, picking && rings(viewport, allStops, Math.max(4, diameter), "#5b6675"),
      line && drawChosen(viewport, line), editing && dots(viewport, editor.marks, 13, "#18212c"),
      drawRouteLabels(viewport, network, line, 3 + diameter / 2)];
  },

  probe(viewport, point, slack) {
    const { network } = state;
    const reach = state.editing && editor.tool ? 16 : clamp(viewport.linkPixels / 6, 3, 8);
    const stop = viewport.stopNear(point, allStops, slack * reach);
    if (stop !== undefined) return { stop, tip: stopTip(network, stop) };
    const hit = pathNear(viewport, point, slack);
    const load = hit?.link && linkLoads(network).find(({ a, b }) =>
      `${linkKey(a, b)}` === hit.link);
    if (load) {
      return { tip: [html("strong", {}, `${stops[load.a].name} – ${stops[load.b].name}`),
        html("div", {}, `${amount(load.riders)} riders an hour, both ways`)] };
    }
    const line = network.lines.find((/** @type {Line} */ each) => each.id === hit?.route);
    return line ? { line, tip: [badge(line), " ", line.name] } : {};
  },

  // A click on a stop, which shows its tip, keeps the chosen route.
  click(found) {
    if (state.editing) editor.click(found);
    else if (found.line || !found.tip) choose({ line: found.line ?? null });
  },
};

function drawRouteKey() {
  const { network, layer } = state;
  const demand = city.demand_modelled ? " (modelled demand)" : "";
  fill(byId("route-key"),
    doorToDoor && layer !== "riders" && frequencyKey(layer === "frequency"),
    html("div", { class: "legend" },
      layer === "riders" && html("span", {}, stroke(5, RIDER_COLOUR),
        `Width shows riders, up to ${amount(heaviestLoad())} an hour${demand}`),
      guessedLinks.size > 0 && html("span", {}, stroke(2, "#8b94a1", "dashed"), "Guessed link"),
      network.missedStops.length > 0 && html("span", {},
        html("span", { class: "swatch dot" }), `Stop without a ${kind.noun}`),
      city.schematic && html("span", {}, "Schematic: stops are placed by drive time")));
}

/** @returns {View} */
function startRouteMap() {
  if (doorToDoor && state.network.lineCount > MOST_NUMBERED_LINES) state.layer = "frequency";
  const viewport = newMap("route-map", routeScene, `Map of the ${kind.noun}s`);
  const buttons = Object.entries(LAYERS).map(([layer, { name }]) =>
    html("button", { "data-layer": layer, click: () => choose({ layer }) }, name));
  fill(byId("layers"), buttons);
  byId("tile-switch").hidden = !city.origin;
  const tiles = inputById("show-tiles");
  tiles.checked = false; // a browser may restore it, and no request is made unasked
  tiles.addEventListener("change", () => choose({ tiles: tiles.checked }));
  watch(["tiles"], () => (byId("no-tiles").hidden = true));
  watch(["network", "line", "layer", "editing"], () => {
    for (const button of buttons) press(button, button.dataset.layer === state.layer);
    fill(byId("printed-name"), networks.length > 1 && state.network.name);
    drawRouteKey();
    viewport.redraw();
  });
  return viewport;
}
