#include "test/support/program.h"
#include "test/support/town.h"

static Run score_with(const char *demand) {
    return RUN("score", town_with("demand.csv", demand), scratch_file("r.txt", "1-2-3\n3-4\n"),
               "--json");
}

static void a_matrix_gives_the_same_figures_as_the_list(void **state) {
    static const char *const forms[] = {
        ",1,2,3,4\n1,0,10,0,30\n2,0,0,0,0\n3,0,0,0,0\n4,0,0,60,0\n",
        "Morning trips\r\n\r\nfrom\\to;4;3;2;1\r\n4;-;60,0;;\r\n3;;;;\r\n2;;;;\r\n1;30;;10;-\r\n",
        "   1  2  3  4\n1  0 10  0 30\n2  0  0  0  0\n3  0  0  0  0\n4  0  0 60  0\n",
        "\t1\t2\t3\t4\t5\n1\t\t10\t\t30\t\n2\t\t\t\t\t\n3\t\t\t\t\t\n4\t\t\t60\t\t\n5\t\t\t\t\t\n",
        "from,1,2,3,4,Total,,\n1,,10,,30,40,,\n2,,,,,,,\n3,,,,,,,\n4,,,60,,60,,\nTotal,,10,60,30\n",
        "\"1\",\"2\",\"3\",\"4\"\n\"1\",0,10,0,30\n\"2\",0,0,0,0\n\"3\",0,0,0,0\n\"4\",0,0,60,0\n",
    };
    const char *expected = score_with(TOWN_DEMAND).out;
    for (int i = 0; i < COUNT_OF(forms); i++) {
        Run run = score_with(forms[i]);
        assert_status(run, 0);
        assert_string_equal(run.out, expected);
    }
}

static void faults_name_their_line_and_cause(void **state) {
    static const char *const faults[][2] = {
        {",1,2,9\n1,0,1,1\n", "demand.csv:1: unknown stop '9'"},
        {",1,2\n1,0,1\n9,1,0\n", ":3: unknown stop '9'"},
        {",1,2,1\n1,0,1,1\n", ":1: the matrix has two columns for stop '1'"},
        {",1,2\n1,0,1\n1,0,1\n", ":3: line 2 is already the row of stop '1'"},
        {",1,2\n1,0,1\n", ":1: the matrix is not square: stop '2' has no row"},
        {",1,2\n1,0,1\n3,1,0\n", ":3: the matrix is not square: stop '3' has no column"},
        {",1,2\n1,0,1\n2,1", ":3: the row has 1 cells after its id, but there are 2"},
        {",1,2\n1,0,1,5\n2,1,0\n", ":2: the row has 3 cells"},
        {",1,2\n1,0,x\n2,1,0\n", ":2: the demand 'x' is not a finite number"},
        {",1,2\n1,0,-4\n2,1,0\n", ":2: the demand -4 is negative"},
        {",1,5\n1,0,4\n5,0,0\n", ":2: there is demand from '1' to '5', but no streets"},
        {"to/from,1,2\n1,0,1\n2,1,0\n", ":1: the corner 'to/from' suggests"},
        {"1,2,3\n1,4,2\n", ":1: there is no header row"},
        {"0,1,2\n1,0,3\n2,3,0\n", ":1: there is no header row"},
        {"from,to,people\n1,2,3\n", ":1: the header has no column 'demand'"},
    };
    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_bad_input(score_with(faults[i][0]), faults[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_matrix_gives_the_same_figures_as_the_list),
        cmocka_unit_test(faults_name_their_line_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
