
// Answers the page's questions off its thread. The first message is the city.

const SLICE_MILLISECONDS = 15; // between looks at the messages
const SERVICES_REMEMBERED = 4;

/**
 * @typedef {object} Evaluation
 * @property {Strategies} loaded
 * @property {Float32Array} perceived Of each pair with trips.
 * @property {Float32Array} clock Of all pairs, by destination and then origin.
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
  }

  /**
   * @param {Asked} service
   * @returns {Promise<?Evaluation>}
   */
  async evaluate({ key, edited, patterns }) {
    const { stops } = this.city;
    const { first, origins, trips } = this.demand;
    const loaded = new Strategies(this.city, this.walks, patterns);
    const [perceived, clock] = [new Float32Array(trips.length), new Float32Array(stops * stops)];
    const riders = new Float64Array(stops);
    for (let to = 0, began = performance.now(); to < stops; to++) {
      loaded.solve(to);
      clock.set(loaded.clock, to * stops);
      riders.fill(0);
      for (let at = first[to]; at < first[to + 1]; at++) {
        riders[origins[at]] = trips[at];
        perceived[at] = loaded.time[origins[at]];
      }
      loaded.load(riders);
      if (performance.now() - began < SLICE_MILLISECONDS) continue;
      await pause();
      if (edited && key !== this.latestEdit) return null;
      began = performance.now();
    }
    return { loaded, perceived, clock };
  }

  /**
   * @param {Asked} service
   * @returns {Promise<?Evaluation>}
   */
  evaluated(service) {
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
    const found = await this.evaluated(service);
    return found && new Float32Array(stops).map((_, to) => found.clock[to * stops + from]);
  }

  /** @type {Questions["access"]} */
  async access(service) {
    const { stops, census, accessMinutes } = this.city;
    const found = await this.evaluated(service);
    return found && census.map((amounts) => {
      const within = new Float64Array(stops);
      for (let to = 0; to < stops; to++) {
        for (let from = 0; amounts[to] > 0 && from < stops; from++)
          if (found.clock[to * stops + from] <= accessMinutes) within[from] += amounts[to];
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
