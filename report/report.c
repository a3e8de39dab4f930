/* Fills the page's template with its style, its script and the data. */
#include "report/report.h"

#include <string.h>

#include "base/file.h"
#include "report/values.h"

extern const char page_html[], page_style[], page_script[], page_worker[]; /* report/page/embed.S */

/* JSON has '<' only within strings. Escaped, no name can end the element that holds the data. */
static int write_escaped(const char *bytes, size_t size, void *stream) {
    for (size_t i = 0; i < size; i++)
        if (bytes[i] == '<')
            fputs("\\u003c", stream);
        else
            fputc(bytes[i], stream);
    return 0;
}

/* Copies the template up to the marker, and returns what follows it. */
static const char *copy_until(FILE *stream, const char *text, const char *marker) {
    const char *at = strstr(text, marker);
    fwrite(text, 1, (size_t)(at - text), stream);
    return at + strlen(marker);
}

bool report_write_page(const json_t *data, const char *path, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    const char *rest = copy_until(file.stream, page_html, "{{style}}");
    fputs(page_style, file.stream);
    rest = copy_until(file.stream, rest, "{{data}}");
    json_dump_callback(data, write_escaped, file.stream, JSON_COMPACT | JSON_REAL_PRECISION(12));
    rest = copy_until(file.stream, rest, "{{worker}}");
    fputs(page_worker, file.stream);
    rest = copy_until(file.stream, rest, "{{script}}");
    fputs(page_script, file.stream);
    fputs(rest, file.stream);
    return file_commit(&file, error);
}

bool report_write(const Report *report, const char *path, Error *error) {
    Surroundings surroundings = {0};
    Error fault;
    bool read = !report->city_path || surroundings_read(&surroundings, report->city_path,
                                                        report->problem->city, NULL, &fault);
    if (!read)
        surroundings_free(&surroundings);
    json_t *data = report_data(report, &surroundings);
    surroundings_free(&surroundings);
    if (!read)
        json_put(data, "fault", json_text(fault.message));
    bool ok = report_write_page(data, path, error);
    json_decref(data);
    return ok;
}
