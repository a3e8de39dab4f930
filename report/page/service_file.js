
// A service as the file that `score` and `redesign --start` read. datasets/formats/service_file.c
// writes the same.

/** @type {(text: string) => string} */
const quoted = (text) => `"${text.replace(/"/g, "\"\"")}"`;

/** @type {(text: string) => string} With an apostrophe before what a spreadsheet would run. */
function csvCell(text) {
  const guarded = /^'*[=+\-@\t\r]/.test(text) && !/^'*-\d*$/.test(text) ? `'${text}` : text;
  return /[",;|\t\r\n]|^ | $/.test(text) ? quoted(guarded) : guarded;
}

/** @type {(pattern: Pattern) => string} */
const stopsText = ({ calls, one_way: oneWay }) => calls.map((stop) => stops[stop].id)
  .map((id) => (/[-",;|\t> –]|^[=+@']/.test(id) ? quoted(id) : id)).join(oneWay ? ">" : "-");

/** @type {(patterns: Pattern[]) => string} */
const serviceText = (patterns) => ["line,headway,stops,minutes,mode", ...patterns.map((pattern) => [
  csvCell(pattern.route), pattern.headway, csvCell(stopsText(pattern)),
  pattern.ownMinutes ? pattern.hopMinutes.join(" ") : "", csvCell(pattern.mode),
].join()), ""].join("\n");

/** @param {Pattern[]} patterns */
function downloadService(patterns) {
  const href = URL.createObjectURL(new Blob([serviceText(patterns)], { type: "text/csv" }));
  html("a", { href, download: "service.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
