
// How often buses come along each street, in the classes that maps show by width.

// An import's headways are means, such as 31.2, so a class takes those a tenth over its limit.
const FREQUENCIES = [
  { minutes: 5, name: "5 min or less", weight: 2.7, colour: "#6b0f2e" },
  { minutes: 15, name: "15", weight: 2, colour: "#d1342f" },
  { minutes: 30, name: "30", weight: 1.35, colour: "#2468b8" },
  { minutes: 60, name: "60", weight: 0.85, colour: "#5fb0c4" },
  { minutes: Infinity, name: "rarer", weight: 0.5, colour: "#a89a7c" },
];
const TRACK_COLOUR = "#3a414b";

/** @type {(departures: number) => number} From departures an hour, to a place in FREQUENCIES. */
const frequencyClass = (departures) =>
  FREQUENCIES.findIndex(({ minutes }) => 60 / departures <= 1.1 * minutes);

/**
 * @param {Pattern[]} lines
 * @param {"path"|"calls"} along
 * @returns {Map<number, number>} By hopKey, their departures an hour.
 */
function departuresByHop(lines, along) {
  const departures = new Map();
  for (const line of lines) {
    const passed = line[along];
    for (let hop = 1; hop < passed.length; hop++) {
      const [from, to] = [passed[hop - 1], passed[hop]];
      for (const key of line.one_way ? [hopKey(from, to)] : [hopKey(from, to), hopKey(to, from)])
        departures.set(key, (departures.get(key) ?? 0) + 60 / line.headway);
    }
  }
  return departures;
}

/** @typedef {{from: number, to: number, track: boolean, departures: number}} ServedHop */

/** @type {(network: Network) => ServedHop[]} */
const servedHops = remembered((/** @type {Network} */ { lines }) => [false, true].flatMap((track) =>
  [...departuresByHop(lines.filter((line) => line.fixed === track), "path")].map(
    ([key, departures]) =>
      ({ from: Math.floor(key / stops.length), to: key % stops.length, track, departures }))));

/**
 * @param {View} viewport
 * @param {Network} network
 * @returns {SVGElement[]} Each street as wide as all its lines together are frequent.
 */
function drawFrequencies(viewport, network) {
  const unit = clamp(0.75 + viewport.linkPixels / 26, 1, 3);
  const data = FREQUENCIES.map(() => ({ known: "", guessed: "", track: "" }));
  for (const { from, to, track, departures } of servedHops(network)) {
    if (!maySee(viewport, from, to)) continue;
    const look = track ? "track" : guessedLinks.has(linkKey(from, to)) ? "guessed" : "known";
    data[frequencyClass(departures)][look] += pathThrough(viewport, wayBetween(from, to, track));
  }
  return FREQUENCIES.map(({ weight, colour }, at) => Object.entries(data[at])
    .filter(([, d]) => d)
    .map(([look, d]) => svg("path", { class: `frequency ${look}`, d, "stroke-width": unit * weight,
                                      stroke: look === "track" ? TRACK_COLOUR : colour })))
    .reverse().flat();
}

/**
 * @param {number} width
 * @param {string} colour
 * @param {string} look
 * @returns {HTMLElement} A piece of line, for a key.
 */
const stroke = (width, colour, look = "solid") =>
  html("span", { class: "stroke", style: `border-top:${width}px ${look} ${colour}` });

/**
 * @param {boolean} coloured
 * @returns {HTMLElement}
 */
const frequencyKey = (coloured) => html("div", { class: "legend" },
  html("span", {}, "A bus about every"),
  FREQUENCIES.map(({ name, weight, colour }) =>
    html("span", {}, stroke(Math.round(2.2 * weight), coloured ? colour : "#5b6675"), name)),
  coloured && anyLine((line) => line.fixed) && html("span", {}, stroke(4, TRACK_COLOUR),
    "Not a bus"));
