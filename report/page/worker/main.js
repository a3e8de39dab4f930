
// Answers the page's questions off its thread. The first message is the city.

const SLICE_MILLISECONDS = 15; // between looks at the messages
const SERVICES_REMEMBERED = 4;

/**
 * @typedef {object} Evaluation
 * @property {Strategies} loaded
 * @property {Float32Array} perceived Of each pair with trips.
 * @property {Float32Array} clock Of all pairs, by destination and then origin.
 * @property {Promise<boolean>} [completed] Until then, `clock` has only the destinations of trips.
 */

/** @returns {Promise<unknown>} Once waiting messages are taken. A timer would add milliseconds. */
const pause = () => new Promise((resume) => {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => resume(port1.close());
  port2.postMessage(null);
});

class Evaluator {
  /** @param {WorkerCity} city */
  constructor(city) {
    this.city = city;
    this.walks = new Walks(city);
    this.demand = new Demand(city);
    /** @type {Map<string, Promise<?Evaluation>>} The most recently used come last. */
    this.known = new Map();
    this.latestEdit = "";
    const { first } = this.demand;
    const all = [...Array(city.stops).keys()];
    this.withTrips = this.walks.tour(all.filter((to) => first[to + 1] > first[to]));
    this.withoutTrips = this.walks.tour(all.filter((to) => first[to + 1] === first[to]));
  }

  /**
   * @param {Asked} service
   * @param {Evaluation} evaluation Gets the journeys to those destinations.
   * @param {number[]} destinations
   * @returns {Promise<boolean>} False if a later edit overtook it.
   */
  async sweep({ key, edited }, { loaded, perceived, clock }, destinations) {
    const { first, origins, trips } = this.demand;
    const riders = new Float64Array(this.city.stops);
    let began = performance.now();
    for (const to of destinations) {
      loaded.solve(to);
      clock.set(loaded.clock, to * riders.length);
      riders.fill(0);
      for (let at = first[to]; at < first[to + 1]; at++) {
        riders[origins[at]] = trips[at];
        perceived[at] = loaded.time[origins[at]];
      }
      loaded.load(riders);
      if (performance.now() - began < SLICE_MILLISECONDS) continue;
      await pause();
      if (edited && key !== this.latestEdit) return false;
      began = performance.now();
    }
    return true;
  }

  /**
   * @param {Asked} service
   * @returns {Promise<?Evaluation>}
   */
  async evaluate(service) {
    const evaluation = { loaded: new Strategies(this.city, this.walks, service.patterns),
                         perceived: new Float32Array(this.demand.trips.length),
                         clock: new Float32Array(this.city.stops ** 2) };
    return await this.sweep(service, evaluation, this.withTrips) ? evaluation : null;
  }

  /**
   * @param {Asked} service
   * @returns {Promise<?Float32Array>} The minutes on the clock between all stops.
   */
  async clockOf(service) {
    const found = await this.evaluated(service);
    if (!found) return null;
    found.completed = found.completed ?? this.sweep(service, found, this.withoutTrips);
    return await found.completed ? found.clock : null;
  }

  /**
   * @param {Asked} service
   * @returns {Promise<?Evaluation>}
   */
  async evaluated(service) {
    if (service.edited && service.key !== this.latestEdit) return null;
    const evaluation = this.known.get(service.key) ?? this.evaluate(service);
    this.known.delete(service.key);
    this.known.set(service.key, evaluation);
    if (this.known.size > SERVICES_REMEMBERED) this.known.delete([...this.known.keys()][0]);
    return evaluation;
  }

  /** @type {Questions["score"]} */
  async score(service, baseline) {
    this.known.delete(this.latestEdit);
    this.latestEdit = service.key;
    const [before, after] = await Promise.all([baseline, service].map((s) => this.evaluated(s)));
    if (!before || !after) return null;
    const { city, demand } = this;
    const { riders, boardings } = tallyRiders(after.loaded);
    return {
      means: takeMeans(city, demand, after.loaded.parts, after.perceived),
      riders,
      stops: { ...tallyStops(demand, after.perceived), boardings },
      histogram: tallyHistogram(demand, after.perceived, city.histogramStep),
      change: tallyChange(demand, before.perceived, after.perceived),
    };
  }

  /** @type {Questions["reach"]} */
  async reach(service, from) {
    const { stops } = this.city;
    const clock = await this.clockOf(service);
    return clock && new Float32Array(stops).map((_, to) => clock[to * stops + from]);
  }

  /** @type {Questions["access"]} */
  async access(service) {
    const { stops, census, accessMinutes } = this.city;
    const clock = await this.clockOf(service);
    return clock && census.map((amounts) => {
      const within = new Float64Array(stops);
      for (let to = 0; to < stops; to++) {
        for (let from = 0; amounts[to] > 0 && from < stops; from++)
          if (clock[to * stops + from] <= accessMinutes) within[from] += amounts[to];
      }
      return within;
    });
  }

  /** @type {Questions["journey"]} */
  async journey({ patterns }, from, to) {
    return findJourney(new Strategies(this.city, this.walks, patterns), from, to);
  }
}

onmessage = ({ data: city }) => {
  /** @type {any} */
  const evaluator = new Evaluator(city);
  onmessage = ({ data: { id, question, about } }) => evaluator[question](...about).then(
    (/** @type {unknown} */ answer) => postMessage({ id, answer }),
    (/** @type {unknown} */ fault) => postMessage({ id, fault: String(fault) }));
};
