/* A sheet of a workbook as text, through GDAL's XLSX driver. */
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <zip.h>

#include "datasets/formats/number.h"
#include "datasets/formats/text.h"
#include "datasets/formats/workbook.h"
#include "datasets/import/gis/gdal_api.h"
#include "datasets/import/offline.h"

typedef struct {
    const char *bytes;
    size_t size;
    const char *sheet, *path;
    Notes *notes;
    char *text;
} Job;

/* GDAL holds a whole sheet in memory. */
static bool check_size(const Job *job, Error *error) {
    zip_source_t *source = zip_source_buffer_create(job->bytes, job->size, 0, NULL);
    zip_t *zip = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    if (!zip) {
        zip_source_free(source);
        return fail_at(error, job->path, 0, "the workbook is damaged or cut short");
    }
    double size = 0;
    zip_stat_t entry;
    for (zip_uint64_t i = 0; zip_stat_index(zip, i, 0, &entry) == 0; i++)
        size += (double)entry.size;
    zip_discard(zip);
    return size <= MAX_TEXT_BYTES ||
           fail_at(error, job->path, 0, "the file unpacks to more than the limit of %d MB",
                   MAX_TEXT_BYTES >> 20);
}

/* A workbook stores 7.1 as 7.0999999999999996, and shows 15 digits. */
static void print_cell(FILE *stream, const char *text) {
    Number number;
    if (strlen(text) > 16 && number_parse(text, &number) && number.mark == '.') {
        fprintf(stream, "%.15g", number.value);
        return;
    }
    const char *quote = strpbrk(text, "\",;|\t") ? "\"" : "";
    fputs(quote, stream);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text == '\n' || *text == '\r' ? ' ' : *text, stream);
    }
    fputs(quote, stream);
}

typedef enum { EMPTY, TEXT, DATA } Content; /* a cover sheet has no row of cells with a number */

/* Tabs, and not commas, leave it to the other numbers to show what the point in 1.200 is. */
static char *sheet_text(const Gdal *gdal, OGRLayerH sheet, Content *content) {
    char *text;
    size_t size;
    FILE *stream = memory_stream(&text, &size);
    int columns = gdal->OGR_FD_GetFieldCount(gdal->OGR_L_GetLayerDefn(sheet));
    *content = EMPTY;
    for (OGRFeatureH row; (row = gdal->OGR_L_GetNextFeature(sheet)); gdal->OGR_F_Destroy(row)) {
        int cells = 0, numbers = 0;
        for (int column = 0; column < columns; column++) {
            const char *cell = gdal->OGR_F_GetFieldAsString(row, column);
            cells += *cell != '\0';
            numbers += number_parse(cell, &(Number){0});
            fputs(column ? "\t" : "", stream);
            print_cell(stream, cell);
        }
        fputc('\n', stream);
        *content = (Content)max_int((int)*content, cells > 1 && numbers ? DATA
                                                   : cells              ? TEXT
                                                                        : EMPTY);
    }
    memory_stream_close(stream);
    return text;
}

static bool read_sheet(const Gdal *gdal, GDALDatasetH book, Job *job, Error *error) {
    char names[400] = "";
    const char *taken = NULL;
    Content best = EMPTY, content;
    int count = gdal->GDALDatasetGetLayerCount(book);
    for (int i = 0; i < count; i++) {
        OGRLayerH sheet = gdal->GDALDatasetGetLayer(book, i);
        const char *name = gdal->OGR_L_GetName(sheet);
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", i ? ", " : "", name);
        if (best == DATA || (job->sheet && strcasecmp(name, job->sheet) != 0))
            continue;
        char *text = sheet_text(gdal, sheet, &content);
        free(content > best ? job->text : text);
        if (content > best) {
            job->text = text;
            taken = name;
            best = content;
        }
    }
    if (gdal->CPLGetLastErrorType() >= CE_Failure)
        return fail_at(error, job->path, 0, "cannot read the workbook: %s; save the sheet as CSV",
                       gdal->CPLGetLastErrorMsg());
    if (!taken)
        return fail_at(error, job->path, 0, "%s; its sheets are %s",
                       job->sheet ? "no sheet of that name has cells" : "the workbook is empty",
                       names);
    if (count > 1 && !job->sheet)
        note_at(job->notes, job->path, 0,
                "read the sheet '%s' of %s; name another as in book.xlsx#Sheet", taken, names);
    return true;
}

static bool convert(void *context, Error *error) {
    Job *job = context;
    Error cause;
    Gdal *gdal = gdal_load("reading a workbook", &cause);
    if (!gdal)
        return fail_at(error, job->path, 0, "%s, or save the sheet as CSV", cause.message);
    /* Every cell comes as it is, and the first row as a row. */
    gdal->CPLSetThreadLocalConfigOption("OGR_XLSX_HEADERS", "DISABLE");
    gdal->CPLSetThreadLocalConfigOption("OGR_XLSX_FIELD_TYPES", "STRING");
    char name[64];
    snprintf(name, sizeof name, "/vsimem/%p.xlsx", context);
    gdal->VSIFCloseL(gdal->VSIFileFromMemBuffer(name, (GByte *)job->bytes, job->size, false));
    gdal->CPLErrorReset();
    GDALDatasetH book =
        gdal->GDALOpenEx(name, GDAL_OF_VECTOR, (const char *[]){"XLSX", NULL}, NULL, NULL);
    bool ok = book
                  ? read_sheet(gdal, book, job, error)
                  : fail_at(error, job->path, 0, "cannot read the workbook; save the sheet as CSV");
    if (book)
        gdal->GDALClose(book);
    gdal->VSIUnlink(name);
    gdal->gis.close(&gdal->gis);
    return ok;
}

char *workbook_text(const char *bytes, size_t size, const char *sheet, const char *path,
                    Notes *notes, Error *error) {
    Job job = {bytes, size, sheet, path, notes, NULL};
    if (check_size(&job, error) && run_offline(convert, &job, error))
        return job.text;
    free(job.text);
    return NULL;
}
