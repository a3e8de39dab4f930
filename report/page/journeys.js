
// Journeys are worked out in a worker, so that the page never waits for them.

const ACCESS_MINUTES = 45;

/** @type {{walks: number[][], demand: WorkerCity["demand"], centre: number, census: Count[]}} */
const journeys = rest.journeys;

/** @typedef {{name: string, amounts: number[]}} Count A column of the census. */

/** @type {Map<number, (answer: any) => void>} */
const awaited = new Map();
let questionsAsked = 0;

/** @param {string} why */
function giveUpOnJourneys(why) {
  fill(byId("fault"), `Journeys cannot be worked out in this browser: ${why}`).hidden = false;
  for (const resolve of awaited.values()) resolve(null);
  awaited.clear();
}

/** @type {() => Worker} */
const journeyWorker = once(() => {
  const script = new Blob([byId("worker").textContent ?? ""], { type: "text/javascript" });
  const worker = new Worker(URL.createObjectURL(script));
  worker.onerror = (event) => giveUpOnJourneys(event.message ?? "it did not start a worker");
  worker.onmessage = ({ data: { id, answer, fault } }) => {
    if (fault) giveUpOnJourneys(fault);
    awaited.get(id)?.(answer);
    awaited.delete(id);
  };
  /** @type {WorkerCity} */
  const told = {
    stops: stops.length, trips: city.trips, walks: journeys.walks, demand: journeys.demand,
    census: journeys.census.map(({ amounts }) => amounts), accessMinutes: ACCESS_MINUTES,
    histogramStep: rest.networks[0].histogram.step, weights: settings,
  };
  worker.postMessage(told);
  return worker;
});

/**
 * @template {keyof Questions} Question
 * @param {Question} question
 * @param {Parameters<Questions[Question]>} about
 * @returns {ReturnType<Questions[Question]>}
 */
function ask(question, ...about) {
  const id = questionsAsked++;
  journeyWorker().postMessage({ id, question, about });
  return whileBusy(new Promise((resolve) => awaited.set(id, resolve)));
}

/** @type {(network: {key: string, edited: boolean, patterns: Pattern[]}) => Asked} */
const asked = ({ key, edited, patterns }) => ({ key, edited, patterns: patterns.map(
  ({ calls, hopMinutes, headway, one_way }) => ({ calls, hopMinutes, headway, one_way })) });

/** @type {() => Array<Array<{to: number, minutes: number}>>} By stop. */
const walksFrom = once(() => {
  /** @type {Array<Array<{to: number, minutes: number}>>} */
  const from = stops.map(() => []);
  for (const [a, b, minutes] of journeys.walks) {
    from[a].push({ to: b, minutes });
    from[b].push({ to: a, minutes });
  }
  return from;
});

/**
 * @param {number[]} targets
 * @returns {number[]} Each stop's minutes on foot to the nearest of them.
 */
function walkingMinutes(targets) {
  const minutes = stops.map(() => Infinity);
  for (const stop of targets) minutes[stop] = 0;
  const pending = new Set(targets);
  for (const stop of pending) {
    pending.delete(stop);
    for (const walk of walksFrom()[stop]) {
      if (minutes[stop] + walk.minutes >= minutes[walk.to]) continue;
      minutes[walk.to] = minutes[stop] + walk.minutes;
      pending.add(walk.to);
    }
  }
  return minutes;
}

/** @returns {Network[]} The baseline, and the network that is compared with it if there is one. */
const comparedPair = () => (state.compared === baseline ? [baseline] : [baseline, state.compared]);
