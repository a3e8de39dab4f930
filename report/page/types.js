// The shapes of the page's data. Only the type check reads this file.

/**
 * @typedef {{x: number, y: number}} Point On the city's plane, or in a map's pixels.
 * @typedef {Point & {id: string, name: string, label: string}} Stop
 *
 * @typedef {object} Course Where a route or a pattern goes.
 * @property {number[]} calls
 * @property {number[]} path The calls, and the stops that are driven past between them.
 * @property {number[]} callPlaces Where in the path each call is.
 * @property {number[]} hopMinutes Of a service's pattern, from each call to the next.
 *
 * @typedef {object} PatternFacts
 * @property {string} route The public name.
 * @property {string} mode
 * @property {boolean} fixed
 * @property {boolean} one_way
 * @property {number} headway
 * @property {boolean} ownMinutes Whether its file gives its times.
 * @property {string} colour
 *
 * @typedef {Course & PatternFacts} Pattern
 *
 * @typedef {object} LineFacts
 * @property {number} index In its network's `lines`.
 * @property {string} id Its place in the file, from 1.
 * @property {string} name From its ends.
 * @property {number} minutes
 * @property {number} [buses]
 * @property {number[]} out Riders an hour on each hop.
 * @property {number[]} back
 *
 * @typedef {Pattern & LineFacts} Line
 *
 * @typedef {object} Case
 * @property {string} assumption
 * @property {?number} value
 * @property {?number} journey_change_percent
 * @property {?number} perceived_change_percent
 *
 * @typedef {object} Sensitivity
 * @property {boolean} sampled
 * @property {Case[]} cases
 * @property {?number[]} journey_change_range
 * @property {?number[]} perceived_change_range
 *
 * @typedef {object} NetworkFacts
 * @property {string} name
 * @property {string} key Tells it from the others, and from its own earlier edits.
 * @property {boolean} edited
 * @property {string} colour
 * @property {Line[]} lines By name.
 * @property {Line[]} patterns The same in the file's order.
 * @property {Line[][]} linesAt By stop.
 * @property {number} lineCount
 * @property {number[]} busiestStops Those that it serves.
 * @property {number[]} missedStops Those with trips that it does not.
 * @property {Record<"trips"|"unserved"|"boardings", number[]> & {minutes: Array<?number>}} byStop
 * @property {boolean} buses_estimated
 * @property {number} buses_in_service
 * @property {Sensitivity} [sensitivity]
 *
 * @typedef {NetworkFacts & Means} Network
 *
 * @typedef {{tip?: unknown, line?: Line, stop?: number}} Found What is under the pointer.
 *
 * @typedef {object} Scene What a map shows.
 * @property {(viewport: View) => unknown} draw
 * @property {(viewport: View, point: Point, slack: number) => Found} probe
 * @property {(found: Found) => void} [click]
 * @property {() => Point[]} [opening] What to show at first, in place of where the trips are.
 *
 * @typedef {object} View A Viewport that has been drawn.
 * @property {HTMLElement} frame
 * @property {SVGElement} canvas
 * @property {number} width
 * @property {number} height
 * @property {Point} centre
 * @property {number} scale Pixels in a unit of the plane.
 * @property {number} linkPixels The length of the usual link.
 * @property {Point[]} points The stops.
 * @property {(place: Point) => Point} project
 * @property {(stop: number) => boolean} sees
 * @property {(point: Point, stops: number[], reach: number) => number|undefined} stopNear
 * @property {(places?: Point[], linkPixels?: number) => void} show
 * @property {() => void} redraw In the next frame.
 * @property {View} [twin] Another that pans and zooms with it.
 */
