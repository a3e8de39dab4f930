
// How sure the comparison is: the same two services under other assumptions.

/** @type {Object<string, (value: number) => string>} */
const ASSUMPTIONS = {
  none: () => "As in this report",
  wait_weight: (value) => `A minute's wait counts as ${plain(value)}`,
  walk_weight: (value) => `A minute's walk counts as ${plain(value)}`,
  transfer_penalty: (value) => `A transfer counts as ${plain(value)} minutes`,
  trip_length: (value) =>
    `Trips are ${fixed(100 * Math.abs(value - 1))}% ${value < 1 ? "shorter" : "longer"}`,
};

/** @type {(range: number[]) => string} Of changes in percent. */
function rangeInWords([least, most]) {
  const [low, high] = [least, most].map((change) => fixed(Math.abs(change)));
  if (least < 0 && most > 0) return `from ${low}% shorter to ${high}% longer`;
  if (low === high) return low === "0" ? "about as long"
    : `${low}% ${least < 0 ? "shorter" : "longer"}`;
  return least < 0 ? `${high}% to ${low}% shorter` : `${low}% to ${high}% longer`;
}

/** @type {(network: Network) => string} Empty if the network has not been tried in that way. */
function sureness({ sensitivity }) {
  const [journey, perceived] = [sensitivity?.journey_change_range,
    sensitivity?.perceived_change_range];
  return !journey || !perceived ? ""
    : `Under other assumptions, journeys are ${rangeInWords(journey)}, ` +
    `and perceived time is ${rangeInWords(perceived)}.`;
}

/** @type {(change: ?number, widest: number) => HTMLElement} */
const changeCell = (change, widest) => html("td", {}, change === null ? "–" : [
  html("span", { class: change < 0 ? "bar good" : "bar bad",
                 style: `width:${(50 * Math.abs(change)) / widest}%` }),
  html("span", { class: "value" }, `${signed(change, 1)}%`)]);

function drawSensitivity() {
  /** @type {Network} */
  const network = state.compared;
  const { sensitivity, edited, name } = network;
  byId("sensitivity").hidden = !edited && !sureness(network);
  byId("sensitivity-caption").textContent = edited
    ? "To try your edit under other assumptions, download it and give it to routeloom report."
    : `${sureness(network)} Each row changes one assumption, and compares ${name} with ` +
      `${baseline.name} again. The lines stay as they are.` +
      (sensitivity?.sampled ? " This city is large, so it takes a sample of destinations." : "");
  const cases = sensitivity?.cases ?? [];
  const changes = (/** @type {Case} */ each) =>
    [each.journey_change_percent, each.perceived_change_percent];
  const widest = largest([0.1, ...cases.flatMap(changes).map((change) => Math.abs(change ?? 0))]);
  fill(byId("sensitivity-table"), cases.length > 0 && [
    html("thead", {}, html("tr", {},
      ["Assumption", "Door to door", "Perceived time"].map((text) => html("th", {}, text)))),
    html("tbody", {}, cases.map((each) => html("tr", {},
      html("th", {}, ASSUMPTIONS[each.assumption](each.value ?? 0)),
      changes(each).map((change) => changeCell(change, widest)))))]);
}
