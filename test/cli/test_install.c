/* The man page, completion, `make install`, and the script behind `make data`. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "test/support/program.h"

/* Runs a bash script with $1 as a scratch folder, and returns all that it printed. */
static const char *shell(const char *script, int expected) {
    const char *out = scratch_path("printed");
    char *command = format_text("bash -e '%s' '%s' >'%s' 2>&1", scratch_file("script", script),
                                scratch_path(""), out);
    int status = system(command); /* NOLINT(cert-env33-c): shell scripts are what is tested */
    free(command);
    if (WEXITSTATUS(status) == 77) {
        print_message("skipped: %s", file_text(out));
        skip();
    }
    if (!WIFEXITED(status) || WEXITSTATUS(status) != expected)
        fail_msg("status %d: %s", WEXITSTATUS(status), file_text(out));
    return file_text(out);
}

#define NEEDS(tool) "command -v " tool " >/dev/null || { echo needs " tool "; exit 77; }\n"

static void the_man_page_has_every_command_and_flag(void **state) {
    Run run = RUN("help", "--man");
    assert_status(run, 0);
    assert_string_equal(run.err, "");
    assert_contains(run.out, "\\fB\\-\\-alpha\\fR \\fIX\\fR\n1 is the passenger\\(aqs view");
    assert_contains(run.out, "\\fBrouteloom score\\fR \\fICITY\\fR \\fIROUTES\\fR [flags]");
    assert_contains(run.out, ".SS \"import zones\"");
    assert_string_equal(
        shell("listed=$(for command in $($ROUTELOOM --help | awk '/^  [a-z]/ {print $1}') \\\n"
              "    'import '{gtfs,zones,tntp}; do $ROUTELOOM $command --help; done | grep -c '^  "
              "--')\n"
              "echo $((listed - $($ROUTELOOM help --man | grep -c '^\\\\fB\\\\-\\\\-')))\n",
              0),
        "0\n");
}

static void completion_offers_commands_flags_and_choices(void **state) {
    const char *offers = shell("source <($ROUTELOOM help --bash-completion)\n"
                               "offer() {\n"
                               "    COMP_WORDS=(routeloom \"$@\") COMP_CWORD=$#\n"
                               "    _routeloom; echo \"${COMPREPLY[*]}\"\n"
                               "}\n"
                               "offer sc; offer help gen; offer import ''; offer export g\n"
                               "offer score town --m; offer import tntp --way\n"
                               "offer import tntp --way-back ''; offer generate --kind = v\n"
                               "offer score to; offer ']$(x' ''\n",
                               0);
    assert_string_equal(offers, "score\ngenerate\ngtfs zones tntp\ngeojson gtfs\n"
                                "--min-stops --max-stops\n--way-back\nsame detour\nvoronoi\n\n\n");
}

#define SOURCE                                                                                     \
    NEEDS("git")                                                                                   \
    "fetch=$PWD/packaging/fetch-data; cd $(mktemp -d -p $1); unset ${!GIT_*}\n"                    \
    "commit() { echo $1 >src/a.txt; git -C src add a.txt; git -C src -c user.name=test \\\n"       \
    "    -c user.email=test@example.com -c commit.gpgsign=false commit -qm $1; }\n"                \
    "git init -q src; commit pinned; pinned=$(git -C src rev-parse --short HEAD); commit later\n"  \
    "echo $(echo pinned | sha256sum | cut -c1-64) a.txt town/b.txt >list; url=file://$PWD/src\n"

static void data_comes_from_the_pinned_commit(void **state) {
    const char *printed =
        shell(SOURCE "$fetch $url $pinned list data; echo edited >data/town/b.txt\n"
                     "$fetch $url $pinned list data; rm -rf src\n"
                     "$fetch $url $pinned list data; cat data/town/b.txt\n",
              0);
    assert_contains(printed, "data/ is up to date\npinned\n");
}

static void wrong_data_is_refused(void **state) {
    assert_contains(shell(SOURCE "! $fetch $url HEAD list data && test ! -e data", 0),
                    "a.txt has the wrong checksum");
    assert_contains(shell(SOURCE "$fetch $url 0123abc list data", 1), "has no commit 0123abc");
    assert_contains(shell(SOURCE "$fetch $url-gone $pinned list data", 1), "cannot clone");
}

/* The program is built already, so make is told to take it as it is. */
#define MAKE                                                                                       \
    "build=$1build; mkdir -p $build; cp $ROUTELOOM $build; unset MAKEFLAGS MAKELEVEL\n"            \
    "run_make() { make -s -o $build/routeloom BUILD=$build CUDA=0 HARNESS=0 \"$@\"; }\n"

static void the_installed_program_plans_and_uninstalls(void **state) {
    const char *printed = shell(
        "test -z \"$EMULATOR\" || { echo installing runs the program natively; exit 77; }\n" MAKE
        "where=(DESTDIR=\"$1/a root\" PREFIX=/opt/rl); run_make install \"${where[@]}\"\n"
        "(mkdir $1/empty; cd $1/empty; PATH=\"$1/a root/opt/rl/bin\"\n"
        " routeloom generate --kind mst --stops 12 --out town\n"
        " routeloom plan town --method lc --samples 8 --alpha 1 --out plan)\n"
        "(cd \"$1/a root\"; find . -type f); run_make uninstall \"${where[@]}\"\n"
        "echo left: $(find \"$1/a root\" -type f | wc -l)\n",
        0);
    assert_contains(printed, "The network is feasible.");
    assert_contains(printed, "./opt/rl/share/man/man1/routeloom.1\n");
    assert_contains(printed, "./opt/rl/share/bash-completion/completions/routeloom\n");
    assert_contains(printed, "./opt/rl/share/doc/routeloom/docs/files.md\n");
    assert_contains(printed, "left: 0\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_man_page_has_every_command_and_flag),
        cmocka_unit_test(completion_offers_commands_flags_and_choices),
        cmocka_unit_test(data_comes_from_the_pinned_commit),
        cmocka_unit_test(wrong_data_is_refused),
        cmocka_unit_test(the_installed_program_plans_and_uninstalls),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
