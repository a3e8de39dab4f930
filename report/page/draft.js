
// The reader's own service: its history, its keeping in the browser, and its figures.

/**
 * @typedef {object} Step One state of the draft.
 * @property {number} source The place of the network that it began as.
 * @property {Pattern[]} patterns Those that are unchanged are that network's own.
 * @property {number} chosen The place of the pattern that is being worked on, or -1.
 *
 * @typedef {object} Saved
 * @property {Array<{source: number, patterns: number[], chosen: number}>} steps A pattern is its
 *   place in the source, or from -1 down in `own`.
 * @property {Pattern[]} own
 * @property {number} at
 * @property {?number} budget
 */

const DRAFT_VERSION = 1;
const STEPS_KEPT = 100;

/** @type {() => string} Edits belong to these stops, links and lines, wherever the file is. */
const draftKey = once(() => {
  const text = JSON.stringify([stops.map(({ id }) => id), links,
    givenNetworks.map(({ patterns }) => patterns.map((p) => [p.route, p.headway, p.calls]))]);
  let hash = 0x811c9dc5; // FNV-1a
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x1000193);
  return `routeloom-draft-${DRAFT_VERSION}-${(hash >>> 0).toString(16)}-${text.length}`;
});

/**
 * @param {Pattern} pattern
 * @param {Partial<Pattern>} changes
 * @returns {Pattern} Without the figures that a Line has.
 */
function changedPattern(pattern, changes) {
  const { route, mode, fixed, one_way, headway, ownMinutes, colour, ...others } =
    { ...pattern, ...changes };
  return { route, mode, fixed, one_way, headway, ownMinutes, colour, ...section(others, 0) };
}

/** @type {(pattern: Pattern) => boolean} For what comes out of the browser's storage. */
const isPattern = ({ route, colour, headway, calls, path, callPlaces, hopMinutes }) =>
  typeof route === "string" && /^#[0-9A-F]{6}$/i.test(colour) && headway > 0 && calls.length > 1 &&
  path.every((stop) => stops[stop]) && calls.every((stop, at) => path[callPlaces[at]] === stop) &&
  hopMinutes.length + 1 === calls.length && hopMinutes.every((minutes) => minutes >= 0);

/** @type {(pattern: Pattern) => number} In service, as transit/model/service.c counts them. */
const patternBuses = ({ fixed: isFixed, one_way: oneWay, hopMinutes, headway }) =>
  (isFixed ? 0 : ((oneWay ? 1 : 2) * (sum(hopMinutes) + settings.layover)) / headway);

const draft = {
  /** @type {Step[]} */
  steps: [],
  at: -1,
  /** @type {?number} In buses, if the reader has set one. */
  budget: null,
  scorings: 0,

  /** @returns {Step} */
  get step() {
    return this.steps[this.at];
  },

  /** @returns {boolean} Whether it differs from the network that it began as. */
  get changed() {
    if (!this.step) return false;
    const { patterns } = givenNetworks[this.step.source];
    return patterns.length !== this.step.patterns.length ||
      patterns.some((pattern, at) => pattern !== this.step.patterns[at]);
  },

  /** @param {Step} step */
  add(step) {
    this.steps = [...this.steps.slice(0, this.at + 1), step].slice(-STEPS_KEPT);
    this.at = this.steps.length - 1;
  },

  /** @returns {boolean} False if the browser has no room, or keeps nothing for files. */
  save() {
    const own = new Map(); // each changed pattern once, however many steps have it
    const places = givenNetworks.map(({ patterns }) => new Map(patterns.map((p, at) => [p, at])));
    const steps = this.steps.map((step) => ({ ...step, patterns: step.patterns.map((pattern) =>
      places[step.source].get(/** @type {Line} */ (pattern)) ??
        own.get(pattern) ?? own.set(pattern, -1 - own.size).get(pattern)) }));
    try {
      localStorage.setItem(draftKey(),
        JSON.stringify({ steps, own: [...own.keys()], at: this.at, budget: this.budget }));
      return true;
    } catch (refused) {
      return false;
    }
  },

  /** Takes up what was saved, unless there is nothing or it is damaged. */
  restore() {
    try {
      /** @type {Saved} */
      const { steps, own, at, budget } = JSON.parse(localStorage.getItem(draftKey()) ?? "");
      const whole = steps.map((step) => ({ ...step,
        patterns: step.patterns.map((place) =>
          (place < 0 ? own[-1 - place] : givenNetworks[step.source].patterns[place])) }));
      if (whole[at] && own.every(isPattern) && whole.every(({ source, patterns }) =>
        givenNetworks[source] && patterns.length > 0 && patterns.every(Boolean)))
        Object.assign(this, { steps: whole, at, budget });
    } catch (missing) {
      this.steps = [];
    }
  },

  /** @returns {Promise<?Network>} Null if a later edit overtook it. */
  async score() {
    const { patterns } = this.step;
    const key = `edit ${++this.scorings}`;
    const scored = await ask("score", asked({ key, edited: true, patterns }), asked(baseline));
    return scored && key === `edit ${this.scorings}` ? draftNetwork(key, patterns, scored) : null;
  },
};

/**
 * @param {string} key
 * @param {Pattern[]} patterns
 * @param {Scored} scored
 * @returns {Network} By way of the form that report/data.c gives a network.
 */
function draftNetwork(key, patterns, { means, riders, ...tallies }) {
  const buses = sum(patterns.map(patternBuses));
  const wholeBuses = sum(publicLines(patterns).map(({ route }) =>
    Math.ceil(sum(patterns.filter((other) => other.route === route).map(patternBuses)) - 1e-6)));
  const routes = patterns.map((pattern, at) => ({
    route: pattern.route, mode: pattern.mode, fixed: pattern.fixed, one_way: pattern.one_way,
    headway: pattern.headway, stops: pattern.calls.length, minutes: sum(pattern.hopMinutes),
    boardings: perHour(riders[at].boardings),
    peak_load: perHour(largest([...riders[at].out, ...riders[at].back])),
    ...(!pattern.fixed && { buses: patternBuses(pattern),
                            cost_per_hour: settings.bus_cost * patternBuses(pattern) }),
  }));
  const lines = patterns.map((pattern, at) => ({
    id: `${at + 1}`, colour: pattern.colour.slice(1), path: pattern.path, calls: pattern.callPlaces,
    out: riders[at].out, back: riders[at].back, hop_minutes: pattern.hopMinutes,
    own_minutes: pattern.ownMinutes,
  }));
  const summary = { name: "Your edit", ...means, buses_in_service: buses, whole_buses: wholeBuses,
                    cost_per_hour: settings.bus_cost * buses, routes };
  return { ...prepareNetwork({ summary, lines, ...tallies }), key, edited: true,
    colour: "#b0308c" };
}
