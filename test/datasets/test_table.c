#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/file.h"
#include "datasets/formats/table.h"
#include "test/support/program.h"

#define CLEAN "stop,travel_time\nCafé,2.5\nB,1200\n"

static const Column COLUMNS[] = {{"stop", false}, {"travel_time minutes", false}};

/* The rows as "stop=minutes ", or the error. */
static const char *read_back(const char *path) {
    static Error result;
    char rows[512] = "";
    Table table;
    bool ok = table_open(&table, path, NULL, &result) &&
              table_find_header(&table, COLUMNS, COUNT_OF(COLUMNS), &result);
    for (double minutes = 0; ok && table_next(&table, &result);) {
        ok = table_number(&table, 1, "time", &minutes, &result);
        sprintf(rows + strlen(rows), "%s=%g ", table_text(&table, 0), minutes);
    }
    if (ok && !table.failed)
        strcpy(result.message, rows);
    table_close(&table);
    return result.message;
}

static const char *read_bytes(const char *bytes, size_t size) {
    Error error = {0};
    assert_ok(file_write(scratch_path("t.csv"), bytes, size, &error), &error);
    return read_back(scratch_path("t.csv"));
}

static const char *read_text(const char *text) {
    return read_bytes(text, strlen(text));
}

static void saved_forms_read_like_the_clean_one(void **state) {
    static const char *const forms[] = {
        CLEAN,
        ("\xef\xbb\xbf" CLEAN),
        "stop,travel_time\r\nCafé,2.5\r\nB,1200",
        "stop,travel_time\rCafé,2.5\rB,1200\r\x1a",
        "stop;travel_time\nCafé;2,5\nB;1200\n",
        "sep=;\nstop;travel_time\nCafé;2.5\nB;1,2e3\n",
        "stop\ttravel time\nCafé\t2,5\nB\t1200\n",
        "  stop   travel_time\n  Café \t 2.5 \n\"B\"  1200\n",
        "\"stop\",\"travel_time\"\n\"Café\",\"2,5\"\n B\xc2\xa0, 1200 \n",
        "\n\nstop,travel_time,\n,,\nCafé,2.5,\n  \nB,1200,\n\n",
        ("Times from stop to stop\nSaved on 3 May,\n\n" CLEAN),
        "Minutes,Remark,STOP\n2.5,\"a, \"\"b\"\"\nc\",Café\n1200,,B\n",
        "stop,travel_time\nCaf\xe9,2.5\nB,1200\n",
    };
    for (int i = 0; i < COUNT_OF(forms); i++)
        assert_string_equal(read_text(forms[i]), "Café=2.5 B=1200 ");
}

static void wide_encodings_are_read_with_or_without_a_mark(void **state) {
    static const char *const encodings[] = {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32"};
    for (int i = 0; i < COUNT_OF(encodings); i++) {
        char clean[] = CLEAN, wide[256], *in = clean, *out = wide;
        iconv_t converter = iconv_open(encodings[i], "UTF-8");
        iconv(converter, &in, &(size_t){strlen(clean)}, &out, &(size_t){sizeof wide});
        iconv_close(converter);
        assert_string_equal(read_bytes(wide, (size_t)(out - wide)), "Café=2.5 B=1200 ");
        assert_contains(read_bytes(wide, (size_t)(out - wide) - 1), "not text");
    }
}

static void append_gzip(const char *path, const char *text) {
    gzFile file = gzopen(path, "ab");
    gzputs(file, text);
    assert_int_equal(gzclose(file), Z_OK);
}

static void gzip_is_read_whole_or_refused(void **state) {
    const char *path = scratch_path("t.csv.gz");
    append_gzip(path, CLEAN);
    append_gzip(path, "C,3\n");
    assert_string_equal(read_back(path), "Café=2.5 B=1200 C=3 ");
    assert_int_equal(truncate(path, 40), 0);
    assert_contains(read_back(path), "cut short");
}

static void a_mark_before_three_digits_needs_evidence(void **state) {
    assert_string_equal(read_text("stop,minutes\nA,1.234\n"), "A=1.234 ");
    assert_string_equal(read_text("stop;minutes\nA;1,234\n"), "A=1.234 ");
    assert_string_equal(read_text("stop;minutes\nA;1.234\nB;0.5\n"), "A=1.234 B=0.5 ");
    assert_string_equal(read_text("stop\tminutes\nA\t1,234\nB\t0,5\n"), "A=1.234 B=0.5 ");
    assert_contains(read_text("stop,minutes\nA,\"1,234\"\n"), ":2: the time '1,234' could");
    assert_contains(read_text("stop;minutes\nA;1.234\n"), ":2: the time '1.234' could");
    assert_contains(read_text("stop\tminutes\nA\t1.234\nB\t0,5\n"), ":2: the time '1.234' could");
}

static void faults_name_their_line_and_cause(void **state) {
    static const char *const faults[][2] = {
        {"", "t.csv: the file is empty"},
        {"A,2.5\n", ":1: there is no header row"},
        {"Title\nstop,seconds\nA,1\n", ":2: the header has no column 'travel_time'"},
        {"stop,minutes,Minutes\nA,1,2\n", ":1: the header has two columns 'minutes'"},
        {"A,1\nstop,minutes\nB,2\n", ":1: this looks like data"},
        {"stop,minutes\nA,2,5\n", ":2: the row has 3 fields but the header has 2"},
        {"stop minutes x\nA 2\n", ":2: the row has 2 fields but the header has 3"},
        {"stop,minutes\n\"A\nB\",1\n\nC,\n", ":5: the time is missing"},
        {"stop,minutes\nA,1\n\"B,2\nC,3\n", ":3: a quote (\") is never closed"},
        {"stop,minutes\n\"A\"x,1\n", ":2: a quote (\") is out of place"},
        {"stop,minutes\nA,5 min\n", ":2: the time '5 min' is not a finite number"},
        {"stop,minutes\nA,0x10\n", "'0x10' is not a finite number"},
        {"stop,minutes\nA,1e999\n", "'1e999' is not a finite number"},
        {"stop;minutes\nA;1.234,5\n", "'1.234,5' is not a finite number"},
        {"PK\3\4", "save it as CSV"},
    };
    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_contains(read_text(faults[i][0]), faults[i][1]);
    assert_contains(read_bytes(CLEAN "\0C,1\n", sizeof CLEAN + 4), "not text");
}

static void an_endless_line_is_refused(void **state) {
    char *text = format_text("%sC,%0*d\n", CLEAN, MAX_ROW_BYTES, 1);
    assert_contains(read_text(text), ":4: the line is longer than the limit");
    free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(saved_forms_read_like_the_clean_one),
        cmocka_unit_test(wide_encodings_are_read_with_or_without_a_mark),
        cmocka_unit_test(gzip_is_read_whole_or_refused),
        cmocka_unit_test(a_mark_before_three_digits_needs_evidence),
        cmocka_unit_test(faults_name_their_line_and_cause),
        cmocka_unit_test(an_endless_line_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
