// What the page and its worker say to each other. Only the type check reads this file.

/**
 * @typedef {object} WorkerCity
 * @property {number} stops How many.
 * @property {number} trips Of all pairs together.
 * @property {number[][]} walks Each is two stops and the minutes between them.
 * @property {?{pairs: string, shares: string}} demand As report/journey_data.c packs it.
 * @property {number[][]} census By column and stop.
 * @property {number} accessMinutes
 * @property {number} histogramStep
 * @property {{wait_weight: number, walk_weight: number, transfer_penalty: number}} weights
 *
 * @typedef {object} Timed A pattern, as far as journeys depend on it.
 * @property {number[]} calls
 * @property {number[]} hopMinutes
 * @property {number} headway
 * @property {boolean} one_way
 *
 * @typedef {object} Asked A service.
 * @property {string} key The same for as long as its patterns are.
 * @property {boolean} edited Work on it is dropped once a later edit is asked about.
 * @property {Timed[]} patterns
 *
 * @typedef {object} Means As `score` has them.
 * @property {number} mean_perceived_time
 * @property {number} mean_journey_time
 * @property {number} mean_ride_time
 * @property {number} mean_wait_time
 * @property {number} mean_walk_time
 * @property {number} mean_transfers
 * @property {number} unserved_percent
 *
 * @typedef {{out: number[], back: number[], boardings: number}} Riders Of one pattern.
 *
 * @typedef {object} Scored The last three are as report/trips.h has them.
 * @property {Means} means
 * @property {Riders[]} riders
 * @property {object} stops
 * @property {object} histogram
 * @property {object} change
 *
 * @typedef {object} Leg A walk, or a wait and a ride.
 * @property {number[]} stops
 * @property {number} minutes
 * @property {{wait: number, patterns: number[], first: number, last: number}} [ride] The patterns
 *   that suit the rider, the likeliest first, and that one's calls where the ride begins and ends.
 *
 * @typedef {{walk: number, wait: number, ride: number, transfers: number}} Parts
 * @typedef {Parts & {legs: Leg[]}} Journey Expected minutes, and the likeliest way.
 *
 * @typedef {object} Questions Each answer is null if a later edit overtook it.
 * @property {(service: Asked, baseline: Asked) => Promise<?Scored>} score
 * @property {(service: Asked, from: number) => Promise<?Float32Array>} reach Minutes to each stop.
 * @property {(service: Asked) => Promise<?Float64Array[]>} access By column and origin, how much
 *   is within `accessMinutes`.
 * @property {(service: Asked, from: number, to: number) => Promise<?Journey>} journey Also null if
 *   there is none.
 */
