
// The city's walks, and the time on foot along any chain of them.

// As in transit/eval/journey_model.c: waits and walks cost something, so that nobody goes round in
// circles, and costs this close are equal.
const LEAST_COST = 1e-7;
const TIE = 1e-10;

const MOST_STOPS_REMEMBERED = 2000; // times on foot take 8 bytes for each pair

class Walks {
  /** @param {WorkerCity} city */
  constructor({ stops, walks, weights }) {
    this.stops = stops;
    this.weight = Math.max(weights.walk_weight, LEAST_COST);
    this.first = new Int32Array(stops + 2);
    this.to = new Int32Array(2 * walks.length);
    this.minutes = new Float64Array(2 * walks.length);
    for (const [a, b] of walks) {
      this.first[a + 2]++;
      this.first[b + 2]++;
    }
    for (let stop = 0; stop < stops; stop++) this.first[stop + 2] += this.first[stop + 1];
    for (const [a, b, minutes] of walks) {
      for (const [from, to] of [[a, b], [b, a]]) {
        const at = this.first[from + 1]++;
        this.to[at] = to;
        this.minutes[at] = minutes;
      }
    }
    this.cost = this.minutes.map((minutes) => Math.max(this.weight * minutes, LEAST_COST));
    this.queue = new Int32Array(stops);
    this.queued = new Uint8Array(stops);
    /** @type {Map<number, Float64Array>} */
    this.remembered = new Map();
  }

  /**
   * Lowers times by walks to the stops in the queue, by Bellman and Ford's method.
   * @param {Float64Array} time
   * @param {Float64Array} cost Of each walk.
   * @param {number} count How many stops the caller has queued.
   */
  spread(time, cost, count) {
    const { stops, first, to, queue, queued } = this;
    for (let head = 0, tail = count % stops; count > 0; count--) {
      const stop = queue[head];
      for (let walk = first[stop], end = first[stop + 1]; walk < end; walk++) {
        const next = to[walk];
        const there = time[stop] + cost[walk];
        if (there >= time[next]) continue;
        time[next] = there;
        if (queued[next]) continue;
        queued[next] = 1;
        queue[tail] = next;
        tail = tail + 1 < stops ? tail + 1 : 0;
        count++;
      }
      queued[stop] = 0;
      head = head + 1 < stops ? head + 1 : 0;
    }
  }

  /**
   * @param {number[]} stops
   * @returns {number[]} The same, each followed by the nearest on foot of those that are left.
   */
  tour(stops) {
    const [left, order] = [new Set(stops), /** @type {number[]} */ ([])];
    for (let next = stops[0]; left.delete(next);) {
      order.push(next);
      const costs = this.costsTo(next);
      next = -1;
      for (const stop of left) if (next < 0 || costs[stop] < costs[next]) next = stop;
    }
    return order;
  }

  /**
   * @param {number} destination
   * @returns {Float64Array} The cost from each stop, all the way on foot.
   */
  costsTo(destination) {
    const known = this.remembered.get(destination);
    if (known) return known;
    const minutes = new Float64Array(this.stops).fill(Infinity);
    minutes[destination] = 0;
    this.queue[0] = destination;
    this.spread(minutes, this.minutes, 1);
    for (let stop = 0; stop < this.stops; stop++) minutes[stop] *= this.weight;
    if (this.stops <= MOST_STOPS_REMEMBERED) this.remembered.set(destination, minutes);
    return minutes;
  }
}
