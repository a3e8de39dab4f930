
// The two services side by side, and what happens to each line under its public name.

const LINE_CHANGES = ["new", "rerouted", "retimed", "dropped", "kept"];

/** @type {(line: Pattern) => string} The same for a two-way pattern from either end. */
function courseKey({ calls, one_way: oneWay }) {
  const [there, back] = [calls.join(), [...calls].reverse().join()];
  return oneWay ? `>${there}` : there < back ? there : back;
}

/**
 * As report/changes.c has it for `redesign`.
 * @param {Line[]} was
 * @param {Line[]} now
 * @returns {string} One of LINE_CHANGES.
 */
function lineChange(was, now) {
  if (was.length === 0 || now.length === 0) return now.length ? "new" : "dropped";
  const alike = (/** @type {(line: Line) => string} */ key) => {
    const [before, after] = [was, now].map((lines) => new Set(lines.map(key)));
    return was.length === now.length && before.size === after.size &&
      [...before].every((each) => after.has(each));
  };
  if (!alike(courseKey)) return "rerouted";
  return alike((line) => `${courseKey(line)} ${line.headway}`) ? "kept" : "retimed";
}

/** @type {(lines: Line[]) => Line} */
const mainPattern = (lines) => lines.reduce((a, b) => (b.headway < a.headway ? b : a));

/**
 * @param {Line[]} lines A public line, which is described by the pattern that runs most.
 * @param {string} network Its name, for a phone, where the table has no header.
 * @returns {HTMLElement}
 */
function lineCell(lines, network) {
  if (lines.length === 0) return html("td", { class: "words absent" }, "–");
  const main = mainPattern(lines);
  const paired = lines.length === 2 && lines.every((line) => line.one_way);
  const buses = sum(lines.map((line) => line.buses ?? 0));
  const facts = [`every ${duration(main.headway)}`, `${amount(main.minutes)} min a run`,
    main.fixed ? main.mode : "buses" in main && `${fixed(buses, 1)} buses`,
    lines.length > 1 && !paired && counted(lines.length, "pattern")];
  return html("td", { class: "words", "data-network": network },
    lines.length > 1 ? courseName({ ...main, one_way: false }) : main.name,
    html("small", {}, facts.filter(Boolean).join(" · ")));
}

/** @type {(was: Line[], now: Line[]) => string} */
function stopsChanged(was, now) {
  const [before, after] = [was, now].map((lines) => new Set(lines.flatMap(({ calls }) => calls)));
  const added = [...after].filter((stop) => !before.has(stop)).length;
  const left = [...before].filter((stop) => !after.has(stop)).length;
  return [added && `adds ${counted(added, "stop")}`, left && `leaves out ${counted(left, "stop")}`]
    .filter(Boolean).join(", ");
}

function drawLineChanges() {
  const pair = comparedPair();
  byId("line-changes").hidden = pair.length < 2;
  if (pair.length < 2) return;
  const rows = publicLines(pair.flatMap(({ lines }) => lines)).map(({ route }) => {
    const [was, now] = pair.map(({ lines }) => lines.filter((line) => line.route === route));
    return { was, now, change: lineChange(was, now) };
  }).sort((a, b) => LINE_CHANGES.indexOf(a.change) - LINE_CHANGES.indexOf(b.change));
  const counts = LINE_CHANGES.flatMap((change) => {
    const count = rows.filter((row) => row.change === change).length;
    return count > 0 ? [`${count} ${change}`] : [];
  });
  byId("line-counts").textContent = `${pair[1].name}, compared with ${pair[0].name}: ` +
    `${counts.join(", ")}. The maps show all of a street's lines together.`;
  pair.forEach(({ name }, side) => fill(byId(`pair-name-${side}`), name));
  byId("line-scroll").classList.toggle("tall", rows.length > 24);
  fill(byId("line-table"),
    html("thead", {}, html("tr", {}, ["Line", "Change", pair[0].name, pair[1].name].map(
      (name) => html("th", { class: "words" }, name)))),
    html("tbody", {}, rows.map(({ was, now, change }) => html("tr", {},
      html("th", {}, badge(now[0] ?? was[0])),
      html("td", { class: "words" }, html("span", { class: `fate ${change}` }, change),
        change === "rerouted" && html("small", {}, stopsChanged(was, now))),
      lineCell(was, pair[0].name), lineCell(now, pair[1].name)))));
}

/**
 * @param {number} side
 * @returns {Scene}
 */
const pairScene = (side) => ({
  opening() {
    const withBuses = stops.filter((_, stop) =>
      givenNetworks.some(({ linesAt }) => linesAt[stop].some((line) => !line.fixed)));
    return withBuses.length > 0 ? withBuses : stops;
  },

  draw(viewport) {
    const network = comparedPair()[side];
    const labels = new Labels(viewport, baseline.busiestStops);
    if (city.named)
      labels.addNames(baseline.busiestStops, clamp(viewport.linkPixels / 3, 5, 20), 8);
    return network && [drawFrequencies(viewport, network), labels.elements];
  },

  probe(viewport, point, slack) {
    const stop = viewport.stopNear(point, allStops, 8 * slack);
    return stop === undefined ? {} : { tip: stopTip(comparedPair()[side], stop) };
  },
});

function startLineChanges() {
  const maps = newTwinMaps("pair-map", pairScene, "Map of how often buses come");
  fill(byId("pair-key"), frequencyKey(true));
  watchLater(["compared"], () => {
    drawLineChanges();
    maps[1].redraw();
  });
}
