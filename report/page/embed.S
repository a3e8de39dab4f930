/* The page's files, as NUL-terminated texts in the program. The scripts become one. */
    .section .rodata
    .global page_html, page_style, page_script
page_html:
    .incbin "report/page/page.html"
    .byte 0
page_style:
    .incbin "report/page/page.css"
    .incbin "report/page/map.css"
    .incbin "report/page/charts.css"
    .byte 0
page_script:
    .incbin "report/page/dom.js"
    .incbin "report/page/model.js"
    .incbin "report/page/kinds.js"
    .incbin "report/page/lanes.js"
    .incbin "report/page/viewport.js"
    .incbin "report/page/labels.js"
    .incbin "report/page/route_map.js"
    .incbin "report/page/route_panel.js"
    .incbin "report/page/change_map.js"
    .incbin "report/page/charts.js"
    .incbin "report/page/figures.js"
    .incbin "report/page/search.js"
    .incbin "report/page/main.js"
    .byte 0

    .section .note.GNU-stack, "", %progbits
