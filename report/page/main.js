
// Puts the page together.

function drawHeading() {
  document.title = `${title}: bus network report`;
  byId("title").textContent = title;
  byId("scope").textContent = `${counted(stops.length, "stop")} · ` +
    `${amount(perHour(city.trips))} ${city.demand_modelled ? "modelled " : ""}trips an hour`;
  for (const label of document.querySelectorAll("[data-modelled]"))
    label.hidden = !city.demand_modelled;
  byId("doubt").hidden = !networks.some(({ lines }) => lines.some((line) => line.headway < 1));
}

function startNetworkTabs() {
  const buttons = networks.map((network) => {
    const click = () =>
      choose({ network, line: null, compared: network === baseline ? state.compared : network });
    return html("button", { class: "clip", title: network.name, click },
      swatch(network.colour), network.name);
  });
  fill(byId("networks"), buttons).hidden = false;
  watch(["network"], () =>
    buttons.forEach((button, n) => (button.ariaPressed = networks[n] === state.network)));
}

function drawAssumptions() {
  const lines = networks.flatMap((network) => network.lines);
  const hours = settings.demand_hours;
  const notes = [
    "Everyone takes the quickest journey. A trip's time is its time on board plus " +
      `${plain(settings.transfer_penalty)} minutes for each transfer. Waiting, walking and ` +
      "crowding are left out, and means are over the trips that have a journey.",
    city.demand_modelled && "Demand comes from a model, not from a survey or counts.",
    `The demand is taken to be spread evenly over ${plain(hours)} hour${hours === 1 ? "" : "s"}.`,
    "Total route time is the time to drive every route once from end to end." +
      (lines.some((line) => line.one_way) ? " A one-way route counts half, and may share a bus " +
        "with its way back." : ""),
    "Headways, buses and costs are what each network would need for this demand, not any present " +
      `timetable. A bus costs ${plain(settings.bus_cost)} an hour, and ` +
      (settings.layover > 0 ? `rests ${duration(settings.layover)} after each run.`
        : "no time is allowed for layovers."),
    lines.some((line) => line.fixed) &&
      "Fixed lines carry riders in every network, but add nothing to route time, buses or cost.",
    "The planning rules are the limits on routes and their stops, a journey for every trip, " +
      "no stop twice on a route, no skipped stops, and a terminal at each end.",
    "The map joins stops by straight lines, not along the roads between them.",
  ];
  fill(byId("assumptions"), notes.map((note) => note && html("li", {}, note)));
}

drawHeading();
if (networks.length > 1) startNetworkTabs();
watch(["network"], drawOverview);
startRoutePanel(startRouteMap());
drawFigureTable();
drawTransfers();
drawHistogram();
if (networks.length > 1) startChangeMap();
if (front.length > 0) drawFront();
if (progress.length > 0) drawProgress();
drawAssumptions();
