/* Encodings, line ends and gzip. */
#include <string.h>

#include "datasets/formats/text.h"
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error error = {0};
    char *text = text_decode(memcpy(NEW(char, size + 1), data, size), size, "text", NULL, &error);
    if (check_outcome(text, &error))
        require(!strchr(text, '\r'), "every line ends in LF");
    free(text);
    return 0;
}
