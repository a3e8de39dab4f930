
// What the editor's tools do to the draft. editor_panel.js has its controls.

const NEW_LINE_HEADWAY = 20;
const NEW_LINE_COLOURS = ["#B0308C", "#0B5D46", "#A63F0D", "#22307A", "#7C8A00", "#5B2A6B"];

const editor = {
  /** "extend", "cut", "reroute", "draw", or "" while clicks choose a line. */
  tool: "",
  /** @type {number[]} The stops that the tool has been given, and has yet to use. */
  marks: [],
  guesses: false,
  message: "",
  saved: true,
  /** @type {?Pattern[]} Those that the page's figures are for. */
  scored: null,

  /** @returns {?Pattern} */
  chosen() {
    return draft.step?.patterns[draft.step.chosen] ?? null;
  },

  /** @param {{tool?: string, message?: string, marks?: number[]}} changes */
  set(changes) {
    Object.assign(this, { marks: [], message: "" }, changes);
    choose({ tooling: state.tooling + 1 });
  },

  /** Shows the draft's present step at once, and its figures when they come. */
  async refresh() {
    const { patterns } = draft.step;
    const scoring = draft.score();
    this.saved = draft.save();
    this.set({});
    const network = await scoring;
    if (!network) return;
    this.scored = patterns;
    if (state.editing || draft.changed) showEdit(network);
    this.set({ marks: this.marks, message: this.message });
  },

  /** @param {number} source The place of a given network. */
  startFrom(source) {
    draft.add({ source, patterns: givenNetworks[source].patterns, chosen: -1 });
    this.tool = "";
    this.refresh();
  },

  open() {
    const { network, line } = state;
    choose({ editing: true, line: null });
    if (!draft.changed && !network.edited && draft.step?.source !== givenNetworks.indexOf(network))
      this.startFrom(givenNetworks.indexOf(network));
    else this.refresh();
    this.select(line && (network.edited || !draft.changed) ? Number(line.id) - 1 : -1);
  },

  close() {
    choose({ editing: false });
    if (!draft.changed) showEdit(null, givenNetworks[draft.step.source]);
  },

  /** @param {number} steps Back if negative. */
  travel(steps) {
    if (!draft.steps[draft.at + steps]) return;
    draft.at += steps;
    if (!this.chosen() || this.tool === "draw") this.tool = "";
    this.refresh();
  },

  /** @param {number} chosen */
  select(chosen) {
    draft.step.chosen = chosen;
    this.set({ tool: "" });
  },

  /**
   * @param {Pattern[]} patterns
   * @param {number} chosen
   */
  commit(patterns, chosen = draft.step.chosen) {
    draft.add({ source: draft.step.source, patterns, chosen });
    this.refresh();
  },

  /**
   * @param {(pattern: Pattern) => Partial<Pattern>} change
   * @param {boolean} wholeLine Whether the other patterns of that name change too.
   */
  change(change, wholeLine = false) {
    const chosen = this.chosen();
    this.commit(draft.step.patterns.map((pattern) =>
      (pattern === chosen || (wholeLine && pattern.route === chosen?.route)
        ? changedPattern(pattern, change(pattern)) : pattern)));
  },

  /**
   * @param {number} minutes
   * @param {boolean} wholeLine Its other patterns then change in proportion.
   */
  setHeadway(minutes, wholeLine) {
    const factor = minutes / (this.chosen()?.headway ?? minutes);
    if (!(minutes >= 0.01 && minutes <= 1e5))
      this.set({ message: "A headway is from 0.01 to 100,000 minutes." });
    else if (factor !== 1) this.change(({ headway }) =>
      ({ headway: clamp(Number((factor * headway).toFixed(4)), 0.01, 1e5) }), wholeLine);
  },

  /** @param {string} text */
  rename(text) {
    const route = text.trim();
    const namesake = draft.step.patterns.find((pattern) => pattern.route === route);
    if (!route) this.set({ message: "A line needs a name." });
    else this.change(({ colour }) => ({ route, colour: namesake?.colour ?? colour }), true);
  },

  /** @param {boolean} wholeLine */
  remove(wholeLine) {
    const chosen = this.chosen();
    const left = draft.step.patterns.filter((pattern) =>
      (wholeLine ? pattern.route !== chosen?.route : pattern !== chosen));
    if (left.length === 0)
      return this.set({ message: "A service needs a line. Draw another first." });
    this.tool = "";
    return this.commit(left, -1);
  },

  /** @param {Course} course */
  addLine(course) {
    const { patterns } = draft.step;
    const taken = new Set([...patterns, ...baseline.patterns].map(({ route }) => route));
    let number = 1;
    while (taken.has(`N${number}`)) number++;
    const line = { ...course, route: `N${number}`, mode: "bus", fixed: false, one_way: false,
                   headway: NEW_LINE_HEADWAY, ownMinutes: false,
                   colour: NEW_LINE_COLOURS[(number - 1) % NEW_LINE_COLOURS.length] };
    this.commit([...patterns, changedPattern(line, {})], patterns.length);
  },

  /** @param {number} stop */
  useTool(stop) {
    const { tool, marks, guesses } = this;
    const line = this.chosen();
    if (marks[marks.length - 1] === stop) this.set({ marks: marks.slice(0, -1) });
    else if (!line && marks.length === 0) this.set({ marks: [stop] });
    else if (!line) this.addLine(drive(marks[0], stop, [], guesses));
    else if (tool === "reroute") {
      if (marks.length === 0) callAt(line, stop);
      if (marks.length === 0 || stop === marks[0] || !line.calls.includes(stop))
        this.set({ marks: [...marks, stop] });
      else this.change((pattern) => rerouted(pattern, [...marks, stop], guesses));
    } else if (tool === "cut") this.change((pattern) => cutAt(pattern, stop));
    else this.change((pattern) => (tool === "draw" ? continued : extended)(pattern, stop, guesses));
  },

  /** @param {Found} found */
  click({ stop, line }) {
    if (!this.tool) {
      // The map still shows the last service that was scored.
      const clicked = line ?? (stop === undefined ? undefined : state.network.linesAt[stop][0]);
      const pattern = clicked && this.scored?.[Number(clicked.id) - 1];
      this.select(draft.step.patterns.findIndex((each) => each === pattern));
    } else if (stop !== undefined) {
      try {
        this.useTool(stop);
      } catch (refusal) {
        if (!(refusal instanceof Refusal)) throw refusal;
        this.set({ marks: this.marks, message: refusal.message });
      }
    }
  },
};
