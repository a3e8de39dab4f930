
// Changes to a pattern's course. Each gives a new one, or throws a Refusal that says why not.

class Refusal extends Error {}

// A drive takes a guessed link, or passes a stop that its line has, only if there is no other way.
const LAST_RESORT_MINUTES = 1e5;

/** @type {() => Array<Array<{to: number, minutes: number, guessed: boolean}>>} By stop. */
const linksFrom = once(() => {
  /** @type {Array<Array<{to: number, minutes: number, guessed: boolean}>>} */
  const from = stops.map(() => []);
  for (const [a, b, minutes, guessed] of links) {
    from[a].push({ to: b, minutes, guessed });
    from[b].push({ to: a, minutes, guessed });
  }
  return from;
});

/**
 * Dijkstra's algorithm. Its frontier is short on a street network, so it needs no heap.
 * @param {number} from
 * @param {number} to
 * @param {number[]} avoided
 * @param {boolean} guesses Whether guessed links are as good as others.
 * @returns {Course & {cost: number}} The quickest, with a call at every stop.
 */
function drive(from, to, avoided, guesses) {
  const shunned = new Set(avoided.filter((stop) => stop !== to));
  const best = new Map([[from, { cost: 0, before: -1, minutes: 0 }]]);
  const costOf = (/** @type {number} */ stop) => best.get(stop)?.cost ?? Infinity;
  for (const frontier = new Set([from]); ;) {
    let stop = -1;
    for (const other of frontier) if (costOf(other) < costOf(stop)) stop = other;
    if (stop === to) break;
    if (stop < 0)
      throw new Refusal(`No streets lead from ${stops[from].name} to ${stops[to].name}.`);
    frontier.delete(stop);
    for (const { to: next, minutes, guessed } of linksFrom()[stop]) {
      const cost = costOf(stop) + minutes +
        LAST_RESORT_MINUTES * (Number(shunned.has(next)) + 100 * Number(guessed && !guesses));
      if (cost >= costOf(next)) continue;
      best.set(next, { cost, before: stop, minutes });
      frontier.add(next);
    }
  }
  const [calls, hopMinutes] = [[to], /** @type {number[]} */ ([])];
  for (let step = best.get(to); step && step.before >= 0; step = best.get(step.before)) {
    calls.unshift(step.before);
    hopMinutes.unshift(step.minutes);
  }
  return { calls, path: calls, callPlaces: calls.map((_, at) => at), hopMinutes, cost: costOf(to) };
}

/** @type {(course: Course, first: number, last?: number) => Course} From one call to another. */
function section({ calls, path, callPlaces, hopMinutes }, first, last = calls.length - 1) {
  return { calls: calls.slice(first, last + 1),
           path: path.slice(callPlaces[first], callPlaces[last] + 1),
           callPlaces: callPlaces.slice(first, last + 1).map((place) => place - callPlaces[first]),
           hopMinutes: hopMinutes.slice(first, last) };
}

/** @type {(a: Course, b: Course) => Course} The second begins where the first ends. */
const joined = (a, b) => ({
  calls: [...a.calls, ...b.calls.slice(1)],
  path: [...a.path, ...b.path.slice(1)],
  callPlaces: [...a.callPlaces, ...b.callPlaces.slice(1).map((place) => place + a.path.length - 1)],
  hopMinutes: [...a.hopMinutes, ...b.hopMinutes],
});

/** @type {(course: Course, stop: number, guesses: boolean) => Course} On from its last stop. */
function continued(course, stop, guesses) {
  const last = course.calls[course.calls.length - 1];
  if (stop === last) throw new Refusal(`The line ends at ${stops[stop].name} already.`);
  return joined(course, drive(last, stop, course.calls, guesses));
}

/** @type {(course: Course, stop: number, guesses: boolean) => Course} From the nearer end. */
function extended(course, stop, guesses) {
  const { calls } = course;
  if (calls.includes(stop)) throw new Refusal(`The line calls at ${stops[stop].name} already.`);
  const before = drive(stop, calls[0], calls, guesses);
  const after = drive(calls[calls.length - 1], stop, calls, guesses);
  return before.cost < after.cost ? joined(before, course) : joined(course, after);
}

/** @type {(course: Course, stop: number) => number} */
function callAt({ calls }, stop) {
  if (!calls.includes(stop)) throw new Refusal(`The line does not call at ${stops[stop].name}.`);
  return calls.indexOf(stop);
}

/** @type {(course: Course, stop: number) => Course} The longer part, or all but an end. */
function cutAt(course, stop) {
  const [at, last] = [callAt(course, stop), course.calls.length - 1];
  if (last < 2) throw new Refusal("A line needs two stops. Delete it instead.");
  if (at === 0 || at === last) return at === 0 ? section(course, 1) : section(course, 0, last - 1);
  const [head, tail] = [section(course, 0, at), section(course, at)];
  return sum(head.hopMinutes) < sum(tail.hopMinutes) ? tail : head;
}

/**
 * @param {Course} course
 * @param {number[]} marks Where it leaves its course, any stops to pass, and where it rejoins.
 * @param {boolean} guesses
 * @returns {Course}
 */
function rerouted(course, marks, guesses) {
  const ends = [callAt(course, marks[0]), callAt(course, marks[marks.length - 1])];
  const [head, tail] = [section(course, 0, smallest(ends)), section(course, largest(ends))];
  let changed = head;
  for (const stop of (ends[0] < ends[1] ? marks : [...marks].reverse()).slice(1)) {
    const { calls } = changed;
    changed = joined(changed, drive(calls[calls.length - 1], stop, [...calls, ...tail.calls],
      guesses));
  }
  return joined(changed, tail);
}
