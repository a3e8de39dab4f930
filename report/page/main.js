
// Puts the page together.

function drawHeading() {
  document.title = `${title}: bus network report`;
  byId("title").textContent = title;
  byId("scope").textContent = `${counted(stops.length, "stop")} · ` +
    `${amount(perHour(city.trips))} ${city.demand_modelled ? "modelled " : ""}trips an hour`;
  for (const label of document.querySelectorAll("[data-modelled]"))
    label.hidden = !city.demand_modelled;
  byId("doubt").hidden = !networks.some(({ lines, buses_estimated: estimated }) =>
    estimated && lines.some((line) => line.headway < 1));
  byId("no-waiting").hidden = doorToDoor || !rest.city_has_service;
  for (const [id, text] of Object.entries(kind.texts)) byId(id).textContent = text;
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
  const hours = settings.demand_hours;
  const notes = [
    ...kind.assumptions(),
    city.demand_modelled && "Demand comes from a model, not from a survey or counts.",
    `The demand is taken to be spread evenly over ${plain(hours)} hour${hours === 1 ? "" : "s"}.`,
    "The map joins stops by straight lines, not along the roads between them.",
  ];
  fill(byId("assumptions"), notes.map((note) => note && html("li", {}, note)));
}

drawHeading();
if (networks.length > 1) startNetworkTabs();
watch(["network"], drawOverview);
startRoutePanel(startRouteMap());
drawFigureTable();
if (doorToDoor) drawTimeParts();
else drawTransfers();
drawHistogram();
if (networks.length > 1) startChangeMap();
if (front.length > 0) drawFront();
if (progress.length > 0) drawProgress();
drawAssumptions();
