
// Optimal strategies, a destination at a time. kernels/strategies.h has the equations and the rules
// for ties, which this must keep to: the page's figures are tested against those of `score`.

// What a rider does at a stop, unless it is to take the walk of that number.
const WALK_TO_END = -1;
const BOARD = -2;
const NO_JOURNEY = -3;

/** The hops of a service, run after run. A pattern has a run, and then any way back. */
class Runs {
  /** @param {Timed[]} patterns */
  constructor(patterns) {
    const runs = patterns.flatMap((pattern, index) =>
      (pattern.one_way ? [false] : [false, true]).map((back) => ({ pattern, index, back })));
    const hops = runs.reduce((count, { pattern }) => count + pattern.hopMinutes.length, 0);
    this.runs = runs;
    this.first = new Int32Array(runs.length + 1);
    this.frequency = Float64Array.from(runs, ({ pattern }) => 1 / pattern.headway);
    this.from = new Int32Array(hops);
    this.to = new Int32Array(hops);
    this.run = new Int32Array(hops);
    this.minutes = new Float64Array(hops);
    let at = 0;
    runs.forEach(({ pattern: { calls, hopMinutes }, back }, run) => {
      for (let hop = 0, last = hopMinutes.length; hop < last; hop++, at++) {
        this.from[at] = calls[back ? last - hop : hop];
        this.to[at] = calls[back ? last - hop - 1 : hop + 1];
        this.minutes[at] = hopMinutes[back ? last - hop - 1 : hop];
        this.run[at] = run;
      }
      this.first[run + 1] = at;
    });
  }
}

class Strategies {
  /**
   * @param {WorkerCity} city
   * @param {Walks} walks
   * @param {Timed[]} patterns
   */
  constructor({ stops, weights }, walks, patterns) {
    this.stops = stops;
    this.walks = walks;
    this.hops = new Runs(patterns);
    this.waitCost = Math.max(weights.wait_weight / 2, LEAST_COST);
    this.penalty = weights.transfer_penalty;
    const hops = this.hops.from.length;

    // By stop. The attractive hops are a list, from `firstHop` along `nextHop`.
    this.walkOnly = new Float64Array(stops);
    this.time = new Float64Array(stops); // perceived
    this.alight = new Float64Array(stops);
    this.sum = new Float64Array(stops);
    this.frequency = new Float64Array(stops);
    this.choice = new Int32Array(stops);
    this.firstHop = new Int32Array(stops);
    this.clock = new Float64Array(stops);
    this.order = new Int32Array(stops); // each after the stops that its riders go on to
    this.ordered = 0;
    this.destination = -1;

    // By hop, for those who board there.
    this.nextHop = new Int32Array(hops);
    this.lastHop = new Int32Array(hops);
    this.rideMinutes = new Float64Array(hops);

    // Summed over all that has been loaded.
    this.boardings = new Float64Array(hops);
    this.alightings = new Float64Array(hops);
    /** @type {Parts} */
    this.parts = { walk: 0, wait: 0, ride: 0, transfers: 0 };
  }

  /** Sums up, at each stop, the hops that are better than its present time. */
  ride() {
    const { stops, time, alight, sum, frequency, walkOnly, penalty } = this;
    const { first, from, to, minutes, frequency: frequencies } = this.hops;
    for (let stop = 0; stop < stops; stop++) {
      const change = time[stop] + penalty;
      alight[stop] = change < walkOnly[stop] ? change : walkOnly[stop];
      sum[stop] = frequency[stop] = 0;
    }
    for (let run = 0; run < frequencies.length; run++) {
      const f = frequencies[run];
      let aboard = Infinity;
      for (let hop = first[run + 1] - 1, end = first[run]; hop >= end; hop--) {
        const off = alight[to[hop]];
        const stop = from[hop];
        aboard = minutes[hop] + (off < aboard ? off : aboard);
        if (aboard < time[stop]) {
          sum[stop] += f * aboard;
          frequency[stop] += f;
        }
      }
    }
  }

  /** @returns {boolean} Whether any time fell, in a step of Newton's method and the walks after. */
  board() {
    const { stops, time, sum, frequency, waitCost, walks } = this;
    let count = 0;
    for (let stop = 0; stop < stops; stop++) {
      const boarding = (waitCost + sum[stop]) / frequency[stop];
      if (!(boarding < time[stop] * (1 - 1e-14))) continue;
      time[stop] = boarding;
      walks.queue[count++] = stop;
      walks.queued[stop] = 1;
    }
    walks.spread(time, walks.cost, count);
    return count > 0;
  }

  /** Lists each stop's attractive hops, and where those who board them get off. */
  chooseHops() {
    const { time, alight, sum, frequency, firstHop, nextHop, lastHop, rideMinutes } = this;
    const { first, from, to, minutes, frequency: frequencies } = this.hops;
    sum.fill(0);
    frequency.fill(0);
    firstHop.fill(-1);
    for (let run = 0; run < frequencies.length; run++) {
      let aboard = Infinity, last = first[run + 1] - 1, riding = 0;
      for (let hop = last, end = first[run]; hop >= end; hop--) {
        const off = alight[to[hop]];
        const stop = from[hop];
        if (off + TIE < aboard) {
          last = hop;
          riding = 0;
        }
        aboard = minutes[hop] + (off < aboard ? off : aboard);
        riding += minutes[hop];
        if (!(aboard < time[stop] - TIE)) continue;
        sum[stop] += frequencies[run] * aboard;
        frequency[stop] += frequencies[run];
        nextHop[hop] = firstHop[stop];
        firstHop[stop] = hop;
        lastHop[hop] = last;
        rideMinutes[hop] = riding;
      }
    }
  }

  /**
   * @param {number} stop
   * @param {Float64Array} costs
   * @returns {number} The first of the best walks from there towards lower costs, or -1.
   */
  bestWalk(stop, costs) {
    const { first, to, cost } = this.walks;
    let best = -1, least = Infinity;
    for (let walk = first[stop]; walk < first[stop + 1]; walk++) {
      if (!(cost[walk] + costs[to[walk]] < least - TIE)) continue;
      best = walk;
      least = cost[walk] + costs[to[walk]];
    }
    return best;
  }

  /**
   * @param {number} stop
   * @returns {number} What a rider does there.
   */
  choose(stop) {
    const time = this.time[stop];
    if (time === Infinity) return NO_JOURNEY;
    if (this.walkOnly[stop] <= time + TIE) return WALK_TO_END;
    if ((this.waitCost + this.sum[stop]) / this.frequency[stop] <= time + TIE) return BOARD;
    const walk = this.bestWalk(stop, this.time);
    return walk < 0 ? BOARD : walk;
  }

  /**
   * @param {number} stop
   * @returns {boolean} Whether a rider who gets off there boards again.
   */
  changesAt(stop) {
    return this.penalty + this.time[stop] + TIE < this.walkOnly[stop];
  }

  /**
   * Works out the expected minutes on the clock from a stop, and from all that its riders pass.
   * @param {number} stop
   * @returns {number}
   */
  follow(stop) {
    const { clock, walks, hops, walkOnly } = this;
    if (clock[stop] >= 0) return clock[stop];
    clock[stop] = Infinity;
    const choice = this.choice[stop] = this.choose(stop);
    if (choice === WALK_TO_END) clock[stop] = walkOnly[stop] / walks.weight;
    if (choice >= 0) clock[stop] = walks.minutes[choice] + this.follow(walks.to[choice]);
    if (choice === BOARD) {
      let minutes = 0.5;
      for (let hop = this.firstHop[stop]; hop >= 0; hop = this.nextHop[hop]) {
        const off = hops.to[this.lastHop[hop]];
        const rest = this.changesAt(off) ? this.follow(off) : walkOnly[off] / walks.weight;
        minutes += hops.frequency[hops.run[hop]] * (this.rideMinutes[hop] + rest);
      }
      clock[stop] = minutes / this.frequency[stop];
    }
    this.order[this.ordered++] = stop;
    return clock[stop];
  }

  /**
   * Times start from those of going to the last destination and walking on, which saves rounds.
   * A minute more keeps rounding from putting them below the answer.
   * @param {number} destination
   */
  solve(destination) {
    const { time, stops } = this;
    const walkOnly = this.walkOnly = this.walks.costsTo(destination);
    const onward = this.destination < 0 ? Infinity : walkOnly[this.destination] + 1;
    for (let stop = 0; stop < stops; stop++)
      time[stop] = time[stop] + onward < walkOnly[stop] ? time[stop] + onward : walkOnly[stop];
    this.destination = destination;
    do this.ride(); while (this.board());
    this.chooseHops();
    this.clock.fill(-1);
    this.ordered = 0;
    for (let stop = 0; stop < this.stops; stop++) this.follow(stop);
  }

  /** @param {Float64Array} riders By origin, for the solved destination. It is used up. */
  load(riders) {
    const { walks, hops, walkOnly, lastHop } = this;
    let walk = 0, wait = 0, ride = 0, transfers = 0;
    for (let i = this.stops - 1; i >= 0; i--) {
      const stop = this.order[i];
      const here = riders[stop], choice = this.choice[stop];
      if (here === 0 || choice === NO_JOURNEY) continue;
      if (choice === WALK_TO_END) walk += (here * walkOnly[stop]) / walks.weight;
      if (choice >= 0) {
        walk += here * walks.minutes[choice];
        riders[walks.to[choice]] += here;
      }
      if (choice !== BOARD) continue;
      wait += here / this.frequency[stop] / 2;
      for (let hop = this.firstHop[stop]; hop >= 0; hop = this.nextHop[hop]) {
        const share = (here * hops.frequency[hops.run[hop]]) / this.frequency[stop];
        const off = hops.to[lastHop[hop]];
        this.boardings[hop] += share;
        this.alightings[lastHop[hop]] += share;
        ride += share * this.rideMinutes[hop];
        if (this.changesAt(off)) {
          riders[off] += share;
          transfers += share;
        } else walk += (share * walkOnly[off]) / walks.weight;
      }
    }
    this.parts.walk += walk;
    this.parts.wait += wait;
    this.parts.ride += ride;
    this.parts.transfers += transfers;
  }
}
