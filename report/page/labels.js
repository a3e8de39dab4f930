
// Names and route numbers on a map. Each goes on the clearest side of its stop, or is left out.

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `11px ${getComputedStyle(document.body).fontFamily}`;
const LONGEST_LABEL = 26;

function shortened(text) {
  const letters = [...text];
  if (letters.length <= LONGEST_LABEL) return text;
  return `${letters.slice(0, LONGEST_LABEL - 1).join("")}…`;
}

const SIDES = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [1, -1], [-1, 1], [-1, -1]];

const bearings = stops.map(() => []);
for (const [a, b] of city.links) {
  const bearing = Math.atan2(stops[b].y - stops[a].y, stops[b].x - stops[a].x);
  bearings[a].push(bearing);
  bearings[b].push(bearing + Math.PI);
}

// The sides that point away from the stop's streets come first.
function clearestSides(stop) {
  const crowding = ([east, north]) =>
    largest([0.2, ...bearings[stop].map((bearing) => Math.cos(bearing - Math.atan2(north, east)))]);
  return [...SIDES].sort((a, b) => crowding(a) - crowding(b));
}

const within = (box, { x, y }) =>
  x > box.x && y > box.y && x < box.x + box.width && y < box.y + box.height;

class Labels {
  // `drawn` are the stops that labels should not hide.
  constructor(viewport, drawn) {
    const { width, height } = viewport;
    this.viewport = viewport;
    this.elements = [];
    this.ink = drawn.filter((stop) => viewport.sees(stop)).map((stop) => viewport.points[stop]);
    // The buttons and the key.
    this.taken = [
      { x: 0, y: 0, width: 240, height: 44 },
      { x: width - 120, y: 0, width: 120, height: 44 },
      { x: 0, y: height - 22, width, height: 22 },
      { x: width - 110, y: height - 46, width: 110, height: 46 },
    ];
  }

  isFree(box) {
    const overlaps = (other) => box.x < other.x + other.width && other.x < box.x + box.width &&
      box.y < other.y + other.height && other.y < box.y + box.height;
    return box.x > 2 && box.y > 2 && box.x + box.width < this.viewport.width - 2 &&
      box.y + box.height < this.viewport.height && !this.taken.some(overlaps);
  }

  // Only a label that is `needed` may hide a stop.
  place(stop, width, height, gap, needed) {
    if (!this.viewport.sees(stop)) return undefined;
    const { x, y } = this.viewport.points[stop];
    const free = clearestSides(stop).map(([east, north]) => {
      const away = gap / Math.hypot(east, north);
      return { x: x - width / 2 + east * (away + width / 2),
               y: y - height / 2 - north * (away + height / 2), width, height };
    }).filter((spot) => this.isFree(spot));
    const clear = free.find((spot) => !this.ink.some((point) => within(spot, point)));
    const box = clear ?? (needed ? free[0] : undefined);
    if (box) this.taken.push(box);
    return box;
  }

  addName(stop, gap, needed = false) {
    const text = shortened(stops[stop].label);
    const box = this.place(stop, ruler.measureText(text).width + 4, 16, gap, needed);
    if (box) this.elements.push(svg("text", { class: "place", x: box.x + 2, y: box.y + 12 }, text));
    return Boolean(box);
  }

  // Names at most `most` of those stops, in their order, and spread over the map.
  addNames(candidates, most, gap) {
    const { points, width, height } = this.viewport;
    const spacing = Math.min(Math.sqrt((width * height) / most) / 3.5, 110);
    const named = [];
    let tries = 8 * most;
    for (const stop of candidates) {
      if (named.length >= most || tries <= 0) return;
      if (!this.viewport.sees(stop) || named.some((point) => apart(point, points[stop]) < spacing))
        continue;
      tries--;
      if (this.addName(stop, gap)) named.push(points[stop]);
    }
  }

  addNumber(line, stop, gap) {
    const text = shortened(line.route);
    const box = this.place(stop, 11 + 7 * text.length, 17, gap, true);
    if (!box) return;
    this.elements.push(svg("rect", { ...box, rx: 5, fill: line.colour, stroke: "white" }),
      svg("text", { class: "number", x: box.x + box.width / 2, y: box.y + 12.5 }, text));
  }
}
