
// Bars and axes.

// One bar divided among parts, each with a name, a colour and a share in percent. A
// part's `label` takes the place of its share.
function stack(parts) {
  return html("div", { class: "stack" }, parts.filter(({ share }) => share > 0).map((part) =>
    html("span", {
      style: `flex-grow:${part.share};background:${part.colour};color:${part.text ?? "inherit"}`,
      title: `${part.name}: ${part.label ?? `${fixed(part.share, 1)}%`}`,
    }, part.share >= (part.label ? 20 : 9) && (part.label ?? `${fixed(part.share)}%`))));
}

// Round ticks that cover the values, about `count` of them.
function roundTicks(values, count) {
  let [low, high] = [smallest(values), largest(values)];
  if (high - low <= 1e-9 * high) [low, high] = [0.9 * low, 1.1 * high || 1];
  const step = roundStep((high - low) / count);
  const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

const redrawCharts = new Map(); // by parent, so that a new chart there replaces the old
addEventListener("resize", () => redrawCharts.forEach((draw) => draw()));

// Axes over the values in `xs` and `ys`, with what marks(x, y) draws on them. It is as wide as
// `parent`, and is drawn again when that changes, so that its text keeps its size.
function chart(parent, { xs, ys, xLabel, yUnit = "", height = 210, label }, marks) {
  const canvas = svg("svg", { class: "chart", role: "img", "aria-label": label });
  const draw = () => {
    const width = Math.max(parent.clientWidth, 200);
    const [xTicks, yTicks] = [roundTicks(xs, Math.max(4, width / 70)), roundTicks(ys, height / 40)];
    const left = 12 + 7.5 * largest(yTicks.map((tick) => (plain(tick) + yUnit).length));
    const scale = (ticks, start, end) => (value) =>
      start + ((end - start) * (value - ticks[0])) / (ticks.at(-1) - ticks[0]);
    const [x, y] = [scale(xTicks, left, width - 14), scale(yTicks, height - 42, 10)];
    canvas.setAttribute("viewBox", `0 0 ${width} ${height}`);
    fill(canvas,
      yTicks.map((tick) => [
        svg("line", { class: "grid", x1: left, x2: width - 14, y1: y(tick), y2: y(tick) }),
        svg("text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, plain(tick) + yUnit)]),
      xTicks.map((tick) =>
        svg("text", { x: x(tick), y: height - 24, "text-anchor": "middle" }, plain(tick))),
      svg("text", { x: (left + width) / 2, y: height - 5, "text-anchor": "middle" }, xLabel),
      marks(x, y));
  };
  parent.append(canvas);
  draw();
  redrawCharts.set(parent, draw);
}
