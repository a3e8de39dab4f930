
// The main map: a network's routes side by side, or the riders on each street.

const RIDER_COLOUR = "#1668c1";
const allStops = stops.map((_, stop) => stop);

// Riders an hour on each link, both ways and on all routes, with the busiest last.
function linkLoads(lines) {
  const loads = new Map();
  for (const line of lines) {
    line.out.forEach((out, hop) => {
      for (let at = line.callPlaces[hop]; at < line.callPlaces[hop + 1]; at++) {
        const [a, b] = [line.path[at], line.path[at + 1]];
        const riders = (loads.get(linkKey(a, b))?.riders ?? 0) + out + line.back[hop];
        loads.set(linkKey(a, b), { a, b, riders });
      }
    });
  }
  return [...loads.values()].sort((p, q) => p.riders - q.riders);
}

for (const network of networks) {
  const { boardings, trips } = network.byStop;
  network.loads = linkLoads(network.lines);
  network.busiestStops = allStops.filter((stop) => network.linesAt[stop].length > 0)
    .sort((a, b) => boardings[b] - boardings[a]);
  network.missedStops = allStops.filter((stop) => !network.linesAt[stop].length && trips[stop] > 0);
}

// One scale for all networks, so that they can be compared by eye.
const heaviestLoad = largest(networks.map((network) => network.loads.at(-1)?.riders ?? 0));

// Round dots are strokes of no length, so one path holds thousands.
function dots(viewport, chosen, diameter, colour) {
  const d = chosen.map((stop) => `M${xy(viewport.points[stop].x, viewport.points[stop].y)}h0`);
  return svg("path", { d: d.join(""), stroke: colour, "stroke-width": diameter });
}

const rings = (viewport, chosen, diameter, colour) => [
  dots(viewport, chosen, diameter, colour),
  dots(viewport, chosen, diameter - clamp(diameter / 3, 1.4, 3.4), "white"),
];

function arrows(viewport, line, size) {
  let d = "";
  let since = 40;
  line.path.slice(1).forEach((stop, hop) => {
    const [from, to] = [viewport.points[line.path[hop]], viewport.points[stop]];
    const length = Math.hypot(to.x - from.x, to.y - from.y);
    since += length;
    if (since < 70 || length < 2 * size) return;
    since = 0;
    const [dx, dy] = [(size * (to.x - from.x)) / length, (size * (to.y - from.y)) / length];
    const [x, y] = [(from.x + to.x + dx) / 2, (from.y + to.y + dy) / 2];
    d += `M${xy(x - dx - dy, y - dy + dx)}L${xy(x, y)}L${xy(x - dx + dy, y - dy - dx)}`;
  });
  return svg("path", { class: "arrows", d, stroke: line.colour, "stroke-width": 2.5 });
}

function drawLines(viewport, network) {
  network.lanes ??= layLanes(network.lines);
  network.manyLanes ??= quantile(network.lanes.flat().map(({ lanes }) => lanes), 0.85) ?? 1;
  const thinnest = clamp(Math.min(viewport.width / 200, 45 / network.lines.length), 1.2, 1.9);
  // Lines are thin enough for all but the busiest streets to show theirs apart.
  const widest = Math.max(9, 0.35 * viewport.linkPixels);
  const fitting = Math.min(0.75 + viewport.linkPixels / 26, widest / network.manyLanes / 1.2);
  const width = clamp(fitting, thinnest, 4);
  return network.lines.map((line) => svg("path", {
    "data-route": line.id,
    d: lanePath(network.lanes[line.index], viewport.points, 1.2 * width, widest),
    stroke: line.colour,
    "stroke-width": line.fixed ? Math.max(3, 1.2 * width) : width,
  }));
}

function drawLoads(viewport, network) {
  const widest = clamp(viewport.linkPixels / 2.5, 12, 26);
  return network.loads.map(({ a, b, riders }) => svg("path", {
    class: "load",
    d: viewport.segment(a, b),
    stroke: RIDER_COLOUR,
    "stroke-width": 0.6 + (widest * riders) / (heaviestLoad || 1),
  }));
}

function drawChosen(viewport, line) {
  const d = `M${line.path.map((s) => xy(viewport.points[s].x, viewport.points[s].y)).join("L")}`;
  const width = clamp(viewport.linkPixels / 8, 3.5, 6);
  return svg("g", { id: "chosen-route", "data-route": line.id },
    svg("path", { d, stroke: "white", "stroke-width": width + 5 }),
    svg("path", { d, stroke: line.colour, "stroke-width": width }),
    line.one_way && arrows(viewport, line, width + 1),
    rings(viewport, line.calls, 1.7 * width + 1, line.colour));
}

function drawRouteLabels(viewport, network, line, gap) {
  const labels = new Labels(viewport, line ? line.path : network.busiestStops);
  const room = (viewport.width * viewport.height) / 1e4;
  const ends = (each) => [...new Set([each.calls[0], each.calls.at(-1)])];
  if (line) {
    for (const stop of ends(line)) labels.addNumber(line, stop, 9);
    for (const stop of ends(line)) labels.addName(stop, 9, true);
    const inner = (stop) => line.calls.includes(stop) && !ends(line).includes(stop);
    labels.addNames(network.busiestStops.filter(inner), Math.ceil(room / 2), 9);
    return labels.elements;
  }
  // A line's patterns often share their ends, and one number there is enough.
  const numbered = [...new Map(network.lines.flatMap((each) =>
    ends(each).map((stop) => [`${stop} ${each.route}`, [each, stop]]))).values()]
    .filter(([, stop]) => viewport.sees(stop));
  const fits = numbered.length <= Math.min(room + 8, 1.5 * viewport.linkPixels);
  if (state.layer === "routes" && fits)
    for (const [each, stop] of numbered) labels.addNumber(each, stop, gap);
  // Ids tell nobody where they are, so they wait until there is room.
  if (city.named || viewport.linkPixels > 50) {
    const names = room * clamp(viewport.linkPixels / 120, 0.12, 1);
    labels.addNames(network.busiestStops, Math.ceil(names), gap + 1);
  }
  return labels.elements;
}

function stopTip(network, stop) {
  const { boardings, minutes, trips, unserved } = network.byStop;
  const facts = [
    network.linesAt[stop].length ? `${amount(perHour(boardings[stop]))} boardings an hour`
      : "No route calls here",
    minutes[stop] !== null && `Mean trip ${fixed(minutes[stop], 1)} min`,
    unserved[stop] > 0 &&
      `${amount((100 * unserved[stop]) / trips[stop])}% of trips have no journey`,
    city.demand_modelled && html("small", {}, "Modelled demand"),
  ];
  return [html("strong", {}, stops[stop].name),
    facts.map((fact) => fact && html("div", {}, fact)),
    publicLines(network.linesAt[stop]).map(badge)];
}

// The path under the pointer, from those that match; the browser knows where each was drawn.
function pathNear(viewport, point, selector, slack) {
  const paths = [...viewport.canvas.querySelectorAll(selector)];
  const box = viewport.frame.getBoundingClientRect();
  for (const reach of [0, 2 * slack, 4 * slack]) {
    for (const [dx, dy] of reach ? [[1, 0], [-1, 0], [0, 1], [0, -1]] : [[0, 0]]) {
      const [x, y] = [box.left + point.x + dx * reach, box.top + point.y + dy * reach];
      const at = paths.indexOf(document.elementFromPoint(x, y));
      if (at >= 0) return { at, path: paths[at] };
    }
  }
  return undefined;
}

const routeScene = {
  draw(viewport) {
    const { network, line, layer } = state;
    const diameter = clamp(viewport.linkPixels / 7, 0, 11);
    const base = svg("g", { class: line ? "faded" : "" },
      layer === "routes" ? drawLines(viewport, network) : drawLoads(viewport, network),
      diameter >= 3.5 && rings(viewport, network.busiestStops, diameter, "#303a47"),
      dots(viewport, network.missedStops, Math.max(2.5, 0.7 * diameter), "#aab1bb"));
    return [base, line && drawChosen(viewport, line),
      drawRouteLabels(viewport, network, line, 3 + diameter / 2)];
  },

  probe(viewport, point, slack) {
    const { network } = state;
    const stop = viewport.stopNear(point, allStops, slack * clamp(viewport.linkPixels / 6, 3, 8));
    if (stop !== undefined) return { tip: stopTip(network, stop) };
    const hit = pathNear(viewport, point, "path[data-route], .load", slack);
    if (!hit) return {};
    if (state.layer === "riders") {
      const { a, b, riders } = network.loads[hit.at];
      return { tip: [html("strong", {}, `${stops[a].name} – ${stops[b].name}`),
        html("div", {}, `${amount(riders)} riders an hour, both ways`)] };
    }
    const line = network.lines.find((each) => each.id === hit.path.dataset.route);
    return { line, tip: [badge(line), " ", line.name] };
  },

  // A click on a stop, which shows its tip, keeps the chosen route.
  click({ line, tip }) {
    if (line || !tip) choose({ line: line ?? null });
  },
};

function drawRouteKey() {
  const { network, layer } = state;
  const demand = city.demand_modelled ? " (modelled demand)" : "";
  const items = [
    layer === "riders" && { colour: RIDER_COLOUR,
      name: `Width shows riders, up to ${amount(heaviestLoad)} an hour${demand}` },
    network.missedStops.length > 0 && { colour: "#aab1bb", name: "Stop without a route" },
  ];
  fill(byId("route-key"), legend(items.filter(Boolean)),
    city.schematic && "Schematic: stops are placed by drive time");
}

function startRouteMap() {
  const viewport = new Viewport(byId("route-map"), routeScene, "Map of the routes");
  const buttons = Object.entries({ routes: "Routes", riders: "Riders" }).map(([layer, name]) =>
    html("button", { "data-layer": layer, click: () => choose({ layer }) }, name));
  fill(byId("layers"), buttons);
  watch(["network", "line", "layer"], () => {
    for (const button of buttons) button.ariaPressed = button.dataset.layer === state.layer;
    drawRouteKey();
    viewport.draw();
  });
  return viewport;
}
