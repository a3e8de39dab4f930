/* Encodings, line ends and gzip; and the order of OpenStreetMap's XML. */
#include <string.h>

#include "datasets/formats/text.h"
#include "datasets/import/gis/osm_order.h"
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error error = {0};
    char *text = text_decode(memcpy(NEW(char, size + 1), data, size), size, "text", NULL, &error);
    if (check_outcome(text, &error))
        require(!strchr(text, '\r'), "every line ends in LF");
    free(text);
    if (size && osm_has_late_nodes((const char *)data, size)) {
        char *sorted = osm_with_nodes_first((const char *)data, size);
        require(!osm_has_late_nodes(sorted, size), "the nodes come first");
        free(sorted);
    }
    return 0;
}
