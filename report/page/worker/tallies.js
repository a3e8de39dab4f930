
// The figures of an edited service, in the form that report/data.c gives those of the others.

const NUDGE = 1e-3; // as in report/trips.c, whose sums these repeat
const HISTOGRAM_STEPS = 2000;

/** The trips between stops. Pairs are numbered by destination and then origin. */
class Demand {
  /** @param {WorkerCity} city */
  constructor({ stops, trips, demand }) {
    const [bits, text] = [atob(demand?.pairs ?? ""), atob(demand?.shares ?? "")];
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    const shares = new DataView(bytes.buffer);
    this.first = new Int32Array(stops + 1);
    this.origins = new Int32Array(bytes.length / 4);
    this.trips = new Float64Array(bytes.length / 4);
    this.total = 0;
    for (let to = 0, pair = 0, at = 0; demand && to < stops; to++) {
      for (let from = 0; from < stops; from++, pair++) {
        if (!((bits.charCodeAt(pair >> 3) >> (pair & 7)) & 1)) continue;
        this.origins[at] = from;
        this.total += this.trips[at] = trips * shares.getFloat32(4 * at, true);
        at++;
      }
      this.first[to + 1] = at;
    }
  }
}

/**
 * @param {Demand} demand
 * @param {Float32Array} minutes Of each pair with trips.
 * @returns {{trips: number[], unserved: number[], minutes: Array<?number>}} Over both ends.
 */
function tallyStops({ first, origins, trips }, minutes) {
  const stops = first.length - 1;
  const [served, unserved, sums] = [0, 1, 2].map(() => new Float64Array(stops));
  for (let to = 0; to < stops; to++) {
    for (let at = first[to]; at < first[to + 1]; at++) {
      const timed = Number.isFinite(minutes[at]);
      const counts = timed ? served : unserved;
      counts[to] += trips[at];
      counts[origins[at]] += trips[at];
      if (!timed) continue;
      sums[to] += trips[at] * minutes[at];
      sums[origins[at]] += trips[at] * minutes[at];
    }
  }
  return { trips: Array.from(served, (count, stop) => count + unserved[stop]),
           unserved: [...unserved],
           minutes: Array.from(served, (count, stop) => (count > 0 ? sums[stop] / count : null)) };
}

/**
 * @param {Demand} demand
 * @param {Float32Array} minutes
 * @param {number} step
 * @returns {{step: number, shares: number[]}}
 */
function tallyHistogram({ trips, total }, minutes, step) {
  const shares = new Float64Array(HISTOGRAM_STEPS);
  let used = 0;
  for (let at = 0; at < trips.length; at++) {
    if (minutes[at] === Infinity) continue;
    const bin = Math.min(Math.floor(minutes[at] / step + NUDGE), HISTOGRAM_STEPS - 1);
    shares[bin] += (100 * trips[at]) / total;
    used = Math.max(used, bin + 1);
  }
  return { step, shares: [...shares.subarray(0, used)] };
}

/**
 * @param {Demand} demand
 * @param {Float32Array} before
 * @param {Float32Array} after
 * @returns {{shares: Object<string, number>, minutes: Array<?number>}}
 */
function tallyChange(demand, before, after) {
  const shares = { gained: 0, quicker: 0, same: 0, slower: 0, lost: 0, never: 0,
                   much_quicker: 0, much_slower: 0 };
  const changes = new Float32Array(after.length);
  for (let at = 0; at < after.length; at++) {
    const share = (100 * demand.trips[at]) / demand.total;
    const change = changes[at] = after[at] - before[at];
    const size = Math.abs(change) + NUDGE;
    if (Number.isNaN(change)) shares.never += share;
    else if (change === -Infinity) shares.gained += share;
    else if (change === Infinity) shares.lost += share;
    else if (size < 1) shares.same += share;
    else if (change < 0) {
      shares.quicker += share;
      if (size >= 10) shares.much_quicker += share;
    } else {
      shares.slower += share;
      if (size >= 10) shares.much_slower += share;
    }
  }
  return { shares, minutes: tallyStops(demand, changes).minutes };
}

/**
 * @param {Strategies} loaded
 * @returns {{riders: Riders[], boardings: number[]}} By pattern, and by stop.
 */
function tallyRiders({ hops, boardings, alightings, stops }) {
  /** @type {Riders[]} */
  const riders = [];
  const byStop = new Float64Array(stops);
  hops.runs.forEach(({ pattern: { hopMinutes }, index, back }, run) => {
    if (!back) riders[index] = { out: [], back: hopMinutes.map(() => 0), boardings: 0 };
    const loads = [];
    for (let hop = hops.first[run], aboard = 0; hop < hops.first[run + 1]; hop++) {
      riders[index].boardings += boardings[hop];
      byStop[hops.from[hop]] += boardings[hop];
      aboard += boardings[hop];
      loads.push(aboard > 1e-9 * riders[index].boardings ? aboard : 0); // else only rounding
      aboard -= alightings[hop];
    }
    if (back) riders[index].back = loads.reverse();
    else riders[index].out = loads;
  });
  return { riders, boardings: [...byStop] };
}

/**
 * @param {WorkerCity} city
 * @param {Demand} demand
 * @param {Parts} parts
 * @param {Float32Array} minutes
 * @returns {Means}
 */
function takeMeans({ weights }, { trips, total }, parts, minutes) {
  let served = 0;
  for (let at = 0; at < trips.length; at++) served += minutes[at] < Infinity ? trips[at] : 0;
  const [ride, wait, walk, transfers] = [parts.ride, parts.wait, parts.walk, parts.transfers]
    .map((all) => (served > 0 ? all / served : 0));
  return {
    mean_perceived_time: ride + weights.wait_weight * wait + weights.walk_weight * walk +
      weights.transfer_penalty * transfers,
    mean_journey_time: ride + wait + walk,
    mean_ride_time: ride,
    mean_wait_time: wait,
    mean_walk_time: walk,
    mean_transfers: transfers,
    unserved_percent: 100 * (1 - served / total),
  };
}
