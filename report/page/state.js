
// What the reader has chosen to see, and the parts of the page that follow it.

const state = {
  /** @type {any} The network that is shown. */
  network: networks[networks.length - 1],
  /** @type {any} The last network shown other than the baseline, or that if it is alone. */
  compared: networks[networks.length - 1],
  /** @type {?Line} */
  line: null,
  layer: "routes",
  tiles: false,
  editing: false,

  // These only say that something else has changed: the list of networks, the editor, the reach.
  edition: 0,
  tooling: 0,
  trip: "",
};

/** @typedef {keyof typeof state} Aspect */

/** @type {Array<{keys: Aspect[], listener: () => unknown}>} */
const watchers = [];

/**
 * Calls `listener` now, and whenever one of those parts of the state changes.
 * @type {(keys: Aspect[], listener: () => unknown) => void}
 */
function watch(keys, listener) {
  watchers.push({ keys, listener });
  listener();
}

/** @param {Partial<typeof state>} changes */
function choose(changes) {
  const changed = Object.entries(changes)
    .filter(([key, value]) => state[/** @type {Aspect} */ (key)] !== value).map(([key]) => key);
  Object.assign(state, changes);
  for (const { keys, listener } of watchers) if (keys.some((k) => changed.includes(k))) listener();
}

let unfinished = 0;

/**
 * The body has `data-busy` for as long as any work is unfinished.
 * @type {(work: Promise<unknown>) => any}
 */
function whileBusy(work) {
  document.body.toggleAttribute("data-busy", ++unfinished > 0);
  // What awaits the work may begin more, and gets to do that first.
  work.finally(() =>
    setTimeout(() => document.body.toggleAttribute("data-busy", --unfinished > 0)));
  return work;
}

/** @type {Set<() => unknown>} */
const chores = new Set();

/**
 * Leaves the work for a frame of its own, so that no one frame is long. Asking twice does it once.
 * @param {() => unknown} chore
 */
function later(chore) {
  if (chores.has(chore) || chores.add(chore).size > 1) return;
  whileBusy((async () => {
    for (const next of chores) {
      await new Promise((resume) => {
        requestAnimationFrame(() => setTimeout(resume));
        setTimeout(resume, 100); // a hidden page has no frames
      });
      const last = chores.size === 1;
      chores.delete(next);
      next();
      if (last) return;
    }
  })());
}

/** @type {(keys: Aspect[], listener: () => unknown) => void} For what is out of sight at first. */
const watchLater = (keys, listener) => watch(keys, () => later(listener));

/**
 * @param {?Network} edit It joins the given networks, in place of any earlier edit.
 * @param {Network} otherwise What to show if there is none.
 */
function showEdit(edit, otherwise = givenNetworks[givenNetworks.length - 1]) {
  networks.splice(givenNetworks.length, 1, ...(edit ? [edit] : []));
  const network = edit ?? otherwise;
  choose({ network, compared: network === baseline ? networks[networks.length - 1] : network,
           line: null, edition: state.edition + 1 });
}
