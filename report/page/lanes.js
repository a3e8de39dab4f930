
// Routes that share a street run side by side, in an order that keeps them from crossing.

// The angle by which a path through three stops turns left at the second.
function leftTurn(a, b, c) {
  const [ux, uy] = [stops[b].x - stops[a].x, stops[b].y - stops[a].y];
  const [vx, vy] = [stops[c].x - stops[b].x, stops[c].y - stops[b].y];
  return Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy);
}

// A pass is one line's drive along a link. This gives the stop `steps` on from the link's start,
// heading to its higher stop if `heading` is 1 and to its lower one if -1.
function stopAhead(pass, heading, steps) {
  return pass.line.path[pass.sense === heading ? pass.hop + steps : pass.hop + 1 - steps];
}

// Follows two passes until they part: positive if `a` leaves on the left, and 0 if one ends first.
function parting(a, b, heading) {
  for (let steps = 2; ; steps++) {
    const [nextA, nextB] = [stopAhead(a, heading, steps), stopAhead(b, heading, steps)];
    if (nextA === undefined || nextB === undefined) return 0;
    if (nextA === nextB) continue;
    const [from, at] = [stopAhead(a, heading, steps - 2), stopAhead(a, heading, steps - 1)];
    return leftTurn(from, at, nextA) - leftTurn(from, at, nextB);
  }
}

// Looks ahead along the earlier line, so that the answer is the same all along a shared stretch.
function comparePasses(a, b) {
  if ((a.line.index - b.line.index || a.hop - b.hop) > 0) return -comparePasses(b, a);
  return a.sense * (parting(a, b, a.sense) || -parting(a, b, -a.sense) || 1);
}

// For each line and each link of its path: `lane`, counted to the left of the street's middle, and
// how many `lanes` the street has.
function layLanes(lines) {
  const byLink = new Map();
  const passes = lines.map((line) =>
    line.path.slice(1).map((to, hop) => {
      const pass = { line, hop, sense: line.path[hop] < to ? 1 : -1 };
      const key = linkKey(line.path[hop], to);
      if (!byLink.has(key)) byLink.set(key, []);
      byLink.get(key).push(pass);
      return pass;
    }));
  for (const shared of byLink.values()) {
    shared.sort(comparePasses).forEach((pass, place) => {
      pass.lane = pass.sense * (place - (shared.length - 1) / 2);
      pass.lanes = shared.length;
    });
  }
  return passes;
}

const xy = (x, y) => `${x.toFixed(1)} ${y.toFixed(1)}`;

// SVG path data for a line in its lanes, with rounded corners. `points` are the stops on screen.
function lanePath(passes, points, spacing, widest) {
  let data = "";
  let corner = null;
  for (const { line, hop, lane, lanes } of passes) {
    const [from, to] = [points[line.path[hop]], points[line.path[hop + 1]]];
    const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
    const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
    const gap = Math.min(spacing, widest / lanes);
    const at = (along) =>
      xy(from.x + dx * along + dy * lane * gap, from.y + dy * along - dx * lane * gap);
    const trim = Math.min(length / 2, spacing * 1.5 + (gap * lanes) / 2);
    data += corner ? `C${corner} ${at(trim / 2)} ${at(trim)}` : `M${at(0)}`;
    data += `L${at(hop + 1 < passes.length ? length - trim : length)}`;
    corner = at(length - trim / 2);
  }
  return data;
}
