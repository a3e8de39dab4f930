#include "cli/written.h"

#include "cli/messages.h"
#include "cli/metrics.h"

Status show_written(json_t *result, Notes *notes, bool json, void (*describe)(const json_t *result),
                    const Error *error) {
    print_notes(notes);
    if (!result)
        return status_of(error);
    (json ? print_json : describe)(result);
    json_decref(result);
    return STATUS_DONE;
}
