
// How the networks were found: a search's progress, and the front of best trade-offs.

function drawProgress() {
  byId("progress").hidden = false;
  const seconds = progress.map((row) => row[0]);
  ["Score", kind.time.axis, kind.supply.axis].forEach((name, column) => {
    const values = progress.map((row) => row[column + 1]);
    const panel = html("div", {}, html("h3", {}, name));
    byId("progress-charts").append(panel);
    const axes = { xs: [0, ...seconds], ys: values, xLabel: "Seconds", height: 190, label: name };
    chart(panel, axes, (x, y) => {
      const steps = values.map((value, i) => `H${x(seconds[i])}V${y(value)}`).join("");
      const d = `M${x(seconds[0])} ${y(values[0])}${steps}`;
      const colour = NETWORK_COLOURS[1];
      return [svg("path", { class: "curve", d, stroke: colour }),
        svg("circle", { cx: x(seconds.at(-1)), cy: y(values.at(-1)), r: 4, fill: colour },
          svg("title", {}, plain(values.at(-1))))];
    });
  });
}

function drawFront() {
  byId("front").hidden = false;
  const found = [...front].sort((a, b) => a[0] - b[0]);
  const { time, supply, figures } = kind;
  const marked = givenNetworks.filter((network) => supply.key in network);
  const shown = marked.map((network) => [network[supply.key], network[time.key]]);
  const all = [...found, ...shown];
  const axes = { xs: all.map((p) => p[0]), ys: all.map((p) => p[1]), height: 320,
                 xLabel: supply.axis, label: `${figures[time.key].name} against ${supply.noun}` };
  byId("front-chart").append(html("h3", {}, time.axis));
  chart(byId("front-chart"), axes, (x, y) => {
    const dot = ([route, trip], name, look) => svg("circle", { cx: x(route), cy: y(trip), ...look },
      svg("title", {}, `${name}: trips of ${fixed(trip, 2)} min, ` +
        (doorToDoor ? `${fixed(route, 1)} buses` : `routes of ${fixed(route)} min`)));
    const d = `M${found.map(([route, trip]) => xy(x(route), y(trip))).join("L")}`;
    return [svg("path", { class: "curve", d, stroke: "#d6dae0" }),
      found.map((point) => dot(point, "Found", { r: 3, fill: "#aab1bb" })),
      marked.map(({ name, colour }, n) =>
        dot(shown[n], name, { r: 7, fill: colour, stroke: "#18212c", "stroke-width": 1.5 }))];
  });
  byId("front-chart").append(legend(marked));
}
