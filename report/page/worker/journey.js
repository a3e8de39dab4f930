
// One journey, leg by leg.

/**
 * @param {Strategies} solved
 * @param {number} stop Where riders board.
 * @returns {Leg} On the most frequent of the lines that suit them.
 */
function likeliestRide(solved, stop) {
  const { first, run, runs, frequency, to } = solved.hops;
  const hops = [];
  for (let hop = solved.firstHop[stop]; hop >= 0; hop = solved.nextHop[hop]) hops.push(hop);
  hops.sort((a, b) => frequency[run[b]] - frequency[run[a]] || a - b);
  const [on, off] = [hops[0], solved.lastHop[hops[0]]];
  const { pattern, back } = runs[run[on]];
  const call = (/** @type {number} */ hop) =>
    back ? pattern.hopMinutes.length - (hop - first[run[on]]) : hop - first[run[on]];
  return {
    stops: [stop, to[off]],
    minutes: solved.rideMinutes[on],
    ride: { wait: 0.5 / solved.frequency[stop], patterns: hops.map((hop) => runs[run[hop]].index),
            first: call(on), last: call(off + 1) },
  };
}

/**
 * @param {Strategies} strategies On which nothing has been loaded.
 * @param {number} from
 * @param {number} to
 * @returns {?Journey}
 */
function findJourney(strategies, from, to) {
  strategies.solve(to);
  if (strategies.time[from] === Infinity) return null;
  const riders = new Float64Array(strategies.stops);
  riders[from] = 1;
  strategies.load(riders);
  const { walks, walkOnly } = strategies;
  /** @type {Leg[]} */
  const legs = [];
  let onFoot = false;
  for (let stop = from, steps = 0; stop !== to && steps < 2 * walks.stops; steps++) {
    const choice = strategies.choice[stop];
    onFoot = onFoot || choice === WALK_TO_END;
    if (!onFoot && choice === BOARD) {
      legs.push(likeliestRide(strategies, stop));
      stop = legs[legs.length - 1].stops[1];
      onFoot = !strategies.changesAt(stop);
      continue;
    }
    const walk = onFoot ? strategies.bestWalk(stop, walkOnly) : choice;
    if (legs.length === 0 || legs[legs.length - 1].ride) legs.push({ stops: [stop], minutes: 0 });
    stop = walks.to[walk];
    legs[legs.length - 1].stops.push(stop);
    legs[legs.length - 1].minutes += walks.minutes[walk];
  }
  return { ...strategies.parts, legs };
}
