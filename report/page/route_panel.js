
// The list of routes beside the map, and the table of their riders and buses.

// What is known of each route. Fixed routes and today's lack the last three.
const ROUTE_FACTS = [
  { key: "stops", name: "Stops", show: fixed },
  { key: "minutes", name: "End to end", unit: "minutes", show: (value) => fixed(value, 1) },
  { key: "boardings", name: "Boardings", unit: "an hour", show: amount, adds: true },
  { key: "peak_load", name: "Peak load", unit: "riders an hour", show: amount },
  { key: "headway", name: doorToDoor ? "Runs every" : "A bus every", show: duration },
  doorToDoor
    ? { key: "buses", name: "Buses", unit: "in service", show: (n) => fixed(n, 1), adds: true }
    : { key: "buses", name: "Buses", show: plain, adds: true },
  { key: "cost_per_hour", name: "Cost", unit: "an hour", show: amount, adds: true },
];

function routeDetail(line) {
  const facts = ROUTE_FACTS.slice(2).filter(({ key }) => key in line).map((fact) => [
    html("dt", {}, fact.name, fact.unit && ` (${fact.unit})`),
    html("dd", {}, fact.show(line[fact.key])),
  ]);
  const calls = line.calls.map((stop, hop) => {
    const load = Math.max(line.out[hop], line.back[hop]);
    const { name } = stops[stop];
    return html("li", {}, html("span", { class: "clip", title: name }, name),
      load > 0 && html("span", { class: "load", style: `width:${(100 * load) / line.peak_load}%`,
        title: `${amount(load)} riders an hour, in the busier direction` }));
  });
  return html("div", { class: "detail", style: `--route:${line.colour}` }, html("dl", {}, facts),
    city.demand_modelled && html("p", {}, html("span", { class: "tag" }, "modelled demand")),
    html("h3", {}, html("span", {}, "Stops"), html("span", {}, "On board")),
    html("ol", { class: "calls" }, calls));
}

function routeEntry(line, click) {
  const summary = [line.fixed && (line.mode ?? "fixed line"),
    line.headway && `every ${duration(line.headway)}`, `${amount(line.minutes)} min`,
    counted(line.stops, "stop")].filter(Boolean).join(" · ");
  return html("li", {},
    html("button", { class: "entry", "data-route": line.id, title: line.name, click },
      badge(line), html("span", { class: "clip" }, line.name, html("small", {}, summary))));
}

function markChosenRoute() {
  const list = byId("route-list");
  list.querySelector(".detail")?.remove();
  [...list.children].forEach((item, index) => {
    press(item.firstChild, index === state.line?.index);
  });
  if (!state.line) return;
  const item = list.children[state.line.index];
  item.append(routeDetail(state.line));
  const depth = item.offsetTop - list.scrollTop;
  if (depth < 0 || depth > list.clientHeight - 200) list.scrollTop = item.offsetTop;
}

/**
 * @param {object} network
 * @returns {string} Where its headways come from.
 */
function serviceCaption({ today, buses_estimated: estimated }) {
  if (!estimated) return "a row for each pattern of a line, at the headway that it is given.";
  if (today) return "routes do not say how often buses run today, so only riders are shown.";
  return "each route runs often enough for its busiest stretch, with " +
    `${plain(settings.bus_capacity)} riders to a bus, and at least every ` +
    `${duration(settings.max_headway)}.`;
}

function drawServiceTable(order, showRoute) {
  const { lines } = state.network;
  const sorted = [...lines].sort((a, b) =>
    order.sign * ((a[order.key] ?? 0) - (b[order.key] ?? 0)));
  const heading = ({ key, name: text, unit }) => {
    const sign = order.key === key ? -order.sign : key === "index" ? 1 : -1;
    const click = () => {
      drawServiceTable({ key, sign }, showRoute);
      byId("service").querySelector("[aria-sort$=ending] button").focus();
    };
    const sort = order.key !== key ? "none" : order.sign > 0 ? "ascending" : "descending";
    return html("th", { "aria-sort": sort },
      html("button", { click }, html("span", {}, text), unit && html("small", {}, unit)));
  };
  const row = (line) => html("tr", {},
    html("th", {}, html("button", { click: () => showRoute(line) },
      badge(line), html("span", { class: "clip" }, line.name))),
    ROUTE_FACTS.map(({ key, show }) => html("td", {}, key in line ? show(line[key]) : "–")));
  // Routes' buses round up to a whole in all.
  const total = ({ key, show, adds }) => html("td", {}, adds && lines.some((line) => key in line) &&
    show((!doorToDoor && state.network[key]) || sum(lines.map((line) => line[key] ?? 0))));
  fill(byId("service"),
    html("thead", {},
      html("tr", {}, [{ key: "index", name: doorToDoor ? "Line" : "Route" },
        ...ROUTE_FACTS].map(heading))),
    html("tbody", {}, sorted.map(row)),
    html("tfoot", {}, html("tr", {}, html("th", {}, "All"), ROUTE_FACTS.map(total))));
  byId("service-caption").textContent = `${state.network.name}: ${serviceCaption(state.network)}`;
}

function startRoutePanel(viewport) {
  const select = (line) => {
    if (state.editing) editor.click({ line });
    else choose({ line });
    viewport.show(line?.path.map((stop) => stops[stop]), 40);
  };
  const showRoute = (line) => {
    select(line);
    byId("atlas").scrollIntoView({ behavior: "smooth" });
  };
  watch(["network", "editing"], () => {
    if (state.editing) return;
    const { lines, lineCount } = state.network;
    const others = publicLines(lines.filter((line) => line.fixed)).length;
    byId("route-count").textContent = counted(lineCount, doorToDoor ? "bus line" : "route") +
      (others > 0 ? ` and ${counted(others, doorToDoor ? "other" : "fixed line")}` : "");
    fill(byId("route-list"),
      lines.map((line) => routeEntry(line, () => select(state.line === line ? null : line))));
  });
  watchLater(["network"], () => drawServiceTable({ key: "index", sign: 1 }, showRoute));
  watch(["network", "line", "editing"], () => state.editing || markChosenRoute());
  addEventListener("keydown", (event) =>
    event.key === "Escape" && !state.editing && select(null));
}
