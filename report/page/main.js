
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
  if (rest.fault)
    fill(byId("fault"), `The map and the census are left out: ${rest.fault}`).hidden = false;
  for (const [id, text] of Object.entries(kind.texts)) byId(id).textContent = text;
}

/** A plan can gain by taking buses from districts that the demand leaves out. */
function drawBlindSpot() {
  const { busiestStops: served, byStop } = baseline;
  const unseen = served.filter((stop) => byStop.trips[stop] === 0).length;
  if (!doorToDoor || unseen < 0.2 * served.length) return;
  fill(byId("blind-spot"),
    html("strong", {}, `The demand has no trips at ${fixed(unseen)} of the ` +
    `${fixed(served.length)} stops that ${baseline.name} serves.`),
  " A worse service there counts for nothing in these figures.").hidden = false;
}

function drawNetworkTabs() {
  const buttons = networks.map((network) => {
    const click = () => {
      if (state.editing && !network.edited) editor.close();
      choose({ network, line: null, compared: network === baseline ? state.compared : network });
    };
    return html("button", { class: "clip", title: network.name, click },
      swatch(network.colour), network.name);
  });
  fill(byId("networks"), buttons).hidden = networks.length < 2;
}

function markNetworkTab() {
  [...byId("networks").children].forEach((tab, n) => press(tab, networks[n] === state.network));
}

function drawAssumptions() {
  const hours = settings.demand_hours;
  const notes = [
    ...kind.assumptions(),
    city.demand_modelled && "Demand comes from a model, not from a survey or counts.",
    `The demand is taken to be spread evenly over ${plain(hours)} hour${hours === 1 ? "" : "s"}.`,
    busWays.size > 0 ? "Lines follow the streets where those are known, and otherwise run straight."
      : "The map joins stops by straight lines, not along the roads between them.",
    guessedLinks.size > 0 && "A dashed link is a guess: two stops are close, but no street " +
      "between them is known.",
    doorToDoor && !journeys.demand && "This city has too many pairs of stops for the editor.",
  ];
  fill(byId("assumptions"), notes.map((note) => note && html("li", {}, note)));
}

drawHeading();
drawBlindSpot();
watch(["edition"], drawNetworkTabs);
watch(["edition", "network"], markNetworkTab);
watch(["network"], drawOverview);
const mainMap = startRouteMap();
startRoutePanel(mainMap);
if (doorToDoor) startLineChanges();
watchLater(["edition"], () => {
  drawFigureTable();
  (doorToDoor ? drawTimeParts : drawTransfers)();
  drawHistogram();
});
startChangeMap();
if (doorToDoor) {
  watchLater(["compared"], drawSensitivity);
  startReach();
  if (journeys.demand) startEditor(mainMap);
}
if (front.length > 0) later(drawFront);
if (progress.length > 0) later(drawProgress);
drawAssumptions();
