/* The page's files, as NUL-terminated texts in the program. The scripts become one, and the
 * worker's another. */
    .section .rodata
    .global page_html, page_style, page_worker, page_script
page_html:
    .incbin "report/page/page.html"
    .byte 0
page_style:
    .incbin "report/page/page.css"
    .incbin "report/page/map.css"
    .incbin "report/page/charts.css"
    .incbin "report/page/editor.css"
    .incbin "report/page/print.css"
    .byte 0
page_worker:
    .incbin "report/page/worker/walks.js"
    .incbin "report/page/worker/strategies.js"
    .incbin "report/page/worker/journey.js"
    .incbin "report/page/worker/tallies.js"
    .incbin "report/page/worker/main.js"
    .byte 0
page_script:
    .incbin "report/page/dom.js"
    .incbin "report/page/model.js"
    .incbin "report/page/state.js"
    .incbin "report/page/kinds.js"
    .incbin "report/page/geometry.js"
    .incbin "report/page/frequency.js"
    .incbin "report/page/lanes.js"
    .incbin "report/page/backdrop.js"
    .incbin "report/page/viewport.js"
    .incbin "report/page/labels.js"
    .incbin "report/page/route_map.js"
    .incbin "report/page/route_panel.js"
    .incbin "report/page/change_map.js"
    .incbin "report/page/charts.js"
    .incbin "report/page/figures.js"
    .incbin "report/page/search.js"
    .incbin "report/page/journeys.js"
    .incbin "report/page/stop_picker.js"
    .incbin "report/page/line_changes.js"
    .incbin "report/page/lost_stops.js"
    .incbin "report/page/reach.js"
    .incbin "report/page/access.js"
    .incbin "report/page/sensitivity.js"
    .incbin "report/page/edits.js"
    .incbin "report/page/draft.js"
    .incbin "report/page/service_file.js"
    .incbin "report/page/editor.js"
    .incbin "report/page/editor_panel.js"
    .incbin "report/page/main.js"
    .byte 0

    .section .note.GNU-stack, "", %progbits
