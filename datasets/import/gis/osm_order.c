#include "datasets/import/gis/osm_order.h"

#include <string.h>

#include "base/memory.h"

typedef enum { NODE, OTHER, END } Kind;

static bool begins(const char *at, const char *end, const char *text) {
    return (size_t)(end - at) >= strlen(text) && memcmp(at, text, strlen(text)) == 0;
}

/* Where the next node, way or relation begins, or the document's closing tag. XML has a bare < only
 * in its tags and comments. */
static const char *next_element(const char *at, const char *end, Kind *kind) {
    while (at < end && (at = memchr(at, '<', (size_t)(end - at)))) {
        *kind = begins(at, end, "<node") ? NODE : begins(at, end, "</osm>") ? END : OTHER;
        if (*kind != OTHER || begins(at, end, "<way") || begins(at, end, "<relation"))
            return at;
        at = begins(at, end, "<!--") ? memmem(at, (size_t)(end - at), "-->", 3) : at + 1;
        if (!at)
            break;
    }
    *kind = END;
    return end;
}

bool osm_has_late_nodes(const char *xml, size_t size) {
    Kind kind, before = NODE;
    for (const char *at = next_element(xml, xml + size, &kind); kind != END;
         before = kind, at = next_element(at + 1, xml + size, &kind))
        if (kind == NODE && before == OTHER)
            return true;
    return false;
}

char *osm_with_nodes_first(const char *xml, size_t size) {
    const char *end = xml + size, *at = xml;
    char *sorted = NEW(char, size + 1), *out = sorted;
    for (Kind wanted = NODE, kind; wanted < END; wanted++) {
        at = next_element(xml, end, &kind);
        if (wanted == NODE)
            out = mempcpy(out, xml, (size_t)(at - xml));
        while (kind != END) {
            bool take = kind == wanted;
            const char *next = next_element(at + 1, end, &kind);
            if (take)
                out = mempcpy(out, at, (size_t)(next - at));
            at = next;
        }
    }
    memcpy(out, at, (size_t)(end - at));
    return sorted;
}
