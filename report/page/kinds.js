
// What differs between a report on routes and one on services, which counts waiting and walking.

/**
 * @typedef {object} Figure
 * @property {string} name
 * @property {string} [short]
 * @property {string} [unit]
 * @property {number} [digits]
 * @property {number} [better] The sign of a change for the better; without it none is judged.
 * @property {boolean} [alone] Shows no change.
 * @property {boolean} [optional] Left out when it is 0 in every network.
 *
 * @typedef {object} Measure One of the two figures that a search trades against each other.
 * @property {string} key
 * @property {string} axis
 * @property {string} noun
 * @property {string} less
 * @property {string} more
 *
 * @typedef {object} Kind
 * @property {string} noun
 * @property {Object<string, Figure>} figures
 * @property {string[]} tiles
 * @property {Measure} time
 * @property {Measure} supply
 * @property {Measure[]} [headline] Its time and supply, if they are others.
 * @property {Object<string, string>} texts By the id of the element that shows each.
 * @property {() => Array<string|false>} assumptions
 */

const ESTIMATED_BUSES = "Headways, buses and costs are what each network would need for this " +
  "demand. They come from no timetable, so they are not shown for today's network.";

/** @returns {string} What a bus costs, and how long it rests. */
const busAssumption = () => `A bus costs ${plain(settings.bus_cost)} an hour, and ` +
  (settings.layover > 0 ? `rests ${duration(settings.layover)} after each run.`
    : "no time is allowed for layovers.");

/** @param {(line: Line) => boolean} test */
const anyLine = (test) => givenNetworks.some(({ lines }) => lines.some(test));

/** @type {Kind} */
const ROUTES = {
  noun: "route",
  figures: {
    mean_trip_time: { name: "Mean trip time", unit: " min", digits: 1, better: -1 },
    total_route_time: { name: "Total route time", unit: " min", better: -1 },
    d0: { name: "Trips without a transfer", unit: "%", digits: 1, better: 1 },
    d1: { name: "Trips with one transfer", unit: "%", digits: 1 },
    d2: { name: "Trips with two transfers", unit: "%", digits: 1 },
    more: { name: "Trips with three or more", unit: "%", digits: 1, better: -1 },
    unserved: { name: "Trips with no journey", unit: "%", digits: 1, better: -1 },
    lineCount: { name: "Routes", alone: true },
    oneWayRoutes: { name: "Of which one-way", alone: true, optional: true },
    stopsServed: { name: "Stops served", better: 1 },
    buses: { name: "Buses needed, estimated", better: -1 },
    cost_per_hour: { name: "Cost an hour, estimated", better: -1 },
  },
  tiles: ["mean_trip_time", "total_route_time", "d0", "buses"],
  time: { key: "mean_trip_time", axis: "Mean trip time, minutes", noun: "the mean trip",
          less: "shorter", more: "longer" },
  supply: { key: "total_route_time", axis: "Total route time, minutes", noun: "route time",
            less: "less", more: "more" },
  texts: {
    "parts-heading": "Transfers",
    "parts-caption": "Share of trips by how often riders change.",
    "histogram-caption": "Share of trips by minutes, with transfer penalties.",
    "front-caption": "Quicker trips take more route time",
    "progress-caption": "The search lowers a score that weighs trip time against route time, " +
      "and penalises broken rules.",
  },
  assumptions: () => [
    "Everyone takes the quickest journey. A trip's time is its time on board plus " +
      `${plain(settings.transfer_penalty)} minutes for each transfer. Waiting, walking and ` +
      "crowding are left out, and means are over the trips that have a journey.",
    "Total route time is the time to drive every route once from end to end." +
      (anyLine((line) => line.one_way) ? " A one-way route counts half, and may share a bus " +
        "with its way back." : ""),
    `${ESTIMATED_BUSES} ${busAssumption()}`,
    anyLine((line) => line.fixed) &&
      "Fixed lines carry riders in every network, but add nothing to route time, buses or cost.",
    "The planning rules are the limits on routes and their stops, a journey for every trip, " +
      "no stop twice on a route, no skipped stops, and a terminal at each end.",
  ],
};

/** @type {Kind} */
const SERVICES = {
  noun: "line",
  figures: {
    mean_journey_time: { name: "Door to door", unit: " min", digits: 1, better: -1 },
    mean_walk_time: { name: "Walking", unit: " min", digits: 1, better: -1 },
    mean_wait_time: { name: "Waiting", unit: " min", digits: 1, better: -1 },
    mean_ride_time: { name: "Riding", unit: " min", digits: 1, better: -1 },
    mean_transfers: { name: "Transfers a trip", digits: 2, better: -1 },
    mean_perceived_time:
      { name: "Perceived time", short: "Perceived", unit: " min", digits: 1, better: -1 },
    unserved:
      { name: "Trips with no journey", short: "No journey", unit: "%", digits: 1, better: -1 },
    lineCount: { name: "Bus lines", alone: true },
    stopsServed: { name: "Stops served", better: 1 },
    buses_in_service: { name: "Bus-hours an hour", digits: 1, better: -1 },
    whole_buses: { name: "Whole buses", better: -1 },
    cost_per_hour: { name: "Cost an hour", better: -1 },
  },
  tiles: ["mean_journey_time", "mean_wait_time", "mean_perceived_time", "buses_in_service"],
  headline: [
    { key: "mean_journey_time", axis: "", noun: "the mean journey", less: "shorter",
      more: "longer" },
    { key: "buses_in_service", axis: "", noun: "bus-hours", less: "fewer", more: "more" },
  ],
  time: { key: "mean_perceived_time", axis: "Mean perceived time, minutes",
          noun: "perceived time", less: "shorter", more: "longer" },
  supply: { key: "buses_in_service", axis: "Buses in service", noun: "buses in service",
            less: "fewer", more: "more" },
  texts: {
    "figures-caption": "Perceived time also counts how much riders mind walking, waiting and " +
      "changing.",
    "parts-heading": "Where the time goes",
    "parts-caption": "Minutes of the mean trip, from door to door.",
    "histogram-caption": "Share of trips by perceived minutes.",
    "front-caption": "Quicker trips take more buses",
    "progress-caption": "The search lowers a score that also penalises broken rules.",
  },
  assumptions: () => [
    "Riders come to a stop at random, take the first of the lines that suit them, and wait half " +
      "of those lines' combined headway. They may walk between nearby stops at any point. " +
      "Crowding is left out, and means are over the trips that have a journey.",
    `Perceived time is riding, plus ${plain(settings.wait_weight)} × waiting, plus ` +
      `${plain(settings.walk_weight)} × walking, plus ${plain(settings.transfer_penalty)} ` +
      "minutes for each transfer. Riders choose by it, and the histogram and the gains and " +
      "losses show it. Door to door, reach and access are on the clock, from the first stop to " +
      "the last.",
    "Bus-hours an hour are the buses in service: each direction's run and layover, divided by " +
      `its headway. Whole buses round each line up. ${busAssumption()}`,
    anyLine((line) => line.fixed) && "Lines that are not buses carry riders and cost nothing.",
    ...givenNetworks.filter((network) => network.buses_estimated).map(({ name }) =>
      `${name} was given as routes. Its headways are what its riders would need, not those of ` +
      "any timetable, and its waits and buses follow from them."),
  ],
};

const kind = doorToDoor ? SERVICES : ROUTES;
