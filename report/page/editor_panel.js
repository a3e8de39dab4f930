
// The editor's controls and its live figures, beside the main map.

const USUAL_HEADWAYS = [3, 4, 5, 6, 7.5, 10, 12, 15, 20, 24, 30, 40, 60, 90, 120];
const LIVE_FIGURES = ["mean_journey_time", "mean_perceived_time", "unserved"];

/** @returns {string} What to do next. */
function toolHint() {
  const marked = editor.marks.length > 0;
  if (editor.tool === "extend") return "Click a stop. The line goes there from its nearer end.";
  if (editor.tool === "cut") return "Click one of its stops. The shorter part beyond it goes.";
  if (editor.tool === "reroute") {
    return marked ? "Click any stops to pass, and then the stop where it rejoins its course."
      : "Click the stop where the line is to leave its course.";
  }
  if (editor.tool === "draw")
    return marked || editor.chosen() ? "Click the next stop. Escape ends the line."
      : "Click its first stop.";
  return editor.chosen() ? "" : "Choose a line here or on the map, or draw a new one.";
}

function drawBudget() {
  const buses = sum(draft.step.patterns.map(patternBuses));
  const budget = draft.budget ?? baseline.buses_in_service ??
    givenNetworks[draft.step.source].buses_in_service ?? buses;
  const over = buses - budget >= 0.05;
  inputById("budget").value = `${Number(budget.toFixed(1))}`;
  fill(byId("live-buses"), fixed(buses, 1)).dataset.value = buses;
  byId("budget-bar").style.width = `${100 * Math.min(buses / (budget || 1), 1)}%`;
  byId("budget-bar").classList.toggle("over", over);
  fill(byId("budget-left"), html("strong", { class: over ? "bad" : "good" },
    over ? `${fixed(buses - budget, 1)} over budget`
      : `${fixed(Math.max(budget - buses, 0), 1)} to spare`),
  ` · costs ${amount(buses * settings.bus_cost)} an hour`);
}

function drawLiveFigures() {
  const { network } = state;
  const source = givenNetworks[draft.step.source];
  const live = byId("live-figures");
  live.classList.toggle("stale", editor.scored !== draft.step.patterns);
  fill(live, LIVE_FIGURES.map((key) => {
    const { name, short, unit } = FIGURES[key];
    const change = network[key] - /** @type {any} */ (source)[key];
    return html("div", {}, html("small", {}, short ?? name),
      html("strong", { "data-figure": key, "data-value": network[key] },
        fixed(network[key], key === "unserved" ? 1 : 2), html("span", { class: "unit" }, unit)),
      html("small", { class: Math.abs(change) < 0.005 ? "" : change < 0 ? "good" : "bad" },
        Math.abs(change) < 0.005 ? `as ${source.name}` : `${signed(change, 2)} on ${source.name}`));
  }));
}

/** @type {?Pattern[]} Those that the list of lines shows. */
let listedPatterns = null;

function drawLineControls() {
  const { patterns, chosen } = draft.step;
  if (listedPatterns !== patterns) {
    const order = patterns.map((_, at) => at)
      .sort((a, b) => compareNames(patterns[a].route, patterns[b].route));
    fill(byId("edit-line"), html("option", { value: -1 }, "Choose a line…"), order.map((at) =>
      html("option", { value: at }, `${patterns[at].route}: ${courseName(patterns[at])}`)));
    listedPatterns = patterns;
  }
  inputById("edit-line").value = `${chosen}`;
  const line = editor.chosen();
  byId("line-controls").hidden = !line;
  if (!line) return;
  const count = patterns.filter(({ route }) => route === line.route).length;
  inputById("edit-name").value = line.route;
  inputById("edit-headway").value = `${line.headway}`;
  inputById("both-ways").checked = !line.one_way;
  byId("whole-line-choice").hidden = count < 2;
  byId("whole-line-text").textContent = `Retime or delete all ${count} patterns of this line`;
  byId("course-tools").hidden = line.fixed;
  const cost = line.fixed ? line.mode : `${fixed(patternBuses(line), 1)} buses`;
  byId("edit-facts").textContent =
    `${counted(line.calls.length, "stop")} · ${amount(sum(line.hopMinutes))} min · ${cost}`;
}

function drawEditor() {
  byId("editor").hidden = !state.editing;
  byId("route-side").hidden = state.editing;
  byId("edit").textContent = draft.changed && !state.network.edited ? "Back to your edit" : "Edit";
  if (!state.editing || !draft.step) return;
  inputById("undo").disabled = draft.at === 0;
  inputById("redo").disabled = draft.at + 1 === draft.steps.length;
  for (const button of byId("editor").querySelectorAll("[data-tool]"))
    press(button, button.getAttribute("data-tool") === editor.tool);
  byId("edit-stop-field").hidden = !editor.tool;
  byId("unsaved").hidden = editor.saved;
  fill(byId("edit-hint"), editor.message ? html("strong", { class: "bad" }, editor.message)
    : toolHint());
  drawLiveFigures();
  drawBudget();
  drawLineControls();
}

/** @param {View} viewport */
function listenToLineControls(viewport) {
  const wholeLine = () => inputById("whole-line").checked;
  /** @type {(id: string, listener: (input: HTMLInputElement) => void) => void} */
  const onChange = (id, listener) => byId(id).addEventListener("change", () =>
    listener(inputById(id)));
  onChange("edit-line", ({ value }) => {
    editor.select(Number(value));
    viewport.show(editor.chosen()?.path.map((stop) => stops[stop]), 40);
  });
  onChange("edit-name", ({ value }) => editor.rename(value));
  onChange("edit-headway", ({ valueAsNumber }) => editor.setHeadway(valueAsNumber, wholeLine()));
  onChange("both-ways", ({ checked }) => editor.change(() => ({ one_way: !checked })));
  onChange("use-guesses", ({ checked }) => (editor.guesses = checked));
  onChange("budget", ({ valueAsNumber }) => {
    draft.budget = valueAsNumber >= 0 ? valueAsNumber : null;
    editor.saved = draft.save();
    editor.set({ marks: editor.marks });
  });
  for (const sign of [-1, 1]) {
    onClick(sign < 0 ? "more-often" : "less-often", () => {
      const now = editor.chosen()?.headway ?? 0;
      const further = USUAL_HEADWAYS.filter((minutes) => sign * (minutes - now) > 0);
      editor.setHeadway((sign < 0 ? further.pop() : further[0]) ?? now, wholeLine());
    });
  }
  onClick("delete-line", () => {
    editor.remove(wholeLine());
    byId("edit-line").focus();
  });
  startStopPicker(inputById("edit-stop"), (stop) => {
    if (stop !== null) editor.click({ stop });
    inputById("edit-stop").value = "";
  });
}

/** @param {KeyboardEvent} event */
function pressInEditor(event) {
  const typing = event.target instanceof HTMLInputElement && event.target.type === "text";
  if (!state.editing) return;
  if (event.key === "Escape" && editor.tool) editor.set({ tool: "" });
  else if (event.key === "Escape") editor.select(-1);
  else if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(event.key) && !typing) {
    event.preventDefault();
    editor.travel(event.shiftKey || event.key === "y" ? 1 : -1);
  }
}

/** @param {View} viewport */
function startEditor(viewport) {
  byId("edit").hidden = false;
  byId("use-guesses-choice").hidden = guessedLinks.size === 0;
  inputById("use-guesses").checked = false;
  onClick("edit", () => {
    editor.open();
    byId("atlas").scrollIntoView();
    byId("edit-line").focus({ preventScroll: true });
  });
  onClick("edit-done", () => {
    editor.close();
    byId("edit").focus({ preventScroll: true });
  });
  onClick("undo", () => editor.travel(-1));
  onClick("redo", () => editor.travel(1));
  onClick("download", () => downloadService(draft.step.patterns));
  fill(byId("restart"), "Start again from ", givenNetworks.map(({ name }, source) =>
    html("button", { class: "link", click: () => editor.startFrom(source) }, name)));
  for (const button of byId("editor").querySelectorAll("[data-tool]")) {
    const tool = button.getAttribute("data-tool") ?? "";
    button.addEventListener("click", () => {
      if (tool === "draw" && editor.tool !== tool) editor.select(-1);
      editor.set({ tool: editor.tool === tool ? "" : tool });
    });
  }
  listenToLineControls(viewport);
  addEventListener("keydown", pressInEditor);
  draft.restore();
  let drawn = "";
  watch(["editing", "tooling", "network"], () => {
    drawEditor();
    // A new headway changes nothing on the map until the figures come.
    const line = editor.chosen();
    const overlay = [editor.tool, editor.marks, line?.path, line?.one_way, line?.route].join(" ");
    if (overlay !== drawn) viewport.redraw();
    drawn = overlay;
  });
  if (draft.changed) editor.refresh();
}
