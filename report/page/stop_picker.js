
// A stop chosen by typing its name, for those who do not use the map.

/** @type {() => string[]} Names, with the id after one that several stops have. */
const stopChoices = once(() => {
  const counts = new Map();
  for (const { name } of stops) counts.set(name, (counts.get(name) ?? 0) + 1);
  const choices = stops.map(({ name, id }) => (counts.get(name) > 1 ? `${name} (${id})` : name));
  fill(byId("stop-names"), choices.map((value) => html("option", { value })));
  return choices;
});

/**
 * @param {string} text
 * @returns {number} The stop of that name or id, or the only one with it in its name; or -1.
 */
function findStop(text) {
  const exact = [stopChoices().indexOf(text), stops.findIndex(({ id }) => id === text.trim())];
  const like = allStops.filter((stop) =>
    stopChoices()[stop].toLowerCase().includes(text.trim().toLowerCase()));
  return exact.find((stop) => stop >= 0) ?? (like.length === 1 ? like[0] : -1);
}

/**
 * @param {HTMLInputElement} input
 * @param {(stop: ?number) => void} pick Gets null if the field is emptied.
 */
function startStopPicker(input, pick) {
  input.addEventListener("focus", stopChoices);
  input.addEventListener("input", () => input.setCustomValidity(""));
  input.addEventListener("change", () => {
    const stop = input.value.trim() ? findStop(input.value) : null;
    if (stop !== -1) return pick(stop);
    input.setCustomValidity("Choose one stop from the list, or give its id.");
    return input.reportValidity();
  });
}
