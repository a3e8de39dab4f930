/* Tables in .xlsx workbooks. */
#include <stdlib.h>
#include <string.h>

#include "datasets/formats/number.h"
#include "test/support/feed.h"
#include "test/support/imported.h"
#include "test/support/town.h"
#include "test/support/zip_file.h"

#define MAIN "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'"
#define RELATIONS "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

/* From rows with a bar after each cell. Empty cells and rows are left out, as spreadsheets do. */
static char *sheet_of(const char *rows) {
    char *xml;
    size_t size;
    FILE *stream = memory_stream(&xml, &size);
    fputs("<worksheet " MAIN "><sheetData>", stream);
    for (int row = 1; *rows; row++, rows++) {
        if (*rows == '\n')
            continue;
        fprintf(stream, "<row r='%d'>", row);
        for (char column = 'A'; *rows != '\n'; column++, rows += strcspn(rows, "|") + 1) {
            char *cell = format_text("%.*s", (int)strcspn(rows, "|"), rows);
            if (number_parse(cell, &(Number){0}) && !strchr(cell, ','))
                fprintf(stream, "<c r='%c%d'><f>1+1</f><v>%s</v></c>", column, row, cell);
            else if (*cell)
                fprintf(stream, "<c r='%c%d' t='inlineStr'><is><t>%s</t></is></c>", column, row,
                        cell);
            free(cell);
        }
        fputs("</row>", stream);
    }
    fputs("</sheetData></worksheet>", stream);
    memory_stream_close(stream);
    return xml;
}

static const char *workbook(const char *name, const char *first, const char *second) {
    char *sheets[] = {sheet_of(first), sheet_of(second)};
    const char *path = ZIP_FILE(
        name,
        {"[Content_Types].xml",
         .text = "<Types><Override PartName='/xl/worksheets/sheet1.xml' "
                 "ContentType='application/"
                 "vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml'/"
                 "></Types>"},
        {"xl/workbook.xml",
         .text = "<workbook " MAIN " xmlns:r='" RELATIONS
                 "'><sheets><sheet name='One' sheetId='1' r:id='a'/><sheet name='Two' "
                 "sheetId='2' r:id='b'/></sheets></workbook>"},
        {"xl/_rels/workbook.xml.rels",
         .text = "<Relationships><Relationship Id='a' Type='" RELATIONS
                 "/worksheet' Target='worksheets/sheet1.xml'/><Relationship Id='b' Type='" RELATIONS
                 "/worksheet' Target='worksheets/sheet2.xml'/></Relationships>"},
        {"xl/worksheets/sheet1.xml", .text = sheets[0]},
        {"xl/worksheets/sheet2.xml", .text = sheets[1]});
    free(sheets[0]);
    free(sheets[1]);
    return path;
}

static void a_city_and_a_service_may_be_workbooks(void **state) {
    workbook("books/nodes.xlsx", "id|name|\n1|Mill, \"old\"|\n2.1|\n3|\n", "");
    workbook("books/links.xlsx", "About this book|\nAuthor|Planning|\n",
             "Links in May|\n\nfrom|to|travel_time|\n1|2.1000000000000001|4|\n2.1|3|2.5|\n");
    workbook("books/demand.xlsx", "|1|3|\n1||10|\n3|30|\n", "");
    workbook("books/walks.xlsx", "from|to|minutes|\n1|3|1|\n", "");
    const char *city = scratch_path("books"), *routes = scratch_file("routes.txt", "1-2.1-3\n");
    Run run = RUN("score", city, routes, "--json");
    skip_without_gdal(run);
    assert_status(run, 0);
    assert_close(json_figure(run.out, "mean_trip_time"), 6.5, 0);

    Run from_book =
        RUN("score", city, workbook("service.xlsx", "line|headway|stops|\nA|10|1-2.1-3|\n", ""),
            "--json");
    assert_status(from_book, 0);
    assert_close(json_figure(from_book.out, "buses_in_service"), 1.3, 1e-9);

    scratch_file("books/links.csv", "from,to,time\n1,2.1,1\n2.1,3,1\n");
    run = RUN("score", city, routes, "--json");
    assert_close(json_figure(run.out, "mean_trip_time"), 2, 0);
    assert_contains(run.err, "read links.csv, and not links.xlsx");
}

static void an_import_takes_the_first_sheet_or_the_one_named(void **state) {
    const char *book = workbook("od.xlsx", "from|to|trips|\nA|C|5|\n",
                                "\nDraft|\n\nfrom|to|trips|\n\nA|C|many|\n");
    Imported result = imported_with_gdal(IMPORT("gtfs", FEED(NULL), "--demand", book));
    assert_close(trips_between(result, "A", "C"), 5, 0);
    assert_contains(result.run.err, "read the sheet 'One' of One, Two");
    city_free(result.city);
    assert_bad_input(IMPORT("gtfs", FEED(NULL), "--demand", scratch_path("od.xlsx#two")),
                     "od.xlsx#two:6: the demand 'many'");
    assert_bad_input(IMPORT("gtfs", FEED(NULL), "--demand", scratch_path("od.xlsx#3")),
                     "its sheets are One, Two");

    result = imported(IMPORT(
        "zones", workbook("zones.xlsx", "id|lon|lat|pop|\na|10|50|100|\nb|10.01|50|300|\n", "")));
    assert_close(trips_between(result, "b", "a"), 15, 1e-9);
    city_free(result.city);
    result = imported(IMPORT("gtfs", FEED(NULL), "--demand",
                             workbook("text.xlsx", "from|to|trips|\nA|C|1.200|\nC|A|7,5|\n", "")));
    assert_close(trips_between(result, "A", "C"), 1200, 0);
    city_free(result.city);
    const char *broken = ZIP_FILE("broken.xlsx", {"xl/workbook.xml", .text = "<"});
    assert_bad_input(IMPORT("gtfs", FEED(NULL), "--demand", broken), "cannot read the workbook");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_city_and_a_service_may_be_workbooks),
        cmocka_unit_test(an_import_takes_the_first_sheet_or_the_one_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
